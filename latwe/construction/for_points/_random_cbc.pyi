from collections.abc import Callable

def dive(
    N: int, s: int, delta: int, korobov: bool, state: int, isa: int, poll: Callable[[], None]
) -> list[int]: ...
