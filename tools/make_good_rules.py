"""Make the table of good rules in construction.md, and good-rules.json with their generators.

python tools/make_good_rules.py [SECONDS]
"""

import json
import math
import random
import sys
from pathlib import Path

import latwe

DEGREES = {
    4: (17, 19, 23, 29, 49, 99),
    5: (10, 11, 13, 19, 29, 99),
    6: (8, 9, 11, 15, 29, 99),
    **dict.fromkeys(range(7, 11), (5, 7, 9, 13, 29, 99)),
}
DATA = Path(__file__).with_name("good-rules.json")
PAGE = DATA.parents[1] / "docs/methods/construction.md"
MARK = "<!-- The rest of this page is written by make_good_rules.py. -->"


def cell(degree: int, rule: latwe.LatticeRule) -> str:
    density = (degree + 1) ** rule.s / math.factorial(rule.s) / rule.N
    return f"{degree}: {rule.N} ({density:.3f})"


def main() -> None:
    seconds = float(sys.argv[1]) if sys.argv[1:] else 2
    stored = json.loads(DATA.read_text()) if DATA.exists() else []
    known = {
        (entry["s"], entry["degree"]): latwe.LatticeRule.from_generators(entry["generators"])
        for entry in stored
    }
    entries, lines = [], ["", "| s | ρ: N (density) |" + " |" * 5, "|--:|" + "---|" * 6]
    for s, degrees in DEGREES.items():
        cells = []
        for degree in degrees:
            rule = latwe.construct(s, degree, time_limit=seconds, seed=random.getrandbits(32)).rule
            rule = min(known.get((s, degree), rule), rule, key=lambda each: each.N)
            entries.append({"s": s, "degree": degree, "generators": rule.generators})
            cells.append(cell(degree, rule))
        lines.append(f"| {s} | {' | '.join(cells)} |")
    DATA.write_text("[\n" + ",\n".join(map(json.dumps, entries)) + "\n]\n")
    text = PAGE.read_text(encoding="utf-8").partition(MARK)[0]
    PAGE.write_text(text + "\n".join([MARK, *lines, ""]), encoding="utf-8")


if __name__ == "__main__":
    main()
