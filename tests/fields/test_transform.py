"""The number-theoretic transform, against FLINT's products and against the definition."""

import numpy as np
import pytest
from flint import nmod_poly

from latwe.fields import primes
from latwe.fields._transform import Transform, aligned

P = primes.for_transforms(1, 16)[0]


def convolved(a, b, isa):
    longest = 8 * max(a.shape)
    transform = Transform(P, primes.root(P, longest), longest, isa, lambda: None)
    x, spectrum = aligned(a.size), aligned(a.size)
    x[:], spectrum[:] = a.ravel(), b.ravel()
    transform.prepare(spectrum, a.shape, lambda: None)
    transform.convolve(x, spectrum, a.shape, lambda: None)
    assert np.abs(x).max() <= 0.501 * P
    return x.reshape(a.shape) % P


@pytest.mark.parametrize("bits", range(4, 15))
def test_one_axis_with_entries_up_to_the_largest(isa, bits):
    n, rng = 2**bits, np.random.default_rng(bits)
    for a, b in (rng.integers(-P, P, (2, n)), rng.choice([1 - P, P // 2, P - 1], (2, n))):
        product = nmod_poly(a.tolist(), P) * nmod_poly(b.tolist(), P)
        expected = [int(product[i] + product[i + n]) for i in range(n)]
        assert convolved(a, b, isa).tolist() == expected


@pytest.mark.parametrize("shape", [(2, 16), (8, 4, 32), (32, 16), (2, 2**19)])
def test_several_axes(isa, shape):
    rng = np.random.default_rng(0)
    a, b, expected = np.zeros(shape, np.int64), rng.integers(-P, P, shape), 0
    for factor in (1, -5, 77):
        place = tuple(rng.integers(shape))
        a[place] += factor
        expected += factor * np.roll(b, place, range(len(shape)))
    assert np.array_equal(convolved(a, b, isa), expected % P)


@pytest.mark.parametrize("bits", [5, 6, 7, 11, 12, 13, 20])
def test_half_an_axis(isa, bits):
    n, rng = 2**bits, np.random.default_rng(bits)
    transform = Transform(P, primes.root(P, n), n, isa, lambda: None)
    x, spectrum = aligned(n), aligned(n)
    x[:], spectrum[:] = a, b = rng.integers(-P, P, (2, n))
    transform.prepare(spectrum, [n], lambda: None)
    transform.convolve_half(x, spectrum, lambda: None)
    a[n // 2 :] = 0
    assert np.array_equal(x[: n // 2] % P, convolved(a, b, isa)[: n // 2])


def test_an_array_that_does_not_suit_is_refused(isa):
    transform = Transform(P, primes.root(P, 32), 32, isa, lambda: None)
    for x, shape in [(aligned(64), [64]), (aligned(17)[1:], [16]), (aligned(16), [32])]:
        with pytest.raises(ValueError, match="shape"):
            transform.prepare(x, shape, lambda: None)
