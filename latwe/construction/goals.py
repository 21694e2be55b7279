"""The two things that can be asked for: few points for a degree, or a high degree for N points."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple


class Fewest(NamedTuple):
    """As few points as can be, for at least this degree. `search` has this goal too."""

    s: int
    degree: int
    max_rank: int  # at most s
    coprime: bool = False  # whether every component must be coprime to N; the rank is then 1

    @property
    def delta(self) -> int:
        """The least weight that a dual vector may have."""
        return self.degree + 1


@dataclass(frozen=True)
class Highest:
    """As high a degree as can be, with N points. An embedded vector serves from `least_N` up."""

    s: int
    N: int
    least_N: int
    gammas: tuple[float, ...]  # the product weights of P_2, one for each coordinate

    @property
    def step(self) -> int:
        """The gap between dual weights. For an even N the components are odd, so it is 2."""
        return 2 - self.N % 2

    @property
    def embedded(self) -> bool:
        return self.least_N < self.N

    @cached_property
    def levels(self) -> list[int]:
        """The numbers of points at which the vector is judged."""
        return [self.least_N << i for i in range((self.N // self.least_N).bit_length())]

    @cached_property
    def ranking(self) -> list[int]:
        """The coordinates by falling γ. The strategies choose their components in this order."""
        return sorted(range(self.s), key=lambda j: -self.gammas[j])

    def ranked(self, g: tuple[int, ...]) -> list[int]:
        """The components of a rule, in the order of `ranking`."""
        return [g[j] for j in self.ranking]

    def placed(self, ranked: list[int]) -> list[int]:
        """The inverse of `ranked`, multiplied by the unit that makes the first component 1."""
        g = [x for _, x in sorted(zip(self.ranking, ranked, strict=True))]
        inverse = pow(g[0], -1, self.N)
        return [x * inverse % self.N for x in g]
