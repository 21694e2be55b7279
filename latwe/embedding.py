"""The range of an embedded rule: one vector that is to be good at each power of two up to N."""

from .errors import InputError
from .runtime.integers import brief, integer


def least_level(N: int, embedded_from: int | None) -> int:
    """The checked least number of points. It is N if the rule is not embedded."""
    if embedded_from is None:
        return N
    least = integer(embedded_from, "embedded_from", 1)
    if N & (N - 1):
        raise InputError(f"embedded_from needs N to be a power of two, not {brief(N)}")
    if N % least:
        advice = "give a power of two up to N"
        if least < N.bit_length():
            advice = f"it is a number of points, so for 2^{least} give {2**least}"
        raise InputError(f"embedded_from={brief(least)} does not divide N={brief(N)}; {advice}")
    return min(N, max(least, 2))
