"""Each bound on which a choice of `cbc` rests, against long floats."""

import math
import random
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pytest
from flint import acb, arb, ctx, fmpz_poly
from naive_cbc import Naive

from latwe.fields import primes
from latwe.fields._transform import aligned
from latwe.runtime.jobs import Job
from latwe.worst_case.cbc import _fixed, _fourier, _residues
from latwe.worst_case.cbc.correlation import Correlator, Layout
from latwe.worst_case.cbc.doubles import DoubleCorrelator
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


def check(estimate, terms, naive):
    q = naive.terms()
    scores = [score(naive, q, z) for z in terms.order.inverses().tolist()]
    for excess, own in zip(estimate.excess[0].tolist(), scores, strict=True):
        exact = (own - scores[estimate.best[0]]) / estimate.unit.mid()
        assert abs(exact - excess) < estimate.error + arb(excess) * 2**-40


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
        check(Correlator(Layout(terms.order), terms, count).estimate(), terms, naive)


@pytest.mark.parametrize("limbs", [1, 2])
@pytest.mark.parametrize(("N", "which"), [(5, 0), (256, 3), (131, 1), (243, 5), (257, 2), (250, 0)])
def test_the_estimates_in_doubles(isa, N, which, limbs):
    with Job(1) as job, ctx.workprec(900):
        terms, naive = both(N, SPACES[which], limbs, job)
        check(DoubleCorrelator(Layout(terms.order), terms).estimate(), terms, naive)


@pytest.mark.parametrize("cyclic", [False, True])
@pytest.mark.parametrize("bits", range(5, 15))
def test_a_convolution_in_doubles(isa, bits, cyclic):
    n, rng = 2**bits, np.random.default_rng(bits)
    fourier, x, h = _fourier.Fourier(n, isa), *(aligned(n).view(np.float64) for _ in range(2))
    for low in (-(2**53), 2**52):  # with equal signs the sums come near the product of the norms
        x[:], h[:] = a, b = rng.integers(low, 2**53, (2, n))
        bound = _fourier.relative_error(n) * np.linalg.norm(x) * np.linalg.norm(h) / 2**53
        fourier.prepare(h, cyclic, lambda: None)
        fourier.convolve(x, h, cyclic, lambda: None)
        product, sign = fmpz_poly(a.tolist()) * fmpz_poly(b.tolist()), 1 if cyclic else -1
        errors = (product[i] + sign * product[i + n] - int(y) for i, y in enumerate(x.tolist()))
        assert int(max(map(abs, errors))) < bound


def test_the_roots_in_doubles():
    roots = _fourier._roots(3000).view(np.complex128).tolist()
    with ctx.workprec(200):
        for block in range(3000):
            exact = acb(arb(int(f"{block:012b}"[::-1], 2)) / 2**12).exp_pi_i()
            # The entries of the two tables are rounded only once.
            once = block < 64 or block % 64 == 0
            assert abs(exact - acb(roots[block])) * 2**53 < (1.01 if once else 4.95)


def test_an_array_that_does_not_suit_the_doubles_is_refused(isa):
    for x in (aligned(16), aligned(48), aligned(128), aligned(33)[1:]):
        with pytest.raises(ValueError, match="does not suit"):
            _fourier.Fourier(64, isa).prepare(x.view(np.float64), True, lambda: None)


def test_the_bound_in_doubles_allows_for_the_worst_transform():
    """Two sums are moved apart by nearly all that the transform's own bound permits."""
    with Job(1) as job, ctx.workprec(900):
        terms, naive = both(131, SPACES[0], 2, job)
        correlator = DoubleCorrelator(Layout(terms.order), terms)
        (part,), best = correlator.parts, correlator.estimate().best[0]
        fourier, h = part.fourier, math.sqrt(2) * correlator.table_norm

        def convolve(x, *arguments):
            worst = _fourier.relative_error(len(x)) * np.linalg.norm(x) * h / 2**53
            fourier.convolve(x, *arguments)
            x += worst
            x[part.lead + best] -= 2 * worst

        part.fourier = SimpleNamespace(convolve=convolve)
        check(correlator.estimate(), terms, naive)


@pytest.mark.parametrize("length", [*range(1, 9), 60])
def test_the_residues_of_the_largest_digits(length):
    (p,), rng = primes.for_transforms(1, 16), np.random.default_rng(length)
    digits, out = rng.choice([-(2**62), 2**62 - 1, 12345], (5000, length)), aligned(5000)
    _residues.reduce(out, digits, p, lambda: None)
    exact = [sum(d << 62 * k for k, d in enumerate(row)) % p for row in digits.tolist()]
    assert (out % p).tolist() == exact and np.abs(out).max() < p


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
