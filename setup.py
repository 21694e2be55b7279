"""Build the Cython kernels. The rest of the packaging is in pyproject.toml.

LATWE_CHECKED=1 builds with bounds checks and the address and undefined-behaviour sanitizers.
"""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

SIMD = Path("latwe/runtime/simd")
HEADERS = sorted(map(str, Path("latwe").rglob("*.h")))
CHECKED = os.environ.get("LATWE_CHECKED") == "1"
SANITIZE = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"] if CHECKED else []
# The proofs in simd/ count every rounding, so the compiler may fuse nothing by itself.
# There is no -march: the instruction set is chosen at run time.
FLAGS = ["-ffp-contract=off", "-fno-math-errno"]
FLAGS += ["-O1", "-g", "-fno-wrapv"] if CHECKED else ["-O3", "-g0"]


class BuildBesideSources(build_ext):
    """Leave a copy of each kernel in the checkout too.

    Python started in the checkout imports the source folder, not the installed package.
    With the copies, that import works after a plain `pip install .`.
    """

    def run(self) -> None:
        self.parallel = self.parallel or os.cpu_count()
        super().run()
        if not self.inplace:
            self.copy_extensions_to_source()


def extension(source: Path) -> Extension:
    return Extension(
        ".".join(source.with_suffix("").parts),
        [str(source)],
        include_dirs=["latwe", str(SIMD), str(source.parent)],
        depends=HEADERS if source.suffix == ".pyx" else [],
        extra_compile_args=FLAGS + SANITIZE,
        extra_link_args=SANITIZE,
    )


if __name__ == "__main__":  # where processes are spawned, those of cythonize import this file
    # Cython's own code for memoryviews is most of a kernel's C file. It is compiled once, as this.
    shared = extension(Path("latwe/runtime/_cython.c"))
    setup(
        cmdclass={"build_ext": BuildBesideSources},
        ext_modules=cythonize(
            [shared, *map(extension, sorted(Path("latwe").rglob("*.pyx")))],
            build_dir="build/checked" if CHECKED else "build/cython",
            shared_utility_qualified_name=shared.name,
            nthreads=os.cpu_count(),
            compiler_directives={
                "language_level": 3,
                "boundscheck": CHECKED,
                "initializedcheck": CHECKED,
                "wraparound": False,
                "cdivision": True,
            },
        ),
    )
