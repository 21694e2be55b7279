"""From parsed options to what the library takes: a rule, an executor and the job's keywords."""

import contextlib
import logging
import re
import sys
from argparse import Namespace
from collections.abc import Iterator
from concurrent.futures import CancelledError, Executor
from typing import Any

from ..errors import InputError
from ..formats import cells, shapes, vectors
from ..formats.sheet import excerpt
from ..rule import LatticeRule
from ..runtime import extras
from ..runtime.integers import brief, integer
from .printing import note

CONNECT_SECONDS = 10


def number(text: str, name: str) -> int:
    """An integer, which may be written as a power."""
    value = cells.expression(text.strip())
    if value is None:
        raise InputError(f"{name} must be an integer, such as 1024 or 2^10, not {excerpt(text)}")
    return value


def has_rule(arguments: Namespace) -> bool:
    """Whether any option that describes a rule was given."""
    names = ("file", "g", "generator", "dual_basis", "N", "s")
    return any(getattr(arguments, name) is not None for name in names)


def rule(arguments: Namespace) -> LatticeRule:
    """The rule that the options describe."""
    return rule_and_least_N(arguments)[0]


def rule_and_least_N(arguments: Namespace) -> tuple[LatticeRule, int]:
    """The rule, and the least N that its file says it was built for."""
    ways = [arguments.file, arguments.g, arguments.generator, arguments.dual_basis]
    if sum(way is not None for way in ways) != 1:
        raise InputError("give one rule: FILE, -N with -g, --generator, or --dual-basis")
    N, s = arguments.N, arguments.s
    if arguments.file is not None:
        found, vector = vectors.read(arguments.file, N, s)
        note(f"N = {brief(found.N)}, from {vector.source}")
        return found, vector.least_N
    if arguments.g is not None:
        if len(arguments.g) > 1:
            raise InputError("-g is given twice; for a rule of higher rank, repeat --generator")
        if N is None:
            raise InputError("-g needs the number of points too: give -N")
        return LatticeRule(N, _first(_components(arguments.g[0], "-g"), s)), 1
    if N is not None:
        raise InputError("-N does not go with --generator or --dual-basis, which fix N themselves")
    if arguments.generator is not None:
        pairs = [_generator(text) for text in arguments.generator]
    else:
        pairs = [(n, list(g)) for n, g in shapes.read_dual_basis(arguments.dual_basis).generators]
    return LatticeRule.from_generators([(n, _first(g, s)) for n, g in pairs]), 1


def job(arguments: Namespace) -> dict[str, Any]:
    """The keywords of a long job."""
    on_terminal = sys.stderr is not None and sys.stderr.isatty()
    progress = on_terminal if arguments.progress is None else arguments.progress
    return {"threads": arguments.threads, "progress": progress}


@contextlib.contextmanager
def executor(address: str | None) -> Iterator[Executor | None]:
    """The executor of the Dask scheduler at an address, if there is one."""
    if address is None:
        yield None
        return
    distributed = extras.load("distributed", "cluster")
    with contextlib.ExitStack() as stack:
        # Dask and Tornado log tracebacks, even for a task that is cancelled just as it ends.
        stack.callback(logging.disable, logging.root.manager.disable)
        logging.disable()
        try:
            client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, RuntimeError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        stack.enter_context(client)
        if not client.nthreads():
            note(f"waiting for a worker to join {address}")
        try:
            yield client.get_executor()
        except (
            OSError,
            ImportError,
            RuntimeError,
            CancelledError,
            distributed.KilledWorker,
        ) as error:
            raise InputError(
                f"the cluster at {address} failed ({type(error).__name__}: {error}); "
                "every worker needs the same latwe as this machine"
            ) from None


def _components(text: str, name: str) -> list[int]:
    inner = text.strip().strip("[]()").strip()
    items = re.split(r"\s*,\s*|\s+", inner) if inner else []
    return [number(item, f"each component of {name}") for item in items]


def _generator(text: str) -> tuple[int, list[int]]:
    order, colon, components = text.partition(":")
    if not colon:
        raise InputError(
            f"--generator takes ORDER:COMPONENTS, as in 36:1,2,13, not {excerpt(text)}"
        )
    return number(order, "the order of --generator"), _components(components, "--generator")


def _first(g: list[int], s: int | None) -> list[int]:
    if s is not None and integer(s, "s", 1) > len(g):
        raise InputError(f"s={brief(s)}, but there are only {len(g)} components")
    return g[:s]
