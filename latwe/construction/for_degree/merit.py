"""What makes one rule better than another for a degree, and how a kernel's lattices are offered."""

import contextlib
from collections.abc import Iterator
from fractions import Fraction

from ...groups import Matrix
from ...rule import LatticeRule
from ...runtime.jobs import OutOfTime
from .. import units
from ..goals import Fewest
from ..portfolio import Candidate, TimeSlice
from ..results import Construction, judged


def candidate(goal: Fewest, built: Construction) -> Candidate:
    """Fewer points win. A tie goes to the higher degree, and then to components coprime to N."""
    coprime = units.only_units(built.rule)
    assert built.degree >= goal.degree and built.rule.rank <= goal.max_rank
    assert coprime or not goal.coprime
    return Candidate((-built.rule.N, built.degree, coprime), built)


def volumes(goal: Fewest, best: Candidate, n: int) -> tuple[float, float]:
    """The bounds of incumbent.pxi, on the determinant over δ^n of a lattice in n dimensions.

    Below the first, any lattice beats the best rule. Below the second, one that is all units does.
    """
    N, coprime = best.built.rule.N, best.merit[-1]
    fewer, as_many = (
        float(min(Fraction(2 * N + k, 2 * goal.delta**n), Fraction(2))) for k in (-1, 1)
    )
    return 0.0 if goal.coprime else fewer, fewer if coprime else as_many


@contextlib.contextmanager
def finds(goal: Fewest, time_slice: TimeSlice, method: str) -> Iterator[list[Matrix]]:
    """A list for a kernel's ever better dual bases. The last that suits is offered in the end."""
    bases: list[Matrix] = []
    with contextlib.suppress(OutOfTime):
        yield bases
    for basis in reversed(bases):
        rule = LatticeRule.from_dual_basis(basis)
        rule = rule if rule.s == goal.s else rule.project(range(goal.s))
        if rule.rank <= goal.max_rank and (units.only_units(rule) or not goal.coprime):
            built = judged(rule, method, time_slice.job)
            if built.degree >= goal.degree:
                return time_slice.offer(candidate(goal, built))
