"""Compute the table of optimal rules.

    python docs/make_optimal_rules.py [--fresh] [--threads T]

It searches for the entries that optimal-rules.json lacks, or for all of them with --fresh, and
rewrites that file and the table in optimal-rules.md.
"""

import argparse
import json
import tempfile
import time
from pathlib import Path

import latwe
from latwe.optimal import checkpoint, space

HIGHEST_DEGREE = {2: 30, 3: 39, 4: 16, 5: 9, 6: 7}
DATA = Path(__file__).with_name("optimal-rules.json")
PAGE = DATA.with_suffix(".md")
MARK = "<!-- The rest of this page is written by make_optimal_rules.py. -->"


def compute(s: int, degree: int, threads: int | None) -> dict:
    """One entry: the best rule of any rank, and the best of rank 1."""
    started = time.monotonic()
    best = cyclic = latwe.search(s, degree, threads=threads)
    if best.rule.rank > 1:  # every smaller N is ruled out for rank 1 too, so resume from here
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "state.json")
            state = checkpoint.State(space.Goal(s, degree, 1), space.Unit(best.rule.N))
            checkpoint.save(path, state)
            cyclic = latwe.search(s, degree, max_rank=1, threads=threads, checkpoint=path)
    assert best.optimal and cyclic.optimal
    return {
        "s": s,
        "degree": degree,
        "any_rank": best.rule.generators,
        "rank_1": cyclic.rule.generators,
        "seconds": round(time.monotonic() - started, 1),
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
    wanted = [(s, degree) for s, top in HIGHEST_DEGREE.items() for degree in range(1, top + 1)]
    for key in sorted(wanted, key=lambda key: space.least_points(*key) ** (key[0] - 1)):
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
