"""Running chunks of work: threads or an executor, progress, time limits and Ctrl-C.

A kernel releases the GIL, and calls its `poll` argument every few milliseconds. In the caller's
thread that lets Python raise KeyboardInterrupt. In a pool thread it raises once the job has ended.
A job's block and each of its tasks run in the default floating-point environment.
"""

import contextlib
import functools
import math
import numbers
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from typing import Any, TypeVar

from ..errors import InputError
from . import limits, machine
from ._floats import DefaultFloats
from .integers import integer, quote
from .polls import TICK_SECONDS
from .polls import OutOfTime as OutOfTime
from .polls import Poll as Poll
from .progress import Meter
from .progress import Progress as Progress
from .remote import Window

Result = TypeVar("Result")
Tasks = Iterable[tuple[Any, ...]]

LINGER_SECONDS = 0.5  # how long an ended job waits for its threads
# Tasks in flight on an executor, whose size cannot be asked. `threads=` raises it.
LEAST_IN_FLIGHT = 32
IN_FLIGHT_PER_THREAD = 4


class Job(DefaultFloats, Meter):
    """One call's threads, executor, progress and deadline. Use it in a `with` block."""

    def __init__(
        self,
        threads: int | None = None,
        progress: Progress = False,
        executor: Executor | None = None,
        time_limit: float | None = None,
    ) -> None:
        if threads is not None:
            threads = integer(threads, "threads", 1)
            limits.check_size(threads, limits.MAX_THREADS, "the number of threads")
        Meter.__init__(self, progress)
        if executor is not None and not isinstance(executor, Executor):
            raise InputError(
                f"executor must be a concurrent.futures.Executor, not {quote(executor)}; "
                "for a Dask client, pass client.get_executor()"
            )
        self.isa = machine.instruction_set()  # so every job refuses a bad LATWE_SIMD
        self._in_flight = max(LEAST_IN_FLIGHT, IN_FLIGHT_PER_THREAD * (threads or 0))
        # Threads far beyond the cores only fight over the GIL, and starve the clock.
        self._threads = min(threads, 2 * machine.cores()) if threads and threads > 2 else threads
        self.executor = executor
        self.deadline = (
            math.inf if time_limit is None else time.perf_counter() + _seconds(time_limit)
        )
        self._pool: ThreadPoolExecutor | None = None
        self._dropped: list[Future[Any]] = []
        self._windows: list[Window] = []

    def __exit__(self, *_: object) -> None:
        DefaultFloats.__exit__(self)  # first, since the wait below can be interrupted
        self.deadline = -math.inf
        for window in self._windows[:]:  # a traceback can keep a generator of `map` open
            window.cancel()
        if self._pool is not None:
            running = wait(self._dropped, LINGER_SECONDS).not_done
            self._pool.shutdown(wait=not running, cancel_futures=True)
        self.close_bar()

    @property
    def threads(self) -> int:
        if self._threads is None:
            self._threads = machine.cores()
        return self._threads

    @contextlib.contextmanager
    def within(self, seconds: float) -> Iterator[None]:
        """Make polls raise OutOfTime once this block has run for so long."""
        outer = self.deadline
        self.deadline = min(outer, time.perf_counter() + seconds)
        try:
            yield
        finally:
            self.deadline = outer

    def poll(self) -> None:
        """Show progress, and raise OutOfTime if the work should stop."""
        self.show()
        if time.perf_counter() > self.deadline:
            raise OutOfTime

    def map(
        self,
        function: Callable[..., Result],
        tasks: Tasks,
        *,
        threads: int | None = None,
        remote: bool = False,
        uninterruptible: bool = False,
        eager: bool = False,
    ) -> Generator[Result, None, None]:
        """Yield `function(*task, poll)` for each task, in order, with few tasks in flight.

        `threads` caps the tasks that run at once. With `remote`, the function and the tasks
        pickle, and go to the job's executor if it has one. Closing the generator drops the rest.
        There a task must be short, or run in time slices as remote.py describes.
        An `uninterruptible` function seldom polls, so it never runs in the thread of the caller.
        With `eager`, a task depends on the results so far, so no more wait than must.
        """
        threads = min(threads or self.threads, self.threads)
        width = IN_FLIGHT_PER_THREAD * threads if threads == self.threads else threads
        if eager:
            width = min(width, 2 * threads)
        if remote and self.executor is not None:
            return self._on_executor(self.executor, function, tasks, max(width, self._in_flight))
        if threads == 1 and not uninterruptible:
            return self._in_place(function, tasks)
        return self._on_threads(function, tasks, width)

    def _in_place(
        self, function: Callable[..., Result], tasks: Tasks
    ) -> Generator[Result, None, None]:
        for task in tasks:
            self.poll()
            yield function(*task, self.poll)

    def _on_threads(
        self, function: Callable[..., Result], tasks: Tasks, width: int
    ) -> Generator[Result, None, None]:
        dropped = threading.Event()

        def poll() -> None:
            if dropped.is_set():
                raise OutOfTime
            self.poll()

        def run(task: tuple[Any, ...]) -> Result:
            with DefaultFloats():
                return function(*task, poll)

        flying: deque[Future[Result]] = deque()
        try:
            for task in tasks:
                self._pool = self._pool or ThreadPoolExecutor(self.threads, "latwe")
                flying.append(self._pool.submit(run, task))
                if len(flying) >= width:
                    yield self._next_result(flying)
            while flying:
                yield self._next_result(flying)
        finally:
            dropped.set()
            self._dropped = [future for future in flying if not future.cancel()]

    def _on_executor(
        self, executor: Executor, function: Callable[..., Result], tasks: Tasks, width: int
    ) -> Generator[Result, None, None]:
        window = Window(executor, lambda: self.deadline - time.perf_counter(), self.poll)
        self._windows.append(window)
        try:
            for task in tasks:
                window.add(functools.partial(function, *task))
                if len(window) >= width:
                    yield window.next_result()
            while window:
                yield window.next_result()
        finally:
            window.cancel()
            self._windows.remove(window)

    def _next_result(self, flying: deque[Future[Result]]) -> Result:
        self.poll()
        while not flying[0].done():
            wait([flying[0]], TICK_SECONDS)
            self.poll()
        return flying.popleft().result()


class Inside(Job):
    """A quiet job on one thread within a task, which ends when the task's poll says so."""

    def __init__(self, poll: Poll) -> None:
        super().__init__(1)
        self._outer = poll

    def poll(self) -> None:
        self._outer()
        super().poll()


def _seconds(time_limit: Any) -> float:
    if isinstance(time_limit, bool) or not isinstance(time_limit, numbers.Real):
        raise InputError(f"time_limit must be a number of seconds, not {quote(time_limit)}")
    if time_limit < 0 or time_limit != time_limit:
        raise InputError(f"time_limit must be at least 0 seconds, not {quote(time_limit)}")
    return float(time_limit) if time_limit < 1e100 else math.inf
