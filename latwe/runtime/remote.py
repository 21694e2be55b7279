"""Run a job's tasks on the caller's executor: a process pool, or a Dask cluster.

An executor cannot stop a task that has begun. So each task stops by itself, at the job's deadline
and after one short time slice. One that has more to do raises `Unfinished` with the rest, which is
sent again only if the call still wants it. `serve` is what runs on a worker, and refuses a caller
of another version. `Window` is the caller's side, and returns the results in order.
"""

import logging
import math
import os
import pickle
import secrets
import socket
import threading
import time
import traceback
import weakref
from collections import deque
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..errors import InputError
from ..version import VERSION
from ._floats import DefaultFloats
from .polls import TICK_SECONDS, OutOfTime, Poll

Task = Callable[[Poll], Any]

# A time slice hides a round trip through Dask's scheduler, of some 20 ms. A process pool cannot
# cancel the next two tasks either, so a worker is free within three slices of a call's end.
SLICE_SECONDS = 0.4
DRAIN_SECONDS = 0.25  # how long a call that is out of time waits for its tasks to say so too
SAME_VERSION = "install the same version of latwe on every worker"

_CANCELLED: "weakref.WeakSet[Future[Any]]" = weakref.WeakSet()


class Unfinished(Exception):
    """Raised by a task whose time slice is over. Its argument is a task that does the rest."""


def slice_is_over(poll: Poll) -> bool:
    """Whether the task with this poll should raise Unfinished. A local task never should."""
    return isinstance(poll, _Clock) and poll.elapsed() > poll.terms.time_slice


class _Terms(NamedTuple):
    """How long a task may run."""

    time_slice: float
    seconds: float  # from its start
    expiry: float  # by the calendar, which also counts its wait in the executor's queue


class _Reply(NamedTuple):
    worker: tuple[str, int, int]
    result: Any = None
    rest: Task | None = None
    expired: bool = False


class _Expired(OutOfTime):
    pass


class _Clock:
    """The poll of a task on a worker."""

    def __init__(self, terms: _Terms) -> None:
        self.terms, self.start = terms, time.perf_counter()

    def elapsed(self) -> float:
        return time.perf_counter() - self.start

    def __call__(self) -> None:
        if self.elapsed() > self.terms.seconds:
            raise OutOfTime
        if time.time() > self.terms.expiry:
            raise _Expired


def serve(version: str, _token: bytes, content: bytes) -> _Reply:
    """One time slice on a worker. Every release must keep this name, signature and refusal."""
    if version != VERSION:  # it may count the search's units differently, and so skip some
        raise InputError(f"a worker has latwe {VERSION}, and the caller {version}; {SAME_VERSION}")
    worker = (socket.gethostname(), os.getpid(), threading.get_ident())
    with DefaultFloats():
        task, terms = pickle.loads(content)
        poll = _Clock(terms)
        try:
            poll()
            return _Reply(worker, task(poll))
        except Unfinished as unfinished:
            return _Reply(worker, rest=unfinished.args[0])
        except _Expired:
            return _Reply(worker, rest=task, expired=True)


class _Call:
    """Unpickling this calls `serve`.

    The executor is handed `pickle.loads` and bytes, so it loads nothing of ours. On a worker
    without `serve`, the task then fails in the ordinary way, and the executor survives. The token
    makes every task differ, since Dask gives equal tasks one future, which either call may cancel.
    """

    def __init__(self, task: Task, terms: _Terms) -> None:
        self.content = pickle.dumps((task, terms))

    def __reduce__(self) -> tuple[Any, ...]:
        return serve, (VERSION, secrets.token_bytes(16), self.content)


def _is_not_a_late_reply(record: logging.LogRecord) -> bool:
    """A filter for Dask's log, which drops only the tracebacks about futures that we cancelled.

    Dask lets a future be cancelled while its reply is under way, and then fails to deliver that.
    """
    frames = traceback.walk_tb(record.exc_info[2]) if record.exc_info else ()
    variables = (value for frame, _ in frames for value in frame.f_locals.values())
    return not any(isinstance(value, Future) and value in _CANCELLED for value in variables)


@dataclass
class _Slot:
    """A task that is with the executor, or else waits here for its next time slice."""

    state: "Future[_Reply] | Task"


class Window:
    """The tasks in flight on an executor, in order. `left` gives the seconds to the deadline."""

    def __init__(self, executor: Executor, left: Callable[[], float], poll: Poll) -> None:
        self._executor, self._left, self._poll = executor, left, poll
        self._slots: deque[_Slot] = deque()
        self._workers: set[tuple[str, int, int]] = set()
        self._calendars_agree = True

    def __len__(self) -> int:
        return len(self._slots)

    def add(self, task: Task) -> None:
        self._slots.append(_Slot(self._submit(task)))

    def next_result(self) -> Any:
        """Wait for the oldest task to finish, and take it out."""
        while True:
            self._poll()
            if first := self._finished(self._slots[0]):
                self._slots.popleft()
                try:
                    return first.result().result
                except ModuleNotFoundError as error:
                    raise InputError(
                        f"a worker cannot load a task of latwe {VERSION} ({error}), so it has "
                        f"an earlier release or none; {SAME_VERSION}"
                    ) from None
            self._tend()

    def cancel(self) -> None:
        """Drop every task. At the deadline they all end by themselves, so they get a moment to."""
        futures = [slot.state for slot in self._slots if isinstance(slot.state, Future)]
        self._slots.clear()
        try:
            if -math.inf < self._left() <= 0:  # −∞ marks a job that ended in any other way
                wait(futures, DRAIN_SECONDS)
        finally:
            logging.getLogger("tornado.application").addFilter(_is_not_a_late_reply)
            for future in futures:
                _CANCELLED.add(future)
                future.cancel()

    def _tend(self) -> None:
        """Give further time slices, and wait a moment for one to end.

        Only the oldest tasks get them, one for each worker seen and one to spare. Otherwise the
        task that is waited for would share its worker with the whole window.
        """
        running: list[Future[_Reply]] = []
        for slot in self._slots:
            if self._finished(slot):
                if slot is self._slots[0]:
                    return
                continue
            if not isinstance(slot.state, Future) and len(running) <= len(self._workers):
                slot.state = self._submit(slot.state)
            if isinstance(slot.state, Future):
                running.append(slot.state)
        wait(running, TICK_SECONDS, FIRST_COMPLETED)

    def _finished(self, slot: _Slot) -> "Future[_Reply] | None":
        """The future with a task's result or error, if it has one. The end of a slice is noted."""
        future = slot.state
        if not isinstance(future, Future) or not future.done():
            return None
        if future.cancelled() or future.exception():
            return future
        reply = future.result()
        self._workers.add(reply.worker)
        if reply.expired:  # yet this job runs on, so that worker's calendar is ahead of ours
            self._calendars_agree = False
        if reply.rest is None:
            return future
        slot.state = reply.rest
        return None

    def _submit(self, task: Task) -> "Future[_Reply]":
        left = self._left()
        expiry = time.time() + left if self._calendars_agree else math.inf
        call = pickle.dumps(_Call(task, _Terms(SLICE_SECONDS, left, expiry)))
        with DefaultFloats():  # undoes what the executor's own code may change
            return self._executor.submit(pickle.loads, call)
