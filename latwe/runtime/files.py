"""Reading and writing whole files: within a size limit, and never half-written."""

import contextlib
import errno
import os
import secrets
import stat
import sys
import time
from pathlib import Path
from typing import BinaryIO

from ..errors import InputError, LimitError
from . import limits
from .integers import quote

Location = str | os.PathLike[str]

FIRST_BYTES = 2**18
WINDOWS = sys.platform == "win32"
# Windows cannot replace a file that another program has open. A virus scanner or an indexer soon
# lets go, so we try again after each of these pauses.
RETRY_SECONDS = (0.01, 0.03, 0.1, 0.3, 0.6, 1.0)


class InUse(InputError):
    """A file cannot be replaced now, though it may be later."""


def name_of(location: Location) -> str:
    """A location as text, for opening and for messages."""
    if not isinstance(location, str | os.PathLike):
        raise InputError(f"a file must be named by a path, not {quote(location)}")
    name = os.fsdecode(location)
    if "\0" in name:
        raise InputError(f"{quote(name)} is not a valid path")
    return name


def label(location: Location) -> str:
    """What a message calls the file."""
    name = name_of(location)
    return "standard input" if name == "-" else name


def read(location: Location) -> bytes:
    """The contents of a file, or of standard input for "-"."""
    name = name_of(location)
    try:
        if name == "-":
            content = _head(sys.stdin.buffer) if sys.stdin else b""
        else:
            with open(name, "rb") as file:
                content = _head(file)
    except OSError as error:
        # Windows would blame the permissions for a folder.
        cause = os.strerror(errno.EISDIR) if os.path.isdir(name) else error.strerror
        raise InputError(f"cannot read {label(name)}: {cause}") from None
    if len(content) > limits.MAX_FILE_BYTES:
        most = limits.memory_text(limits.MAX_FILE_BYTES)
        raise LimitError(f"{label(name)} is too large: a file of at most {most} would fit")
    return content


def _head(file: BinaryIO) -> bytes:
    """All of a file, or one byte more than the limit. A small file gets only a small buffer."""
    first = file.read(FIRST_BYTES)
    if len(first) < FIRST_BYTES:
        return first
    return first + file.read(max(0, limits.MAX_FILE_BYTES + 1 - FIRST_BYTES))


def same(source: str, target: str) -> bool:
    """Whether writing to `target` would replace the file `source`, or that on standard input."""
    with contextlib.suppress(OSError, ValueError):
        read = os.fstat(0) if source == "-" else os.stat(source)
        return stat.S_ISREG(read.st_mode) and os.path.samestat(read, os.stat(target))
    return os.path.realpath(name_of(source)) == os.path.realpath(name_of(target))


def check_writable(location: Location) -> None:
    """Refuse a place that cannot be written, before a long job rather than after it."""
    path = Path(name_of(location))
    if os.path.isdir(path):
        raise InputError(f"cannot write {path}: it is a folder")
    if not os.path.isdir(path.parent):
        raise InputError(f"cannot write {path}: there is no folder {path.parent}")
    if os.path.exists(path) and not os.path.isfile(path):  # a pipe or a device
        return
    try:
        # New content is drafted beside the file. A new name may be too long, or forbidden here.
        real = Path(os.path.realpath(path))
        trial = _draft_for(real) if os.path.exists(real) else real
        trial.touch(exist_ok=False)
        trial.unlink()
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def write(location: Location, content: bytes) -> None:
    """Replace a file in one step. If that fails, what was there before is untouched."""
    name = name_of(location)
    try:
        if os.path.exists(name) and not os.path.isfile(name):  # a pipe or a device
            Path(name).write_bytes(content)
        else:
            _replace(Path(os.path.realpath(name)), content)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {name}: {error.strerror}") from None


def is_closed_pipe(error: OSError) -> bool:
    """Whether the reader of our output has gone. Windows reports that as EINVAL."""
    if WINDOWS and error.errno == errno.EINVAL:
        with contextlib.suppress(OSError):
            return stat.S_ISFIFO(os.fstat(1).st_mode)
    return isinstance(error, BrokenPipeError)


def _draft_for(path: Path) -> Path:
    return path.with_name(f".latwe-{secrets.token_hex(6)}.tmp")


def _replace(path: Path, content: bytes) -> None:
    draft = _draft_for(path)
    try:
        with open(draft, "xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if WINDOWS:  # its only mode is read-only, and such a draft could not be deleted
            _replace_when_free(draft, path)
        else:
            with contextlib.suppress(FileNotFoundError):
                draft.chmod(stat.S_IMODE(path.stat().st_mode))
            draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _replace_when_free(draft: Path, path: Path) -> None:
    for pause in (0, *RETRY_SECONDS):
        time.sleep(pause)
        with contextlib.suppress(PermissionError):
            draft.replace(path)
            return
    raise InUse(f"cannot write {path}: another program has it open, or it is read-only")
