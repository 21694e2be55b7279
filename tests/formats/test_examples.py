"""The files of tests/data/inputs and tests/data/tables, against their expected.json."""

import json

import pytest
from samples import DATA

from latwe import InputError, read_rule
from latwe.formats.shapes import read_dual_basis

pytestmark = pytest.mark.filterwarnings("error")

# Every other file must give its result, even where expected.json would take a refusal.
REFUSALS = {
    "table-needs-N.csv": "give N, one of 1021 and 2053",
    "null.json": '"null" is not an integer, so entry 1',
    "check-complex-beside-exact.csv": '"fft" or "exact" could be the values; name one',
    "multiplier-list-as-rule.json": "multipliers of 3 Korobov rules",
    "refinement-N-size-M.json": "the components exceed N=8, so M=1021 may be the size",
}


def cases(folder):
    expected = json.loads((DATA / folder / "expected.json").read_text(encoding="utf-8"))
    return [pytest.param(DATA / folder / name, case, id=name) for name, case in expected.items()]


@pytest.mark.parametrize(("path", "case"), cases("inputs"))
def test_the_files_that_users_bring(path, case):
    given = case["given"]
    if "refuse" in case:
        with pytest.raises(InputError, match=REFUSALS[path.name]):
            read_rule(path, **given)
    else:
        rule = read_dual_basis(path) if "dual_basis" in given else read_rule(path, **given)
        assert [[n, list(g)] for n, g in rule.generators] == case["generators"]


@pytest.mark.parametrize(("path", "case"), cases("tables"))
def test_tables_given_to_the_command(run, path, case):
    words = [path if word == "FILE" else word for word in case["command"].split()]
    status, out, err = run(*words, "--json")
    if path.name in REFUSALS:
        assert "or_say" in case and status == 2 and REFUSALS[path.name] in err
        return
    assert status == 0, err
    found = json.loads(out)
    found["best_degree"] = found.get("best", [{}])[0].get("degree")
    assert {key: found[key] for key in case["result"]} == case["result"]
