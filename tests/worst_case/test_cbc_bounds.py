"""Each bound on which a choice of `cbc` rests, against long floats."""

import math
import random
from fractions import Fraction

import numpy as np
import pytest
from flint import arb, ctx
from naive_cbc import Naive

from latwe.runtime.jobs import Job
from latwe.worst_case.cbc import _fixed
from latwe.worst_case.cbc.correlation import Correlator, Layout
from latwe.worst_case.cbc.orbits import Order
from latwe.worst_case.cbc.terms import Maker
from latwe.worst_case.weights import Space

SPACES = [
    {"weights": [1, 0.5, 0, 0.25, 1]},
    {"weights": [0.01] * 40, "alpha": 6},
    {"weights": [1e-15] * 60},
    {"weights": [100] * 40, "alpha": 40},
    {"weights": [12] * 30 + [Fraction(150, 11)] * 9, "space": "sobolev"},
    {"weights": [0.5] * 9, "order_weights": [0, 2, 0, 7, 1], "alpha": 4},
    {"weights": [0.03**j for j in range(20)], "order_weights": range(1, 21)},
]


def both(N, space, limbs, job):
    """The terms after all the components but one, which are random, and the same in long floats."""
    s, rng = len(space["weights"]), random.Random(N)
    g = [1, *(rng.randrange(N) for _ in range(s - 2))]
    terms = Maker(Space.of(s, **space), job.poll).make(Order(N, job.poll), [N], limbs, job)
    terms.catch_up(g)
    naive = Naive(N, **space)
    for z in g:
        naive.append(z)
    return terms, naive


def score(naive, q, z):
    return sum(q[n] * naive.omega[n * z % naive.N] for n in range(1, naive.N)) / naive.omega[0]


@pytest.mark.parametrize(
    "N", [*range(1, 130), 455, 720, 819, 1024, 2 * 3**5, 8 * 7 * 13 * 19, 30030]
)
def test_a_unit_shifts_each_orbit(N):
    order = Order(N, lambda: None)
    n = order.indices.astype(np.int64)
    assert sorted(n) == list(range(N // 2 + 1))
    for z in random.Random(N).choices(range(N), k=12):
        assert np.array_equal(n[order.moved(z, len(n))], np.minimum(n * z % N, -n * z % N))
    assert set((n[order.orbits[N].start :] * order.inverses() % N).tolist()) <= {1 % N, N - 1}


@pytest.mark.parametrize("limbs", [1, 2, 3, 5])
@pytest.mark.parametrize("space", SPACES)
def test_the_terms_and_their_sums(space, limbs):
    with Job(1) as job, ctx.workprec(900):
        terms, naive = both(70, space, limbs, job)
        q = naive.terms()
        for n, value, t in list(zip(terms.order.indices, terms.values, terms.table, strict=True))[
            1:
        ]:
            assert abs(q[n] / terms.unit.mid() - _fixed.unpack(value)) < terms.error
            exact = naive.omega[n] / naive.omega[0] * 2**terms.bits
            assert abs(exact - _fixed.unpack(t)) < terms.table_error
        assert terms.scores(9)[0].contains(score(naive, q, 9).mid())
        assert terms.sizes()[0].contains(sum(map(abs, q[1:])).mid())
        origin, (others,) = terms.totals()
        assert (origin + others - 70).contains(naive.error.mid())


@pytest.mark.parametrize(("limbs", "count"), [(1, 1), (1, 2), (1, 4), (2, 3), (4, 9)])
@pytest.mark.parametrize(("N", "which"), [(5, 0), (8, 0), (128, 3), (131, 1), (252, 5), (91, 2)])
def test_the_estimates_of_all_the_scores(isa, N, which, limbs, count):
    with Job(1) as job, ctx.workprec(900):
        terms, naive = both(N, SPACES[which], limbs, job)
        estimate = Correlator(Layout(terms.order), terms, count).estimate()
        q = naive.terms()
        scores = [score(naive, q, z) for z in terms.order.inverses().tolist()]
        for excess, own in zip(estimate.excess[0].tolist(), scores, strict=True):
            exact = (own - scores[estimate.best[0]]) / estimate.unit.mid()
            assert abs(exact - excess) < estimate.error + arb(excess) * 2**-40


def test_orders_that_are_not_stored_count_as_error(monkeypatch):
    monkeypatch.setattr(Maker, "_stored", lambda *_: 2)
    with Job(1) as job, ctx.workprec(300):
        terms, naive = both(70, SPACES[-1], 1, job)
        assert terms.scores(9)[0].contains(score(naive, naive.terms(), 9).mid())


def test_the_bound_of_an_estimate_is_nearly_reached():
    """Terms whose roundings all follow the table's signs show that it has no factor to spare."""
    N = 251
    with Job(1) as job, ctx.workprec(300):
        terms, _ = both(N, SPACES[0], 1, job)
        correlator = Correlator(Layout(terms.order), terms, 1)
        t = terms.table[:, 0].view(np.int64)
        gap = t - t[terms.order.moved(2, len(t))]
        terms.error = 2**50
        exact = terms.values[:, 0].view(np.int64) + np.sign(gap) * terms.error
        estimate = correlator.estimate()
        excess = dict(zip(terms.order.inverses().tolist(), estimate.excess[0], strict=True))
        true = 2 * sum(map(math.prod, zip(exact[1:].tolist(), gap[1:].tolist(), strict=True)))
        missed = true * terms.unit / 2**61 / estimate.unit - (excess[1] - excess[2])
        assert estimate.error / 2 < missed < estimate.error
