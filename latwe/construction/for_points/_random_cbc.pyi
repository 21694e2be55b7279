from collections.abc import Callable

def random_cbc(
    N: int, s: int, delta: int, korobov: bool, state: int, isa: int, poll: Callable[[], None]
) -> list[int]: ...
