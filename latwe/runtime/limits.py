"""Every stated limit, and the checks that refuse a job before it allocates."""

import math

from ..errors import LimitError
from . import machine
from .integers import brief

MAX_DIMENSION = 10**6  # real generating vectors have up to 10^4 components
MAX_MODULUS_BITS = 2**16  # the largest generators in use have a modulus of 19937 bits
MAX_COEFFICIENTS = 10**7
MAX_BASIS_DIMENSION = 512  # the most dimensions in which an s×s matrix is built
MAX_FILE_BYTES = 2**26
MAX_FILE_NUMBERS = 2**22
MAX_SECONDS = 365 * 86400  # estimated time on one core
MAX_THREADS = 1024
MAX_CONSTRUCTED_DIMENSION = 10**5
MAX_CONSTRUCTED_BITS = 2**27  # s times the length of N; a first rule of this size takes a second
MAX_CONSTRUCTED_POINTS = 2**64  # where N is given
MAX_SEARCH_DIMENSION = 512
MAX_SEARCH_ORDER = 2**22  # its tables are indexed by 32-bit numbers
MAX_SEARCH_DEGREE = 254  # the search keeps ρ + 1 in a byte

# Asking the system what is free takes up to 1 ms, longer than many whole jobs.
SMALL_BYTES = 2**24
# What is held back for the interpreter, thread stacks and the allocator's arenas.
RESERVE_SHARE = 0.1
RESERVE_BYTES = 2**27


def check_size(value: int, limit: int, what: str, advice: str = "") -> None:
    """Refuse a `value` above `limit`."""
    if value > limit:
        way_out = f"; {advice}" if advice else ""
        raise LimitError(f"{what} is {brief(value)}, and at most {brief(limit)} would fit{way_out}")


def usable_memory() -> int:
    """The bytes that one job may take."""
    return max(SMALL_BYTES, int(machine.free_memory() * (1 - RESERVE_SHARE)) - RESERVE_BYTES)


def fits(size: float) -> bool:
    """Whether a job of `size` bytes fits in memory."""
    return size <= SMALL_BYTES or size <= usable_memory()


def check_memory(size: float, what: str, advice: str) -> None:
    """Refuse a job of `size` bytes that does not fit."""
    if not fits(size):
        raise LimitError(f"{what} {shortage(size)}; {advice}")


def check_work(seconds: float, what: str, advice: str) -> None:
    """Refuse a job that is estimated to take more than MAX_SECONDS."""
    if seconds > MAX_SECONDS:
        raise LimitError(f"{what} {overwork(seconds)}; {advice}")


def shortage(size: float) -> str:
    """The predicate of a sentence about a job that does not fit in memory."""
    return f"needs {memory_text(size)}, and this process can use {memory_text(usable_memory())}"


def overwork(seconds: float) -> str:
    """The predicate of a sentence about a job that is past MAX_SECONDS."""
    return f"would take about {seconds / MAX_SECONDS:.2g} years on one core, and the limit is one"


def copies_that_fit(size: float, wanted: int) -> int:
    """How many of `wanted` threads can each hold `size` bytes: at least one."""
    return wanted if fits(size * wanted) else max(1, int(usable_memory() // size))


def to_float(value: int) -> float:
    """A positive integer as a float for an estimate, held below overflow."""
    return float(min(value, 10**200))


def memory_text(size: float) -> str:
    """A number of bytes, for a message."""
    if size < 2**20:
        return "under 1 MiB"
    power = min(int(math.log2(size)) // 10, 6)
    return f"{size / 1024**power:.4g} {' KMGTPE'[power]}iB"
