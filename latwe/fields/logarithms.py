"""Discrete logarithms in a finite field, by Pohlig–Hellman and baby steps and giant steps."""

import math
from collections.abc import Sequence
from typing import Any

from flint import fmpz, fmpz_poly, fq_default_ctx

from ..runtime import costs
from ..runtime.jobs import Poll

MOST_BABY_STEPS = 2**21  # about 400 MiB
SMOOTH_BITS = 20  # the search for factors looks for those up to so long


class Field:
    """The multiplicative group of the field of p^degree elements."""

    def __init__(self, p: int, degree: int) -> None:
        self.p, self.degree, self.order = p, degree, p**degree - 1
        pieces = (fmpz_poly.cyclotomic(d)(p) for d in range(1, degree + 1) if degree % d == 0)
        self.factors = {int(x) for piece in pieces for x, _ in piece.factor_smooth(SMOOTH_BITS)}

    def seconds(self, count: int, n: int) -> float:
        """The estimated time of `count` logarithms modulo a divisor n of the order."""
        if max(self.factors) * count > MOST_BABY_STEPS**2 or not all(
            fmpz(x).is_prime() for x in self.factors
        ):
            return math.inf
        step = costs.LOGARITHM_STEP + self.degree * costs.LOGARITHM_DEGREE
        power = self.order.bit_length() * self.degree * costs.LOGARITHM_BIT + 2 * step
        parts = self._parts(count, n)
        return sum(count * power + 2 * math.sqrt(count * part) * step for part in parts)

    def generator(self) -> Any:
        """An element of the group's order."""
        context = fq_default_ctx(self.p, self.degree, fq_type="FQ_NMOD")
        for number in range(self.p, self.order + 1):
            x = context(fmpz_poly([number // self.p**i % self.p for i in range(self.degree)]))
            if not any((x ** (self.order // prime)).is_one() for prime in self.factors):
                return x
        raise AssertionError("the group of a finite field is cyclic")

    def logarithms(self, base: Any, elements: Sequence[Any], n: int, poll: Poll) -> list[int]:
        """The logarithms modulo a divisor n of the order, to a `generator`."""
        totals = [0] * len(elements)
        for part in self._parts(len(elements), n):
            cofactor, steps = self.order // part, min(part, math.isqrt(part * len(elements)) + 1)
            root, power, babies = base**cofactor, base**0, {}
            for i in range(steps):
                babies[tuple(power.to_list())] = i
                power *= root
                if i % 1024 == 0:
                    poll()
            back, unit = power.inverse(), n // part * pow(n // part, -1, part)
            for j, element in enumerate(elements):
                x, giants = element**cofactor, 0
                while (key := tuple(x.to_list())) not in babies:
                    x, giants = x * back, giants + 1
                totals[j] = (totals[j] + (giants * steps + babies[key]) * unit) % n
                poll()
        return totals

    def _parts(self, count: int, n: int) -> list[int]:
        """Coprime factors of n. Small ones go together, as each costs a power of every element."""
        parts = [1]
        for factor in sorted(math.gcd(n, prime ** n.bit_length()) for prime in self.factors):
            if parts[-1] * factor <= max(factor, 4 * count):
                parts[-1] *= factor
            else:
                parts.append(factor)
        return parts
