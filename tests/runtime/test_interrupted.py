"""Work that is interrupted, timed or cut up. It is stopped at a chosen poll, never by the clock."""

import contextlib
import itertools
import threading

import brute
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import Inline, generators, rule_of

from latwe import LatticeRule, certify, search, weight_enumerator
from latwe.construction.bounds import least_points
from latwe.construction.goals import Fewest
from latwe.optimal import checkpoint, fewest, space
from latwe.optimal.space import Unit
from latwe.rule import generators_of
from latwe.runtime import costs
from latwe.runtime.jobs import Job, OutOfTime
from latwe.short_vectors import shortest
from latwe.short_vectors.enumeration import subtrees
from latwe.short_vectors.meet_in_the_middle import first_hit, incremental
from latwe.short_vectors.shortest import ShortestVectorSearch

METHODS = ("auto", "enumeration", "ball")


class Brief(Job):
    """A job whose time is up after so many polls."""

    def __init__(self, polls):
        super().__init__(1)
        self.polls = polls

    def poll(self):
        self.polls -= 1
        if self.polls < 0:
            raise OutOfTime


@pytest.fixture
def rising_radius(monkeypatch):
    """Small rules take the route of large ones: scouts, rungs, and a race of the two engines."""
    monkeypatch.setattr(shortest, "QUICK_DIMENSION", 0)
    monkeypatch.setattr(shortest, "PROJECTIONS", (2, 3))
    monkeypatch.setattr(first_hit, "LEAST_HALVES", 1)
    monkeypatch.setattr(incremental, "TASK_LOOKUPS", 1)


@pytest.fixture
def cut_up(monkeypatch):
    """Every enumeration is given up just as its first try ends, and is then covered by branches."""
    whole = subtrees.cover

    def cover(enumeration, task, job, *rest):
        tries = itertools.count()

        def reluctant(prefix, poll):
            if next(tries):
                return task(prefix, poll)
            if rest[1:]:  # there is a `restart`, so give it something to forget
                task(prefix, poll)
            raise OutOfTime

        whole(enumeration, reluctant, job, *rest)

    monkeypatch.setattr(subtrees, "cover", cover)
    monkeypatch.setattr(subtrees, "SHARP_DIMENSIONS", range(4, 9))


def preferred(pairs):
    return min(brute.lightest(pairs), key=lambda k: [(abs(x), x < 0) for x in reversed(k)])


@settings(max_examples=60)
@given(generators(max_s=5, max_N=400), st.sampled_from(METHODS))
def test_the_bounds_hold_at_every_poll(rising_radius, cut_up, pairs, method):
    true = brute.degree(pairs)
    for polls in itertools.count():
        with Brief(polls) as job, contextlib.suppress(OutOfTime):
            search = ShortestVectorSearch(generators_of(rule_of(pairs)), job, ties=False)
            search.run(method)
        assert search.bounds[0] <= true <= search.bounds[1] == sum(map(abs, search.witness)) - 1
        assert brute.is_dual([(n, g[: len(search.witness)]) for n, g in pairs], search.witness)
        if job.polls >= 0:
            break
    assert search.bounds == (true, true)


@given(generators(max_s=5, max_N=400), st.sampled_from(METHODS), st.integers(1, 2))
def test_the_witness_of_a_cut_up_search(rising_radius, cut_up, pairs, method, threads):
    with Job(threads) as job:
        search = ShortestVectorSearch(generators_of(rule_of(pairs)), job, ties=True)
        search.run(method)
    assert search.witness + (0,) * (search.s - len(search.witness)) == preferred(pairs)


@given(generators(max_s=5, max_N=400))
def test_an_enumeration_that_is_dropped_proves_nothing(rising_radius, monkeypatch, pairs):
    def lose(*_):
        raise OutOfTime

    monkeypatch.setattr(subtrees, "cover", lose)
    monkeypatch.setattr(costs, "INCREMENTAL_START", 1000)
    monkeypatch.setattr(costs, "SWEEP_START", 1000)
    assert certify(rule_of(pairs)).witness == preferred(pairs)


@given(generators(), st.integers(1, 3), st.sampled_from([1, 3, 128]), st.sampled_from([2, 999]))
def test_the_counts_of_a_cut_up_enumeration(cut_up, monkeypatch, pairs, d, branches, most):
    monkeypatch.setattr(subtrees, "BRANCHES_PER_THREAD", branches)
    monkeypatch.setattr(subtrees, "MOST_BRANCHES", most)
    found = weight_enumerator(rule_of(pairs), d, method="enumeration", threads=2)
    assert found.counts == brute.counts(pairs, d)


def test_an_offer_while_the_enumeration_is_aimed_is_not_lost():
    """Another thread offers a lighter vector just after the radius has been read."""

    class Raced(ShortestVectorSearch):
        rival = None

        @property
        def radius(self):
            radius = super().radius
            if self.rival and not self.rival.ident:
                self.rival.start()
                self.rival.join(0.05)  # it must be kept waiting
            return radius

    with Job(1) as job:
        search = Raced(LatticeRule(101, [1, 2]).generators, job, ties=False)
        search.enumeration = enumeration = shortest.Enumeration(
            [[101, 0], [-2, 1]], 101, job.isa, job.poll
        )
        search.rival = threading.Thread(target=search.offer, args=([-2, 1],))
        search.aim(enumeration, 100, 0)
        search.rival.join()
    assert enumeration.radius == 2


def stop_searches(monkeypatch, polls, error, guessing=0):
    """Stop the first job that polls after so many polls, and all others after `guessing`."""
    jobs, left = [], {True: polls, False: guessing}

    def poll(job):
        jobs[:] = jobs or [job]
        left[job is jobs[0]] -= 1
        if left[job is jobs[0]] < 0:
            raise error

    monkeypatch.setattr(Job, "poll", poll)
    monkeypatch.setattr(fewest, "LOCAL_TASK_SECONDS", 0)
    monkeypatch.setattr(fewest, "REMOTE_TASK_SECONDS", 0)
    monkeypatch.setattr(space, "PART_SECONDS", 2e-4)  # so that groups have several parts


@pytest.mark.parametrize("where", [{"threads": 1}, {"threads": 2}, {"executor": Inline()}])
def test_a_checkpoint_claims_only_what_was_ruled_out(tmp_path, monkeypatch, where):
    """The first rule of degree 4 in 4 dimensions is in the second group of order 45."""
    expected, positions = search(4, 4), set()
    for polls in range(0, 100, 3):
        path = tmp_path / f"{polls}.json"
        with monkeypatch.context() as patch, contextlib.suppress(KeyboardInterrupt):
            stop_searches(patch, polls, KeyboardInterrupt)
            search(4, 4, checkpoint=path, **where)
        state = checkpoint.load(path, Fewest(4, 4, 4))
        assert state.position[:2] <= (45, 1)
        assert search(4, 4, checkpoint=path) == expected
        positions.add(state.position)
        if state.finished:
            break
    assert expected.rule.N == 45 and len(positions) > 3


@pytest.mark.parametrize("polls", range(0, 14, 2))
def test_the_position_follows_the_results_that_were_taken(tmp_path, monkeypatch, polls):
    """This executor's tasks are all done at once, and the search takes one result at each poll."""
    goal, path = Fewest(4, 6, 4), tmp_path / "state.json"
    stop_searches(monkeypatch, polls, KeyboardInterrupt)
    with pytest.raises(KeyboardInterrupt):
        search(4, 6, checkpoint=path, executor=Inline())
    units = space.units(goal, Unit(least_points(4, 6)))
    unit, _ = next(itertools.islice(units, polls, None))
    assert checkpoint.load(path, goal).position[:3] == unit[:3]


@pytest.mark.parametrize(("s", "rho", "optimum"), [(3, 4, 27), (3, 7, 92), (4, 4, 45), (4, 6, 152)])
@pytest.mark.parametrize("guessing", [0, 30, 600])
def test_a_search_out_of_time_has_a_true_rule_and_bound(monkeypatch, s, rho, optimum, guessing):
    stop_searches(monkeypatch, 1, OutOfTime, guessing)
    result = search(s, rho, time_limit=1000, threads=1)
    assert result.lower_bound <= optimum <= result.rule.N and not result.optimal
    assert not any(
        brute.is_dual(result.rule.generators, k)
        for weight in range(1, rho + 1)
        for k in brute.shell(s, weight)
    )
