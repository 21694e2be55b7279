"""Translate each .pyx to C, compile it, and put the result in the wheel and in the checkout.

The compiler is called directly, since on Windows setuptools would call MSVC. CFLAGS and LDFLAGS are
passed on. LATWE_CHECKED=1 builds with bounds checks and the address and undefined-behaviour
sanitizers.
"""

import filecmp
import hashlib
import os
import re
import shlex
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension
from setuptools.command.build_ext import build_ext
from setuptools.errors import CompileError

from . import compilers, targets

PACKAGE = Path("latwe")
# Cython's own code for memoryviews is most of a kernel's C file. It is compiled once, as this.
SHARED = "latwe.runtime._cython"
JOBS = min(os.cpu_count() or 1, 32)  # Windows refuses a pool of over 61 processes

CHECKED = os.environ.get("LATWE_CHECKED") == "1"
SANITIZE = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"] if CHECKED else []
# There is no -march: the instruction set is chosen at run time.
FLAGS = ["-DNDEBUG", "-Wall", "-Wno-unused-const-variable"]  # Cython leaves some docstrings unused
FLAGS += ["-O1", "-g"] if CHECKED else ["-O3", "-g0", "-fwrapv"]
# The proofs count every rounding, so the compiler may fuse or reorder nothing, whatever CFLAGS say.
EXACT_FLOATS = ["-fno-fast-math", "-ffp-contract=off", "-fno-math-errno"]
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": CHECKED,
    "initializedcheck": CHECKED,
    "wraparound": False,
    "cdivision": True,
    "auto_pickle": False,  # no kernel's object is sent to a worker, and the code for it is long
}


def extensions() -> list[Extension]:
    """The shared module, and one for each .pyx of the package."""
    sources = [Path(*SHARED.split(".")).with_suffix(".c"), *sorted(PACKAGE.rglob("*.pyx"))]
    return [Extension(".".join(x.with_suffix("").parts), [x.as_posix()]) for x in sources]


class Kernel:
    """One module in C, and the commands that build it."""

    def __init__(self, translated: Extension, compiler: list[str], target: targets.Target) -> None:
        self.name, source = translated.name, Path(translated.sources[0])
        self.place = Path(self.name.replace(".", "/") + target.suffix)
        self.binary = Path("build", targets.CROSS or "native", self.place)
        self.texts = _with_headers(source)
        folders = (PACKAGE, PACKAGE / "runtime/simd", self.place.parent)
        flags = [*FLAGS, *SANITIZE, *target.compile_flags, *(f"-I{x}" for x in folders)]
        if self.name == SHARED:  # it has no loop that matters, and this takes a third of the time
            flags.append("-O1")
        flags += [*_flags_in("CFLAGS"), *EXACT_FLOATS]
        linking = [*target.link_flags, *SANITIZE, *_flags_in("LDFLAGS")]
        compiled = str(self.binary.with_suffix(".o"))
        self.commands = [
            [*compiler, *flags, "-c", str(source), "-o", compiled],
            [*compiler, compiled, *linking, *([] if CHECKED else ["-g0"]), "-o", str(self.binary)],
        ]

    def effort(self) -> int:
        """A rough measure of the time to compile. A loop is unrolled for each instruction set."""
        return sum(len(x) * (50 if "_loop" in path.name else 1) for path, x in self.texts.items())

    def build(self) -> None:
        """Compile and link, unless the same commands have been run on the same sources."""
        # The compiler's own path is left out, since pip puts zig in a new folder each time.
        words = [[Path(command[0]).name, *command[1:]] for command in self.commands]
        digest = hashlib.sha256(repr((words, self.texts, sys.version)).encode()).digest()
        stamp = self.binary.with_suffix(".stamp")
        if self.binary.exists() and stamp.exists() and stamp.read_bytes() == digest:
            return
        self.binary.parent.mkdir(parents=True, exist_ok=True)
        stamp.unlink(missing_ok=True)
        for command in self.commands:
            if subprocess.run(command, stdin=subprocess.DEVNULL).returncode:
                raise CompileError(f"cannot build {self.name}: {shlex.join(command)} failed")
        stamp.write_bytes(digest)

    def copy_to(self, folder: Path) -> None:
        copy = folder / self.place
        if not (copy.exists() and filecmp.cmp(self.binary, copy, shallow=False)):
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.unlink(missing_ok=True)  # a running Python may have the old one mapped
            shutil.copy(self.binary, copy)


class BuildKernels(build_ext):
    """The build_ext command. It leaves a copy of each kernel in the checkout too.

    Python started in the checkout imports the source folder, not the installed package.
    With the copies, that import works after a plain `pip install .`.
    """

    def get_ext_filename(self, fullname: str) -> str:
        return os.path.join(*fullname.split(".")) + targets.chosen().suffix

    def run(self) -> None:
        target = targets.chosen()
        compiler = compilers.command(target)
        self.announce(f"compiling with {shlex.join(compiler)}", level=20)
        translated = cythonize(
            extensions(),
            build_dir="build/checked" if CHECKED else "build/cython",
            shared_utility_qualified_name=SHARED,
            nthreads=JOBS,
            compiler_directives=DIRECTIVES,
            force=self.force,
        )
        kernels = [Kernel(each, compiler, target) for each in translated]
        with ThreadPoolExecutor(JOBS) as pool:  # the longest first, so that all end together
            list(pool.map(Kernel.build, sorted(kernels, key=Kernel.effort, reverse=True)))
        for kernel in kernels:
            if not self.inplace:
                kernel.copy_to(Path(self.build_lib))
            if not targets.CROSS:
                kernel.copy_to(Path())
        if not targets.CROSS:
            _remove_others({kernel.place for kernel in kernels})


def _flags_in(variable: str) -> list[str]:
    """The flags in an environment variable. On Windows they would be meant for MSVC."""
    return [] if sys.platform == "win32" else shlex.split(os.environ.get(variable, ""))


def _with_headers(source: Path) -> dict[Path, bytes]:
    """The text of a C file, and of each header of ours that it names, directly or not."""
    headers = sorted(PACKAGE.rglob("*.h"))
    texts, waiting = {}, [source]
    while waiting:
        if (path := waiting.pop()) not in texts:
            texts[path] = path.read_bytes()
            names = set(re.findall(rb'["/<](\w+\.h)[">]', texts[path]))
            waiting += [header for header in headers if header.name.encode() in names]
    return texts


def _remove_others(places: set[Path]) -> None:
    """Delete the kernels of earlier builds that this Python might import in place of the new."""
    for path in PACKAGE.rglob("_*.*"):
        if "".join(path.suffixes) in EXTENSION_SUFFIXES and path not in places:
            path.unlink()
