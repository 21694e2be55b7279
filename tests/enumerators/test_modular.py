import itertools
import random

import brute
import numpy as np
import pytest
from flint import fmpz
from samples import random_rule

from latwe import LatticeRule, weight_enumerator
from latwe.enumerators.modular import engine as modular
from latwe.enumerators.modular._modular import Terms, products
from latwe.fields import primes

LARGEST_NARROW = next(primes.primes(primes.NARROW, 1))
LARGEST_WIDE = next(primes.primes(primes.WIDE, 1))
LEAST_WIDE = next(p for p in primes.WIDE if fmpz(p).is_prime())


@pytest.mark.parametrize("p", [1048583, LARGEST_NARROW, LEAST_WIDE, LARGEST_WIDE])
def test_products_at_the_ends_of_their_range(isa, p):
    H = p if isa == 0 else p // 2 + 1 if p in primes.NARROW else 3 * p // 4
    scale = pow(2**64, -1, p) if isa == 0 else 1  # the portable multipliers carry 2^64
    chance = random.Random(p)
    corners = [[sign * H for sign in signs] for signs in itertools.product((1, -1), repeat=7)]
    near = [
        [x - x // H * chance.randrange(2**k) for x in row] for row in corners for k in range(19)
    ]
    anywhere = [[chance.randint(-H, H) for _ in range(7)] for _ in range(500)]
    for a1, b1, a2, b2, a3, b3, small in corners + near + anywhere:
        three, one = products(p, [a1, b1, a2, b2, a3, b3, 3 * small], isa)
        assert (three - (a1 * b1 + a2 * b2 + a3 * b3) * scale - 3 * small) % p == 0
        assert (one - a1 * b1 * scale - 3 * small) % p == 0
        assert max(abs(three), abs(one)) <= H


@pytest.mark.parametrize("span", [primes.NARROW, primes.WIDE])
@pytest.mark.parametrize("d", [1, 2, 5, 6, 7, 12])
def test_the_kernel_on_both_kinds_of_prime_and_both_signs(isa, span, d):
    N, g = 301, [1, 6, 45, 61, 81]
    expected = brute.long_counts(N, g, d)
    rule = np.array([N], np.uint64), np.array([g], np.uint64)
    for sign in (1, N - 1):
        p = next(p for p in primes.primes(span, N) if p % N == sign)
        for length, counts in ((len(expected), expected), (0, [sum(expected)])):
            terms = Terms(p, primes.trace(p, N), *rule, d, length, False, isa)
            found = terms.sum(0, modular.LANES[isa], range(1), range(N // 2 + 1), lambda: None)
            assert found.tolist() == [N * count % p for count in counts]


def test_a_wrong_guess_at_the_size_is_caught_by_the_total(isa, monkeypatch):
    rule = random_rule(53, 22)
    monkeypatch.setattr(modular, "_likely_bits", lambda _: 1)
    assert weight_enumerator(rule, 5, method="modular").counts == brute.long_counts(53, rule.g, 5)


def test_a_bad_rule_has_counts_far_above_the_guess(isa):
    W = weight_enumerator(LatticeRule(2**20 + 7, [1] * 14), 3, method="modular")
    assert W.counts == brute.long_counts(1000, [1] * 14, 3)  # neither N is reached
