"""Build the wheels for Linux, Windows and macOS, all on one machine, with zig as the compiler.

    pip install ".[wheels]"
    python tools/build_wheels.py                 # all five, into dist/
    python tools/build_wheels.py win-64 osx-arm64

micromamba fetches the headers of each system's Python, once. auditwheel then confirms that a Linux
wheel needs no newer C library than its tag says, and abi3audit that it keeps to the stable ABI.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT))

from build_system.targets import OLDEST_PYTHON_TAG, STABLE_ABI, WHEELS  # noqa: E402

CACHE = Path(os.environ.get("LATWE_CACHE") or Path.home() / ".cache/latwe")


def run(*words: object, **keywords: object) -> str:
    """The output of a command, which is shown only if the command fails."""
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, **keywords)
    if done.returncode:
        sys.exit(f"{done.stdout}{done.stderr}\n{' '.join(map(str, words))} failed")
    return done.stdout


def python_of(platform: str) -> Path:
    """A folder with the headers, and on Windows the libraries, of this version of Python."""
    version = sysconfig.get_python_version()
    prefix = CACHE / f"headers-{platform}-{version}"
    if not (prefix / "complete").exists():
        if not shutil.which("micromamba"):
            sys.exit("the headers of other systems' Pythons come from micromamba; install it")
        shutil.rmtree(prefix, ignore_errors=True)
        options = ["--yes", "--no-deps", "--override-channels", "--channel", "conda-forge"]
        place = ["--prefix", prefix, "--platform", platform]
        run("micromamba", "create", *options, *place, f"python={version}")
        (prefix / "complete").touch()
    return prefix


def build(platform: str, folder: Path) -> Path:
    """Build one wheel into a folder that has no other."""
    settings = {
        "CC": "ziglang",
        "LATWE_TARGET": platform,
        "LATWE_TARGET_PYTHON": str(python_of(platform)),
        "ZIG_GLOBAL_CACHE_DIR": str(CACHE / "zig"),
    }
    command = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", folder]
    run(*command, ROOT, env=os.environ | settings)
    (wheel,) = folder.glob("*.whl")
    return wheel


def audit(wheel: Path, tag: str) -> None:
    """Stop unless the kernels in a wheel keep the promises of its name."""
    if tag.startswith("manylinux"):
        found = json.loads(run(sys.executable, "-m", "auditwheel", "show", "--json", wheel))
        if glibc(found["overall_tag"]) > glibc(tag) or found["external_libs"]:
            sys.exit(f"{wheel.name} does not meet its tag: {found}")
    if STABLE_ABI:
        oldest = f"3.{OLDEST_PYTHON_TAG.removeprefix('cp3')}"
        run(sys.executable, "-m", "abi3audit", "--strict", "--assume-minimum-abi3", oldest, wheel)


def glibc(tag: str) -> float:
    """The minor version of the C library that a tag asks for."""
    return int(tag.split("_")[2]) if tag.startswith("manylinux_2_") else float("inf")


def main() -> None:
    parser = argparse.ArgumentParser(description="Build wheels of latwe.")
    parser.add_argument("platforms", nargs="*", help=f"of {', '.join(WHEELS)}; the default is all")
    parser.add_argument("--outdir", type=Path, default=ROOT / "dist")
    arguments = parser.parse_args()
    if unknown := set(arguments.platforms) - set(WHEELS):
        parser.error(f"there is no platform {min(unknown)}; choose from {', '.join(WHEELS)}")
    arguments.outdir.mkdir(parents=True, exist_ok=True)
    for platform in arguments.platforms or WHEELS:
        with tempfile.TemporaryDirectory() as folder:
            wheel = build(platform, Path(folder))
            audit(wheel, WHEELS[platform][0])
            print(shutil.move(wheel, arguments.outdir / wheel.name), flush=True)


if __name__ == "__main__":
    main()
