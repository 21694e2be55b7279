"""A local search for a better order of the best vector's components."""

from ..goals import Highest
from ..portfolio import TimeSlice
from . import merit, p2


def by_exchanges(goal: Highest, time_slice: TimeSlice) -> None:
    """Order the components greedily behind another first one, and then exchange pairs of them."""
    built, criterion, rng = time_slice.best.built, p2.Criterion(goal), time_slice.rng
    g, places = goal.ranked(built.rule.g), range(len(criterion.gammas))

    def offer() -> None:
        weights = merit.weights_of(built)
        better = merit.candidate(goal, goal.placed(g), built.method, weights, -error)
        time_slice.offer(better)

    if built.planted:  # its last component must stay the last
        return time_slice.charge(time_slice.allowance)
    if rng.random() < 0.5:
        rng.shuffle(g)
        error, g = p2.ordered(criterion, g, 4 * time_slice.allowance, time_slice)
    else:
        error = p2.evaluate(criterion, g, time_slice)
    offer()
    while True:
        time_slice.check()
        i, j = rng.choices(places, [x**0.5 for x in criterion.gammas])[0], rng.randrange(goal.s)
        other = list(g)
        other[i], other[j] = g[j], g[i]
        if (other_error := p2.evaluate(criterion, other, time_slice)) < error:
            error, g = other_error, other
            offer()
