"""What this process may really use: cores, memory and the instruction set."""

import contextlib
import functools
import math
import os
import sys
from collections.abc import Iterator
from pathlib import Path

from ..errors import InputError
from .simd._cpu import supported

# In the order of the enum in simd/isa.h. Of those that one CPU has, the last is the fastest.
INSTRUCTION_SETS = ("portable", "avx2", "avx512", "neon")
AVAILABLE = tuple(name for index, name in enumerate(INSTRUCTION_SETS) if supported(index))

PROC = Path("/proc")
CGROUP = Path("/sys/fs/cgroup")
# Past memory.high nothing is killed, but the process is slowed almost to a stop.
MEMORY_CAPS = ("memory.max", "memory.high", "memory.limit_in_bytes")
# In version 1, this field has the least cap of the ancestors, which a container cannot see.
INHERITED_CAP = "hierarchical_memory_limit"
# The kernel gives both lists back. Shared memory and tmpfs, which it cannot drop, are in neither.
FILE_CACHE = ("active_file", "inactive_file")


def instruction_set() -> int:
    """The index of the code path to run: the best one, unless LATWE_SIMD names another."""
    name = os.environ.get("LATWE_SIMD") or AVAILABLE[-1]
    if name not in AVAILABLE:
        raise InputError(
            f"LATWE_SIMD={name} is not a code path of this build and CPU; "
            f"choose from {', '.join(AVAILABLE)}"
        )
    return INSTRUCTION_SETS.index(name)


def cores() -> int:
    """The cores that this process may use, under its affinity mask and its container's quota."""
    count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min([count or 1, *_cpu_quotas()])


def free_memory() -> int:
    """The bytes that this process can still allocate and fill."""
    import psutil  # imported late: a small job never asks, and it would slow the command's start

    room: list[int] = [psutil.virtual_memory().available]
    if sys.platform == "linux":  # Windows has no such limits, and macOS does not keep to them
        import resource

        for kind, field in ((resource.RLIMIT_AS, "vms"), (resource.RLIMIT_DATA, "data")):
            cap = resource.getrlimit(kind)[0]
            if cap != resource.RLIM_INFINITY:
                room.append(cap - getattr(psutil.Process().memory_info(), field))
    for folder in _control_groups("memory"):
        caps = [cap for name in MEMORY_CAPS for cap in _numbers(folder, name)]
        usage = _numbers(folder, "memory.current") or _numbers(folder, "memory.usage_in_bytes")
        stat = _fields(folder / "memory.stat")
        if INHERITED_CAP in stat:
            caps.append(stat[INHERITED_CAP])
        if caps:
            cache = sum(stat.get(f"total_{name}", stat.get(name, 0)) for name in FILE_CACHE)
            room.append(min(caps) - max(0, sum(usage) - cache))
    return max(0, min(room))


@functools.cache
def _cpu_quotas() -> tuple[int, ...]:
    pairs = (
        _numbers(folder, "cpu.max")
        or _numbers(folder, "cpu.cfs_quota_us") + _numbers(folder, "cpu.cfs_period_us")
        for folder in _control_groups("cpu")
    )
    return tuple(math.ceil(pair[0] / pair[1]) for pair in pairs if len(pair) == 2)


def _control_groups(controller: str) -> Iterator[Path]:
    """The folders of this process's control group and its ancestors, in either version."""
    for line in _read(PROC / "self/cgroup").splitlines() if sys.platform == "linux" else ():
        _, controllers, path = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            own = Path(path.lstrip("/"))
            yield from (CGROUP / controllers / folder for folder in (own, *own.parents))


def _numbers(folder: Path, name: str) -> list[int]:
    """The numbers in a control file. "max" and -1 mean no limit, and are left out."""
    return [int(word) for word in _read(folder / name).split() if word.isdigit()]


def _fields(path: Path) -> dict[str, int]:
    """The lines "name value" of a control file."""
    rows = (line.split() for line in _read(path).splitlines())
    return {row[0]: int(row[1]) for row in rows if len(row) > 1 and row[1].isdigit()}


def _read(path: Path) -> str:
    with contextlib.suppress(OSError):
        return path.read_text(encoding="utf-8", errors="replace")
    return ""
