import itertools
import random

import brute
import numpy as np
import pytest
from flint import fmpz
from hypothesis import given, settings
from hypothesis import strategies as st
from samples import generators, random_rule, rule_of

from latwe import LatticeRule, weight_enumerator
from latwe.enumerators.modular import engine as modular
from latwe.enumerators.modular._modular import LOW_PRIMES_STOP, Terms, products
from latwe.enumerators.problem import Problem
from latwe.fields import primes
from latwe.runtime import costs
from latwe.runtime.jobs import Job

LOW = range(2**20, LOW_PRIMES_STOP)
LARGEST_LOW = next(primes.primes(LOW, 1))
LARGEST_NARROW = next(primes.primes(primes.NARROW, 1))
LARGEST_WIDE = next(primes.primes(primes.WIDE, 1))
LEAST_WIDE = next(p for p in primes.WIDE if fmpz(p).is_prime())


@pytest.mark.parametrize("p", [1048583, LARGEST_LOW, LARGEST_NARROW, LEAST_WIDE, LARGEST_WIDE])
def test_products_at_the_ends_of_their_range(isa, p):
    H = p if isa == 0 else p // 2 + 1 if p in primes.NARROW else 3 * p // 4
    scale = pow(2**64, -1, p) if isa == 0 else 1  # the portable multipliers carry 2^64
    rng = random.Random(p)
    corners = [[sign * H for sign in signs] for signs in itertools.product((1, -1), repeat=7)]
    near = [[x - x // H * rng.randrange(2**k) for x in row] for row in corners for k in range(19)]
    anywhere = [[rng.randint(-H, H) for _ in range(7)] for _ in range(500)]
    for a1, b1, a2, b2, a3, b3, small in corners + near + anywhere:
        three, one, six = products(p, [a1, b1, a2, b2, a3, b3, 3 * small], isa)
        assert (three - (a1 * b1 + a2 * b2 + a3 * b3) * scale - 3 * small) % p == 0
        assert (one - a1 * b1 * scale - 3 * small) % p == 0
        assert (six - 2 * (a1 * b1 + a2 * b2 + a3 * b3) * scale - a1) % p == 0
        assert max(abs(three), abs(one), abs(six)) <= H


@pytest.mark.parametrize("span", [LOW, primes.NARROW, primes.WIDE])
@pytest.mark.parametrize("d", [1, 2, 3, 4, 5, 6, 7, 12])
def test_the_kernel_on_each_kind_of_prime_and_both_signs(isa, span, d):
    N, g = 301, [1, 6, 45, 61, 81]
    expected = brute.long_counts(N, g, d)
    rule = np.array([N], np.uint64), np.array([g], np.uint64)
    for sign in (1, N - 1):
        p = next(p for p in primes.primes(span, N) if p % N == sign)
        cases = [(len(expected), False, expected), (0, False, [sum(expected)])]
        cases += [(len(expected), True, expected), (5, True, expected[:5])] * (d <= 3)
        for length, grouped, counts in cases:
            terms = Terms(p, primes.trace(p, N), *rule, d, length, False, isa, grouped)
            found = terms.sum(0, modular.LANES[isa], range(1), range(N // 2 + 1), lambda: None)
            assert found.tolist() == [N * count % p for count in counts]


def test_a_wrong_guess_at_the_size_is_caught_by_the_total(isa, monkeypatch):
    rule = random_rule(53, 22)
    monkeypatch.setattr(modular, "_likely_bits", lambda _: 1)
    assert weight_enumerator(rule, 5, method="modular").counts == brute.long_counts(53, rule.g, 5)


def test_a_bad_rule_has_counts_far_above_the_guess(isa):
    W = weight_enumerator(LatticeRule(2**20 + 7, [1] * 14), 3, method="modular")
    assert W.counts == brute.long_counts(1000, [1] * 14, 3)  # neither N is reached


@given(generators(max_s=14, max_N=60), st.integers(1, 3), st.none() | st.integers(1, 30))
@settings(max_examples=40)
def test_groups_of_short_factors_agree_with_the_convolution(isa, monkeypatch, pairs, d, max_weight):
    monkeypatch.setattr(modular, "GROUPED_STEPS", ((0, 1), (0, 1)))
    one, other = (
        weight_enumerator(rule_of(pairs), d, max_weight=max_weight, method=method)
        for method in ("modular", "convolution")
    )
    assert one == other


@pytest.mark.parametrize("q", [2, 4, 6])
def test_groups_of_short_factors_with_lee_weights(isa, monkeypatch, q):
    monkeypatch.setattr(modular, "GROUPED_STEPS", ((0, 1), (0, 1)))
    generators, top = ((q, (1, 1, 0, q - 1, q // 2, 1, 0)),), 7 * q // 2
    words = np.indices([q] * 7).reshape(7, -1).T
    words = words[words @ generators[0][1] % q == 0]
    expected = np.bincount(np.minimum(words, q - words).sum(axis=1), minlength=top + 1)
    with Job(1) as job:
        found = modular.count(Problem(generators, q // 2, top, top + 1, lee=True), job)
    assert found == expected.tolist()


def test_the_estimate_counts_the_work_outside_the_kernel():
    """Two points make one block, so nearly all the time goes into the 90001 Python integers."""
    problem = Problem.of(LatticeRule(2, [1, 1, 1]), 30000, None)
    assert modular.seconds(problem) > problem.length * costs.MODULAR_COEFFICIENT
