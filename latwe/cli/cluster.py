"""The connection to a Dask scheduler, for the option --scheduler."""

import contextlib
import logging
from collections.abc import Iterator
from concurrent.futures import CancelledError, Executor

from ..errors import InputError
from ..runtime import extras
from .printing import note

CONNECT_SECONDS = 10


class ClusterFailed(InputError):
    """The cluster failed during a job, whose results so far still hold."""


@contextlib.contextmanager
def executor(address: str | None) -> Iterator[Executor | None]:
    """The executor of the Dask scheduler at an address, if there is one."""
    if address is None:
        yield None
        return
    distributed = extras.load("distributed", "cluster")
    with contextlib.ExitStack() as stack:
        # Dask and Tornado log tracebacks, even for a task that is cancelled just as it ends.
        stack.callback(logging.disable, logging.root.manager.disable)
        logging.disable()
        try:
            client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, RuntimeError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        stack.enter_context(client)
        if not client.nthreads():
            note(f"waiting for a worker to join {address}")
        try:
            yield client.get_executor()
        except (OSError, RuntimeError, CancelledError) as error:
            raise ClusterFailed(
                f"the connection to the scheduler at {address} was lost "
                f"({type(error).__name__}: {error})"
            ) from None
        except (ImportError, distributed.KilledWorker) as error:
            raise ClusterFailed(
                f"the workers at {address} could not run a task ({type(error).__name__}: {error}); "
                "each needs the same latwe as this machine, and enough memory"
            ) from None
