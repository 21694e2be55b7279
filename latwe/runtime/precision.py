"""The working precision of FLINT's interval arithmetic, which is one setting for all threads."""

import contextlib
import threading
from collections.abc import Iterator

from flint import ctx

from ._floats import DefaultFloats

_LOCK = threading.RLock()


@contextlib.contextmanager
def working_precision(bits: int) -> Iterator[None]:
    """Compute with `arb` and `acb` at so many bits, and put the caller's precision back.

    Two such blocks that overlapped would each restore the other's value, so they take turns.
    """
    with _LOCK, DefaultFloats(), ctx.workprec(bits):
        yield
