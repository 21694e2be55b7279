"""Compute the table of optimal rules.

    python tools/make_optimal_rules.py [--fresh] [--threads T]

It searches for the entries that optimal-rules.json lacks, or for all of them with --fresh, and
rewrites that file and the table in optimal-rules.md.
"""

import argparse
import json
import tempfile
import time
from pathlib import Path

import latwe
from latwe.construction.bounds import least_points
from latwe.construction.goals import Fewest
from latwe.optimal import checkpoint, space

DEGREES = {3: [*range(1, 50), *range(51, 60, 2)], 4: range(1, 17), 5: range(1, 10), 6: range(1, 8)}
DATA = Path(__file__).with_name("optimal-rules.json")
PAGE = DATA.parents[1] / "docs/methods/optimal-rules.md"
MARK = "<!-- The rest of this page is written by make_optimal_rules.py. -->"


def compute(s: int, degree: int, threads: int | None) -> dict:
    """One entry: the best rule of any rank, and the best of rank 1."""
    started = time.process_time()
    best = cyclic = latwe.search(s, degree, threads=threads)
    if best.rule.rank > 1:  # every smaller N is ruled out for rank 1 too, so resume from here
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "state.json")
            state = checkpoint.State(Fewest(s, degree, 1), space.Unit(best.rule.N))
            checkpoint.save(path, state)
            cyclic = latwe.search(s, degree, max_rank=1, threads=threads, checkpoint=path)
    assert best.optimal and cyclic.optimal
    return {
        "s": s,
        "degree": degree,
        "any_rank": best.rule.generators,
        "rank_1": cyclic.rule.generators,
        "seconds": round(time.process_time() - started, 1),
    }


def table(entries: list[dict]) -> str:
    """The entries in Markdown, one table for each dimension."""
    lines = []
    for entry in entries:
        if entry["degree"] == 1:
            lines += ["", f"### s = {entry['s']}", ""]
            lines += ["| ρ | Rank 1: N | g | Any rank: N | Generators, where N is less | Seconds |"]
            lines += ["|--:|--:|---|--:|---|--:|"]
        cyclic, best = (latwe.LatticeRule.from_generators(entry[k]) for k in ("rank_1", "any_rank"))
        pairs = [f"{n}:{','.join(map(str, g))}" for n, g in best.generators if best.N < cyclic.N]
        g = ",".join(map(str, cyclic.g))
        row = (entry["degree"], cyclic.N, g, best.N, " ".join(pairs), entry["seconds"])
        lines.append(f"| {' | '.join(map(str, row))} |")
    return "\n".join(lines) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fresh", action="store_true")
    parser.add_argument("--threads", type=int)
    arguments = parser.parse_args()
    known = [] if arguments.fresh or not DATA.exists() else json.loads(DATA.read_text())
    entries = {(entry["s"], entry["degree"]): entry for entry in known}
    wanted = [(s, degree) for s, degrees in DEGREES.items() for degree in degrees]
    for key in sorted(wanted, key=lambda key: least_points(*key) ** (key[0] - 1)):
        if key not in entries:
            entries[key] = compute(*key, arguments.threads)
            print(entries[key], flush=True)
            rows = ",\n".join(json.dumps(entries[key]) for key in sorted(entries))
            DATA.write_text(f"[\n{rows}\n]\n")
    text = PAGE.read_text(encoding="utf-8").partition(MARK)[0]
    ordered = [entries[key] for key in sorted(entries)]
    PAGE.write_text(f"{text}{MARK}\n{table(ordered)}", encoding="utf-8")


if __name__ == "__main__":
    main()
