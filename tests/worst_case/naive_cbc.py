"""The CBC construction by its definition, in floats so long that only true ties are close."""

import math
from fractions import Fraction

from flint import arb, ctx, fmpq, fmpq_poly

TIE = fmpq(1, 10**30)


def ball(x):
    x = Fraction(x)
    return arb(fmpq(x.numerator, x.denominator))


class Naive:
    def __init__(self, N, weights, alpha=2, order_weights=None, space="korobov"):
        self.N, self.weights, self.g = N, [ball(x) for x in weights], []
        scale = -((-1) ** (alpha // 2)) * (2 * arb.pi()) ** alpha / math.factorial(alpha)
        B = fmpq_poly.bernoulli_poly(alpha)
        self.omega = [(1 if space == "sobolev" else scale) * arb(B(fmpq(n, N))) for n in range(N)]
        self.orders = None if order_weights is None else [ball(x) for x in order_weights]
        self.sums = [[arb(1)] for _ in range(N)]  # the product, or e_0, e_1, …
        self.error = arb(0)  # N·P_α
        self.units = [z for z in range(1, max(1, N // 2) + 1) if math.gcd(z, N) == 1]

    def terms(self):
        orders = self.orders if self.orders is not None else [1]
        return [sum(map(math.prod, zip(orders, e, strict=False)), arb(0)) for e in self.sums]

    def added(self, q, z):
        total = sum(x * self.omega[n * z % self.N] for n, x in enumerate(q))
        return self.weights[len(self.g)] * total

    def choice(self):
        """The next component, and the tolerance on N·P_α."""
        q = self.terms()
        added = {z: self.added(q, z).mid() for z in self.units}
        size = self.weights[len(self.g)] * self.omega[0] * sum(map(abs, q[1:]), arb(0))
        tolerance = (min(size.mid(), *added.values()) * TIE).mid()
        return least_of(added, tolerance), tolerance

    def append(self, z):
        self.error += self.added(self.terms(), z)
        for n, e in enumerate(self.sums):
            x = self.weights[len(self.g)] * self.omega[n * z % self.N]
            if self.orders is None:
                e[0] *= 1 + x
            else:
                e[:] = [a + x * b for a, b in zip([*e, 0], [0, *e], strict=True)]
        self.g.append(z)


def least_of(values, tolerance):
    least = min(values.values())
    noise = abs(least) * arb(2) ** (200 - ctx.prec)
    return min(z for z, x in values.items() if (x - least).mid() <= max(tolerance, noise.mid()))


def cbc(s, N, weights, start=(), embedded_from=None, bits=1200, **space):
    with ctx.workprec(bits):
        if embedded_from in (None, N):
            own = Naive(N, weights, **space)
            for j in range(s):
                own.append(start[j] if j < len(start) else own.choice()[0])
            return tuple(z % N for z in own.g)
        sizes = [n for n in range(max(2, embedded_from), N + 1) if N % n == 0]
        levels = [(Naive(n, weights, **space), Naive(n, weights, **space)) for n in sizes]
        for j in range(s):
            ratios, tolerances = {z: [] for z in levels[-1][0].units}, []
            for own, reference in levels:
                z, tolerance = reference.choice()
                reference.append(z)
                if reference.error > 0:
                    tolerances.append((tolerance / reference.error).mid())
                    q = own.terms()
                    for z, found in ratios.items():
                        found.append(((own.error + own.added(q, z)) / reference.error).mid())
            worst = {z: max(found, default=arb(0)) for z, found in ratios.items()}
            z = start[j] if j < len(start) else least_of(worst, min(tolerances, default=arb(0)))
            for own, _ in levels:
                own.append(z)
        return tuple(z % N for z in own.g)
