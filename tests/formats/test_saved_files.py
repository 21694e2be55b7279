"""Files as people save them, in many layouts, against the rule or the counts that each holds.

Each line of saved-files.jsonl has a use and a file, and a result, a warning, both, or a refusal.
A warning with no result marks a file that is misread, which must not happen in silence.
"""

import json
import warnings

import pytest
from samples import DATA

from latwe import InputError, read_rule
from latwe.formats.reals import read_errors, read_weights
from latwe.formats.shapes import read_dual_basis, read_values
from latwe.formats.vectors import read_candidates

CASES = (DATA / "saved-files.jsonl").read_text(encoding="utf-8").splitlines()
COUNTS = [1, 0, 0, 0, 0, 0, 14, 0, 0, 0, 0, 0, 2]  # of N = 38 and g = (1, 7, 11), for d = 4


def spelled(numbers):
    return ",".join(map(str, numbers)) if isinstance(numbers, list | tuple) else str(numbers)


def read(path, use):
    """The words of a result: a rule as N:g, the candidates, or whether the counts are right."""
    kind, *options = use.split()
    if kind == "check":
        values = [complex(*x) if isinstance(x, tuple) else x for x in read_values(path, wanted=13)]
        is_right = all(abs(x - count) < 0.5 for x, count in zip(values, COUNTS, strict=True))
        return ["ok" if is_right else "bad"]
    given = {name[1:]: int(x) for name, x in zip(options[::2], options[1::2], strict=True)}
    if kind == "screen":
        return list(map(spelled, read_candidates(path, **given)))
    rule = read_rule(path, **given)
    return [f"{rule.N}:{spelled(rule.g)}"]


@pytest.mark.parametrize("case", list(map(json.loads, CASES)), ids=range(1, len(CASES) + 1))
def test_a_saved_file(tmp_path, case):
    (path := tmp_path / "t.txt").write_text(case["file"], encoding="utf-8")
    if "refusal" in case:
        with pytest.raises(InputError, match=case["refusal"]):
            read(path, case["use"])
        return
    with warnings.catch_warnings(record=True, action="always") as caught:
        found = read(path, case["use"])
    told = " ".join(str(warning.message) for warning in caught)
    assert case["warning"] in told if "warning" in case else not told
    if "result" in case:
        assert sorted(found) == sorted(case["result"].split())


@pytest.mark.parametrize("form", [[], ["--json"]], ids=["text", "json"])
@pytest.mark.parametrize(
    ("command", "holds"),
    [
        ("search -s 3 --degree 5", [read_rule]),
        ("screen -N 38 -s 3 --top 1", [read_rule]),
        ("certify -N 38 -g 1,7,11", [read_rule, read_dual_basis]),
        ("cbc -N 37 -s 3 --weights 1", [read_rule, read_errors]),
        ("cbc -N 64 -s 3 --weights 1 --embedded-from 16", [read_rule, read_errors]),
    ],
)
def test_a_printed_rule_serves_only_for_what_it_holds(run, tmp_path, command, holds, form):
    (path := tmp_path / "t.txt").write_text(run(*command.split(), *form)[1], encoding="utf-8")
    for use in (read_rule, read_values, read_dual_basis, read_weights, read_errors):
        if use in holds:
            assert use(path)
        else:
            with pytest.raises(InputError, match="a result of latwe"):
                use(path)
    if read_errors in holds:
        assert run("error", path, "--values", path)[0] == 0
