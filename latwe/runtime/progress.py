"""How far a job has come: a bar on stderr, or calls to the caller's own function."""

import functools
import os
import sys
import threading
import time
from collections.abc import Callable
from typing import Any

from ..errors import InputError
from ._floats import DefaultFloats
from .integers import quote

Progress = bool | Callable[[int, int], object] | None

BAR_DELAY = 1.0  # seconds; a shorter job shows no bar
# The terminal echoes Ctrl-C after the bar. If that wrapped the line, it could not be cleared.
SPARE_COLUMNS = 5


class Meter:
    """The progress of one job, in stages. Any thread may count, and only the caller's shows it."""

    def __init__(self, progress: Progress) -> None:
        if not (progress is None or isinstance(progress, bool) or callable(progress)):
            raise InputError(f"progress must be a bool or a callable, not {quote(progress)}")
        self._progress, self._owner = progress, threading.get_ident()
        self._started, self._lock = time.perf_counter(), threading.Lock()
        self._bar: Any = None
        self._label = ""
        self._done = self._total = 0
        self._shown = (0, 0)
        self._clock: float | None = None
        # What is known so far, where a stage's end is not the job's. It replaces the time left.
        self.status: Callable[[], str] | None = None

    @property
    def shows_progress(self) -> bool:
        return bool(self._progress)

    def begin(self, total: int, label: str) -> None:
        """Start a stage of `total` units of work."""
        if self._clock is None:
            self.close_bar()
            self._done, self._total, self._label = 0, total, label

    def begin_clock(self, seconds: float, label: str) -> None:
        """Start a stage that counts milliseconds. It hides the stages within it until `finish`."""
        self.begin(max(1, round(1000 * seconds)), label)
        self._clock = time.perf_counter()

    def finish(self) -> None:
        """End the clock's stage."""
        self._clock = None
        self.advance(self._total)

    def describe(self, label: str) -> None:
        """Change what the bar says of this stage."""
        self._label = label

    def advance(self, amount: int = 1) -> None:
        """Count finished work."""
        with self._lock:
            self._done += amount
        self.show()

    def show(self) -> None:
        """Report the progress, if this is the caller's thread."""
        if not self._progress or not self._total or threading.get_ident() != self._owner:
            return
        done = (
            self._done if self._clock is None else int(1000 * (time.perf_counter() - self._clock))
        )
        state = (min(done, self._total), self._total)
        if callable(self._progress):
            if state != self._shown:
                self._shown = state
                with DefaultFloats():  # a kernel may be waiting, so undo what the callback changes
                    self._progress(*state)
        elif time.perf_counter() - self._started > BAR_DELAY:
            self._draw(state[0])

    def close_bar(self) -> None:
        """Take the bar off the screen, with anything that was typed after it."""
        if self._bar is not None:
            self._bar.close()
            self._bar = None
            if columns := _columns():
                print(f"\r{' ' * (columns - 1)}\r", end="", file=sys.stderr, flush=True)

    def _draw(self, done: int) -> None:
        label = f"{self.status()}; {self._label}" if self.status else self._label
        if self._bar is None:
            self._bar = _bar_type()(
                desc=label,
                total=self._total,
                initial=done,
                leave=False,
                miniters=0,
                ncols=max(0, _columns() - SPARE_COLUMNS) or None,
                bar_format="{l_bar}{bar}| {elapsed}" + ("" if self.status else "<{remaining}"),
            )
        self._bar.set_description_str(label, refresh=False)
        self._bar.update(done - self._bar.n)


@functools.cache
def _bar_type() -> type:
    """tqdm's bar, with a finaliser that runs no Python code, since Ctrl-C is lost in such code."""
    from tqdm import tqdm  # imported late: it is a tenth of the start-up time

    return type("Bar", (tqdm,), {"__del__": tuple})


def _columns() -> int:
    """The width of the terminal on stderr, or 0 if there is none."""
    try:
        return os.get_terminal_size(sys.stderr.fileno()).columns
    except (AttributeError, OSError, ValueError):
        return 0
