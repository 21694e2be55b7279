"""Choose the C compiler: gcc or clang if the machine has one, and otherwise zig's clang.

zig comes from the ziglang package, so the build needs nothing but Python. CC names the compiler to
try, and CC=ziglang goes straight to zig.
"""

import importlib.util
import os
import platform
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

from setuptools.errors import PlatformError

from . import targets

ZIGLANG = "ziglang>=0.17,<0.18"  # zig's command line changes between minor versions

# What the kernels ask of a compiler and its C library.
PROBE = """
#include <fenv.h>
#if !defined(__clang__) && __GNUC__ < 8
#error
#endif
typedef double pair __attribute__((vector_size(16)));
pair square(pair x) { return x * x; }
int main(int count, char **words) { return (unsigned __int128)count / fegetround() > 1; }
"""


def command(target: targets.Target) -> list[str]:
    """The words that start the compiler for this target."""
    if sys.maxsize < 2**32:
        raise PlatformError("latwe needs a 64-bit Python, and this one has 32 bits")
    if not any((folder / "Python.h").exists() for folder in target.includes):
        raise PlatformError(
            f"Python's headers are not in {target.includes[0]}; on Linux, install the package "
            "python3-dev or python3-devel"
        )
    if words := installed():
        return words
    if os.environ.get("CC", "ziglang") not in ("", "ziglang"):
        print(f"CC={os.environ['CC']} cannot build latwe, so zig is used", file=sys.stderr)
    return _zig(target)


def installed() -> list[str] | None:
    """The machine's own compiler, if it has one that will do."""
    named = os.environ.get("CC")
    # MSVC lacks vector extensions and 128-bit integers, and MinGW's gcc misaligns the AVX
    # vectors that it keeps on the stack. So Windows always takes zig.
    if sys.platform == "win32" or named == "ziglang" or (targets.CROSS and not named):
        return None
    for name in [named] if named else [sysconfig.get_config_var("CC"), "cc", "gcc", "clang"]:
        words = shlex.split(name or "")
        path = shutil.which(words[0]) if words else None
        if path and sys.platform == "darwin":
            # Without Apple's tools, its compilers are stubs that open a window to offer them.
            if path.startswith("/usr/bin/") and not _succeeds(["/usr/bin/xcode-select", "-p"]):
                continue
            words += ["-arch", platform.machine(), "-mmacosx-version-min=11.0"]
        if path and _builds_the_probe(words):
            return words
    return None


def _builds_the_probe(compiler: list[str]) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "probe.c")
        source.write_text(PROBE, encoding="ascii")
        return _succeeds([*compiler, str(source), "-o", str(source.with_suffix("")), "-lm"])


def _succeeds(words: list[str]) -> bool:
    try:
        return subprocess.run(words, stdin=subprocess.DEVNULL, capture_output=True).returncode == 0
    except OSError:
        return False


def _zig(target: targets.Target) -> list[str]:
    package = importlib.util.find_spec("ziglang")
    if package is None or package.origin is None:
        raise PlatformError(
            f'there is no C compiler here that can build latwe; run `pip install "{ZIGLANG}"`, '
            "or build with `pip install .`, which fetches it"
        )
    os.environ.setdefault("ZIG_GLOBAL_CACHE_DIR", os.path.abspath("build/zig"))
    zig = Path(package.origin).with_name("zig.exe" if sys.platform == "win32" else "zig")
    # Left alone, zig would build for this very CPU, and check for undefined behaviour at -O0.
    words = [str(zig), "cc", "-target", target.triple, "-mcpu=baseline", "-fno-sanitize=undefined"]
    words.append("-s")  # or the debugging data of its runtime would add a megabyte to a kernel
    if "linux" in target.triple:  # Debian's pyconfig.h includes another from /usr/include
        words += ["-idirafter", str(target.includes[0].parent)]
    return words
