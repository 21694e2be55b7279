"""Rules to test on: strategies that reach the traps, and seeded random vectors."""

import random
import subprocess
import sys
from concurrent.futures import Executor, Future
from pathlib import Path

from hypothesis import strategies as st

from latwe import LatticeRule, certify, verify

ROOT = Path(__file__).parents[1]
DATA = ROOT / "tests/data"


@st.composite
def generators(draw, max_s=4, max_N=200, max_rank=3):
    """Raw generators. N and s may be 1, and components zero, negative, repeated or above N."""
    s = draw(st.integers(1, max_s))
    rank = draw(st.sampled_from([1, 1, *range(1, max_rank + 1)]))
    orders = st.integers(1, 12) | st.integers(1, max_N) if rank == 1 else st.integers(1, 12)
    odd = draw(st.sampled_from([0, 0, 1]))  # all odd components halve the work, so reach that too
    found = []
    for _ in range(rank):
        n = draw(orders)
        component = st.integers(0, n) | st.integers(-3 * n, 3 * n) | st.integers(-(2**70), 2**70)
        found.append((n, [x | odd for x in draw(st.lists(component, min_size=s, max_size=s))]))
    return found


def rule_of(pairs):
    return LatticeRule(*pairs[0]) if len(pairs) == 1 else LatticeRule.from_generators(pairs)


def random_rule(N, s, seed=0):
    rng = random.Random(seed)
    return LatticeRule(N, [1, *(rng.randrange(1, N) for _ in range(s - 1))])


def start(*words, **keywords):
    """The command, as a process of its own."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-m", "latwe", *map(str, words)], **pipes | keywords)


def assert_true(built, s):
    """The verifier shares no code with the engines or the proofs."""
    assert built.rule.s == s
    assert verify(certify(built.rule).to_json()) == built.degree


class Inline(Executor):
    """Runs each task as it is submitted."""

    def __init__(self):
        self.replies = []

    def submit(self, function, *arguments):
        future = Future()
        self.replies.append(function(*arguments))
        future.set_result(self.replies[-1])
        return future
