from collections.abc import Callable, Sequence

from ...groups import Generators

class Ball:
    def __init__(
        self, generators: Generators, sizes: Sequence[int], poll: Callable[[], None]
    ) -> None: ...
    def scan(
        self,
        coordinates: range,
        radius: int,
        found: Callable[[list[tuple[int, int]]], object],
        poll: Callable[[], None],
    ) -> bool: ...
