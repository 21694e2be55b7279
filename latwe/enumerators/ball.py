"""Counting by meeting in the middle, which is quick at any N when the last weight is low."""

from ..runtime.jobs import Job
from ..short_vectors.meet_in_the_middle.halves import Meeting
from .problem import Problem

REACH = "half-vectors that fit in memory"


def memory(problem: Problem) -> float:
    """The bytes of the table."""
    return _meeting(problem).memory


def seconds(problem: Problem) -> float:
    """The estimated time on one core."""
    return _meeting(problem).seconds


def least_seconds(problem: Problem) -> float:
    """A floor on `seconds`, which takes far less time to find."""
    return _meeting(problem).least_seconds


def count(problem: Problem, job: Job) -> list[int]:
    """M(0), …, M(top)."""
    counts = [1, *_meeting(problem).counts(job)[1:]]
    return counts + [0] * (problem.length - len(counts))


def _meeting(problem: Problem) -> Meeting:
    return Meeting(problem.generators, problem.top, problem.d, problem.lee)
