"""One rule as a file gives it, before N and s are settled."""

import math
from dataclasses import dataclass, field


@dataclass
class Entry:
    """A generating vector, and what its file says that it was built for."""

    g: list[int]
    N: int | None = None
    line: int = field(default=0, compare=False)
    s: int | None = None  # as stated, which the components must bear out
    multiplier: int | None = None  # of a Korobov rule, in place of g
    further: list[tuple[int, list[int]]] = field(default_factory=list)  # generators after (N, g)
    source: str = "the file"
    least_N: int = 1

    @property
    def points(self) -> int:
        return math.prod((n for n, _ in self.further), start=self.N or 0)

    @property
    def dimension(self) -> int | None:
        return len(self.g) or self.s
