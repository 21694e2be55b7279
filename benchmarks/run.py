"""Print the tables of docs/reference/performance.md.

    python benchmarks/run.py [SECTION ...]

It needs `pip install ".[benchmark]"` and a C compiler.
"""

import argparse
import os
import platform
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads spin

import cbc
import choice
import constructions
import corners
import costs
import degrees
import enumerators
import errors
import searches

import latwe
from latwe.runtime import machine

SECTIONS = {
    "enumerator": enumerators.speed,
    "boxes": enumerators.large_boxes,
    "first": enumerators.first_weights,
    "check": enumerators.checking,
    "rank": enumerators.high_rank,
    "auto": choice.auto,
    "growth": enumerators.growth,
    "corners": corners.speed,
    "error": errors.speed,
    "errors": errors.others,
    "cbc": cbc.speed,
    "embedded": cbc.embedded,
    "degree": degrees.speed,
    "reach": degrees.reach,
    "rules": degrees.large_rules,
    "verify": degrees.verifying,
    "fewest": constructions.for_degree,
    "highest": constructions.for_points,
    "optima": constructions.against_optima,
    "search": searches.speed,
    "cluster": searches.cluster,
    "costs": costs.measure,  # not a table of the manual, so it runs only by name
}


def processor() -> str:
    """The CPU's name, where the system tells it."""
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.partition(": ")[2] for line in lines if line.startswith("model name")]
    return names[0] if names else platform.machine()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(SECTIONS))
    chosen = parser.parse_args().sections or list(SECTIONS)[:-1]
    if unknown := set(chosen) - set(SECTIONS):
        parser.error(f"no section {unknown.pop()}; choose from {', '.join(SECTIONS)}")
    isa = machine.INSTRUCTION_SETS[machine.instruction_set()]
    print(
        f"latwe {latwe.__version__} ({isa}), Python {platform.python_version()}, "
        f"{processor()}, {machine.cores()} cores."
    )
    for name in chosen:
        SECTIONS[name]()


if __name__ == "__main__":
    main()
