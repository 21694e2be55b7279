"""The command: arguments in, text out, and an exit status for every way that it can end."""

import contextlib
import io
import os
import sys
import warnings
from collections.abc import Sequence
from typing import NoReturn

from ..errors import CertificateError, LatweError, LimitError
from ..runtime._floats import DefaultFloats
from . import parser
from .printing import note

FAILED, BAD_INPUT, LIMIT, INTERRUPTED = 1, 2, 3, 130


def run() -> NoReturn:
    """Run the command as a process."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    status = main(sys.argv[1:])
    try:
        if sys.stdout:
            sys.stdout.flush()
    except OSError:  # or Python would try again at exit, and complain
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    if status == INTERRUPTED:  # do not wait for a thread that is inside one long FFT
        os._exit(status)
    sys.exit(status)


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
        note(f"{type(error).__name__}: {error}".replace("MissingExtra", "InputError", 1))
        if isinstance(error, CertificateError):
            return FAILED
        return LIMIT if isinstance(error, LimitError) else BAD_INPUT
    except MemoryError:
        note("LimitError: the memory ran out while the job was running")
        return LIMIT
    except BrokenPipeError:  # the reader has all that it wants
        return 0
    except OSError as error:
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
    return FAILED if arguments.action(arguments) is False else 0
