from collections.abc import Callable

def reduce(
    rows: list[list[int]], depth: int, moves: int, poll: Callable[[], None]
) -> tuple[list[list[int]], bool]: ...
