"""How running work is told to stop: it calls a poll, which raises."""

from collections.abc import Callable

Poll = Callable[[], None]

TICK_SECONDS = 0.05  # how often a waiting job looks at the clock


class OutOfTime(Exception):
    """Raised by a poll when the time limit has passed, or the job has ended."""
