"""What is proven about the lightest dual vector: a witness above it, and an empty radius below."""

import math
import threading
from collections.abc import Sequence

from .. import groups
from ..groups import Generators
from .enumeration._schnorr_euchner import Enumeration
from .order import Vector, preference, trimmed, weight


class Bounds:
    """The state of a shortest-vector search. Whenever that is interrupted, `bounds` is proven.

    With `ties`, the vectors as light as the witness are of interest too, and the preferred one is
    kept.
    """

    def __init__(self, generators: Generators, ties: bool) -> None:
        self.generators, self.ties = generators, ties
        self.s = len(generators[0][1])
        self.step = groups.weight_step(generators)
        # The multiples of e₁ in the lattice. No vector of its weight is preferred to it.
        self.weight = math.lcm(*[n // math.gcd(n, g[0]) for n, g in generators])
        self.witness: Vector = (self.weight,)
        self.settled = True  # whether no other vector of this weight needs to be seen
        self.exhausted = self.weight if self.s == 1 else 0  # nothing up to here is left to find
        self.enumeration: Enumeration | None = None  # its radius falls with ours
        self._lock = threading.Lock()

    @property
    def radius(self) -> int:
        """The largest weight that is still of interest."""
        return self.weight - self.step if self.settled else self.weight

    @property
    def closed(self) -> bool:
        """Whether nothing of interest is left to find."""
        return self.exhausted >= self.radius

    @property
    def bounds(self) -> tuple[int, int]:
        """Lower and upper bounds on the degree."""
        return min(self.exhausted + self.step, self.weight) - 1, self.weight - 1

    def offer(self, vector: Sequence[int]) -> None:
        """Consider a nonzero dual vector, from any thread."""
        size = weight(vector)
        if size > self.weight:  # the weight only falls, so this needs no lock
            return
        with self._lock:
            if size < self.weight or (size == self.weight and not self.settled):
                self.witness = min(self.witness, trimmed(vector), key=preference)
                self.settled, self.weight = not self.ties, size  # so `radius` is never too low
                if self.enumeration:
                    self.enumeration.radius = min(self.enumeration.radius, self.radius)

    def aim(self, enumeration: Enumeration, radius: int, narrowing: float) -> None:
        """Set an enumeration to this radius, or to ours if that is less."""
        with self._lock:  # a thread of an abandoned enumeration may still be offering
            enumeration.radius, enumeration.narrowing = min(radius, self.radius), narrowing
