"""The enumeration for Lee weights: each word of the code modulo q = 2d, a block at a time.

The dual lattice contains q·Z^s. So the diagonal c_j of a triangular basis b_j divides q, and the
sums Σ x_j·b_j with 0 ≤ x_j < q/c_j are its classes mod q, each once.
"""

import math
import threading
from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from .. import groups
from ..runtime import costs, limits
from ..runtime.jobs import Job, Poll
from ..short_vectors.enumeration import reduction
from .problem import Problem

BLOCK_LETTERS = 2**17  # a block and its working copy stay in the cache
TASK_BLOCKS = 64
BLOCK_BYTES = 2**22  # all the working copies of a block


def seconds(problem: Problem) -> float:
    """The estimated time on one core."""
    s, N = problem.s, problem.N
    if s > limits.MAX_BASIS_DIMENSION:
        return math.inf
    if len(problem.generators) == 1:  # only at rank 1 can points repeat
        N = groups.order(groups.onto(problem.generators))
    words = limits.to_float((2 * problem.d) ** s // N)
    setup = costs.LEE_SETUP + s * s * len(problem.generators) * costs.LEE_BASIS
    return setup + words * (s * costs.LEE_LETTER + costs.LEE_WORD)


def count(problem: Problem, job: Job) -> list[int]:
    """M(0), …, M(top). Each count is below 2^63, since its words are visited one by one."""
    s, d, q = problem.s, problem.d, 2 * problem.d
    # Each column is a word plus d, mod q. So an entry x weighs |x − d|.
    block = np.full((s, 1), d, dtype=np.int64)
    outer: list[tuple[int, NDArray[np.int64]]] = []  # the radices and steps from block to block
    last_width = 1  # the first outer step may overshoot, so its last block is cut to this
    for j, row in enumerate(reduction.triangular_basis(problem.generators)):
        radix, step = q // row[j], np.array([x % q for x in row], dtype=np.int64)[:, None]
        if not outer:
            taken = min(radix, max(1, BLOCK_LETTERS // block.size))
            last_width = block.shape[1] * ((radix - 1) % taken + 1)
            block = (block[:, None] + (step * np.arange(taken))[:, :, None]).reshape(s, -1) % q
            radix, step = -(-radix // taken), step * taken % q
        if radix > 1:
            outer.append((radix, step))
    letters = block.astype(np.uint32)  # d ≤ top < MAX_COEFFICIENTS, so 2q is far below 2^31
    blocks = math.prod(radix for radix, _ in outer)
    tallies: dict[int, NDArray[np.int64]] = defaultdict(
        lambda: np.zeros(problem.length + 1, np.int64)  # the last is for all heavier words
    )

    def tally(start: int, poll: Poll) -> None:
        for index in range(start, min(start + TASK_BLOCKS, blocks)):
            poll()
            cut = not outer or (index + 1) % outer[0][0] == 0
            offset = np.zeros((s, 1), dtype=np.int64)
            for radix, step in outer:
                index, digit = divmod(index, radix)
                offset += digit * step
            words = letters[:, : last_width if cut else None] + (offset % q).astype(np.uint32)
            np.minimum(words, words - q, out=words)  # mod q, as a negative difference wraps round
            weights = abs(words.view(np.int32) - d).sum(axis=0, dtype=np.int64)
            np.add.at(tallies[threading.get_ident()], np.minimum(weights, problem.length), 1)

    starts = range(0, blocks, TASK_BLOCKS)
    threads = limits.copies_that_fit(
        8 * problem.length + BLOCK_BYTES, min(job.threads, len(starts))
    )
    job.begin(len(starts), "enumeration")
    for _ in job.map(tally, zip(starts), threads=threads):
        job.advance()
    return list(np.sum(list(tallies.values()), axis=0)[:-1].tolist())
