"""The system and the Python that the kernels are built for.

That is this Python, unless LATWE_TARGET names a key of WHEELS and LATWE_TARGET_PYTHON the folder of
a Python of the same version for that system. LATWE_STABLE_ABI=1 or 0 chooses whether the kernels
keep to Python's stable ABI, so that one wheel serves every version from 3.11 on.
"""

import os
import platform
import sys
import sysconfig
from pathlib import Path
from typing import NamedTuple

from setuptools.errors import PlatformError

FREE_THREADED = bool(sysconfig.get_config_var("Py_GIL_DISABLED"))  # it has no stable ABI
STABLE_ABI = os.environ.get("LATWE_STABLE_ABI", "1") == "1" and not FREE_THREADED
OLDEST_PYTHON_TAG, OLDEST_PYTHON_HEX = "cp311", "0x030B0000"

# The platforms that have a wheel, by conda's names: the wheel's tag, and zig's target.
WHEELS = {
    "linux-64": ("manylinux_2_17_x86_64", "x86_64-linux-gnu.2.17"),
    "linux-aarch64": ("manylinux_2_17_aarch64", "aarch64-linux-gnu.2.17"),
    "win-64": ("win_amd64", "x86_64-windows-gnu"),
    "osx-64": ("macosx_11_0_x86_64", "x86_64-macos.11.0"),
    "osx-arm64": ("macosx_11_0_arm64", "aarch64-macos.11.0"),
}
CROSS = os.environ.get("LATWE_TARGET")


class Target(NamedTuple):
    """A system, and where its Python keeps what a kernel is built against."""

    tag: str | None  # of the wheel; None leaves it to setuptools
    triple: str  # zig's name for the system
    includes: list[Path]
    prefix: Path

    @property
    def is_windows(self) -> bool:
        return "windows" in self.triple

    @property
    def is_macos(self) -> bool:
        return "macos" in self.triple

    @property
    def suffix(self) -> str:
        """The ending of a kernel's file."""
        if STABLE_ABI or CROSS:  # every Python tries the plain ending last
            return ".pyd" if self.is_windows else ".abi3.so" if STABLE_ABI else ".so"
        return str(sysconfig.get_config_var("EXT_SUFFIX"))

    @property
    def compile_flags(self) -> list[str]:
        flags = [f"-I{folder}" for folder in self.includes]
        if STABLE_ABI:
            flags.append(f"-DPy_LIMITED_API={OLDEST_PYTHON_HEX}")
        if not self.is_windows:
            return [*flags, "-fPIC"]
        # Windows' pyconfig.h leaves the first to MSVC, and the second to the build.
        return [*flags, "-DMS_WIN64", *(["-DPy_GIL_DISABLED=1"] if FREE_THREADED else [])]

    @property
    def link_flags(self) -> list[str]:
        if self.is_windows:
            minor = "" if STABLE_ABI else f"{sys.version_info.minor}{'t' * FREE_THREADED}"
            return ["-shared", str(self.prefix / "libs" / f"python3{minor}.lib")]
        # Python's own symbols are found when the kernel is loaded.
        return ["-shared", *(["-undefined", "dynamic_lookup"] if self.is_macos else ["-lm"])]


def chosen() -> Target:
    """The target of this build."""
    if not CROSS:
        return _native()
    if CROSS not in WHEELS or "LATWE_TARGET_PYTHON" not in os.environ:
        raise PlatformError(
            f"LATWE_TARGET={CROSS} must be one of {', '.join(WHEELS)}, with LATWE_TARGET_PYTHON "
            "set too; tools/build_wheels.py sets both"
        )
    prefix = Path(os.environ["LATWE_TARGET_PYTHON"])
    folder = "include" if CROSS == "win-64" else f"include/python{sysconfig.get_python_version()}"
    return Target(*WHEELS[CROSS], [prefix / folder], prefix)


def _native() -> Target:
    tag, triple = None, "native"
    if sys.platform == "win32":  # platform.machine() would name the CPU under an emulated Python
        triple = f"{'aarch64' if 'arm64' in sysconfig.get_platform() else 'x86_64'}-windows-gnu"
    elif sys.platform == "darwin":  # even a universal Python gets kernels for one CPU, so say so
        tag, triple = WHEELS["osx-arm64" if platform.machine() == "arm64" else "osx-64"]
    elif sys.platform == "linux" and platform.machine() in ("x86_64", "aarch64"):
        # With a named target, zig brings the C library's headers, which the machine may lack.
        libc = "gnu.2.17" if platform.libc_ver()[0] == "glibc" else "musl"
        triple = f"{platform.machine()}-linux-{libc}"
    includes = dict.fromkeys(Path(sysconfig.get_path(name)) for name in ("include", "platinclude"))
    return Target(tag, triple, list(includes), Path(sys.base_prefix))
