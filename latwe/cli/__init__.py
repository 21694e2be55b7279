"""The command: arguments in, text out, and an exit status for every way that it can end."""

import contextlib
import itertools
import os
import signal
import sys
import warnings
from argparse import Namespace
from collections.abc import Sequence
from typing import NoReturn

from .. import errors
from ..errors import CertificateError, InputError, LatweError, LimitError
from ..runtime import files
from ..runtime._floats import DefaultFloats
from . import parser
from .printing import note, prepare_streams

FAILED, BAD_INPUT, LIMIT, INTERRUPTED = 1, 2, 3, 130
OUTPUTS = {"output": "-o", "plot": "--plot"}
INPUTS = {
    "file": "the input",
    "dual_basis": "the dual basis",
    "values": "the values",
    "checkpoint": "the checkpoint",
    "weights": "the weights",
    "order_weights": "the order weights",
}


def run() -> NoReturn:
    """Run the command as a process."""
    prepare_streams()
    status = main(sys.argv[1:])
    try:
        if sys.stdout:
            sys.stdout.flush()
    except OSError:  # or Python would try again at exit, and complain
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    if status == INTERRUPTED:
        _end_at_once()
    sys.exit(status)


def _end_at_once() -> NoReturn:
    """End after Ctrl-C, without waiting for a thread that is inside one long FFT.

    A shell leaves its loop only if the child died of the signal, so at a terminal we do. It still
    reports the status 130. A program that has captured stderr gets that as a plain exit status.
    """
    if os.name == "posix" and sys.stderr and sys.stderr.isatty():
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        signal.raise_signal(signal.SIGINT)
    os._exit(INTERRUPTED)


def main(argv: Sequence[str]) -> int:
    """Run the command, and return its exit status."""
    try:
        with DefaultFloats(), warnings.catch_warnings():
            warnings.simplefilter("default", UserWarning)
            warnings.showwarning = lambda message, *_, **__: note(f"warning: {message}")
            status = _dispatch(argv)
        if sys.stdout:
            sys.stdout.flush()
        return status
    except LatweError as error:
        public = next(kind for kind in type(error).__mro__ if kind.__module__ == errors.__name__)
        note(f"{public.__name__}: {error}")
        if isinstance(error, CertificateError):
            return FAILED
        return LIMIT if isinstance(error, LimitError) else BAD_INPUT
    except MemoryError:
        note("LimitError: the memory ran out while the job was running")
        return LIMIT
    except OSError as error:
        if files.is_closed_pipe(error):  # the reader has all that it wants
            return 0
        note(f"cannot write the output: {error.strerror or error}")
        return BAD_INPUT
    except KeyboardInterrupt:
        with contextlib.suppress(KeyboardInterrupt):
            note("interrupted")
        return INTERRUPTED


def _dispatch(argv: Sequence[str]) -> int:
    try:
        arguments = parser.parse(argv)
    except SystemExit as stop:  # argparse has printed the help, or what is wrong
        return int(stop.code or 0)
    _check_outputs(arguments)
    return FAILED if arguments.action(arguments) is False else 0


def _check_outputs(arguments: Namespace) -> None:
    """Refuse to write over a file that the same command reads."""
    given = {name: path for name, path in vars(arguments).items() if isinstance(path, str)}
    for output, (name, what) in itertools.product(OUTPUTS, INPUTS.items()):
        if (
            given.get(output, "-") != "-"
            and name in given
            and files.same(given[name], given[output])
        ):
            raise InputError(
                f"{OUTPUTS[output]} would overwrite {what} {given[output]}; give another file"
            )
