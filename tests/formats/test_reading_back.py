"""What the command prints reads back, or is refused as a result that holds something else."""

import json

import pytest

from latwe import InputError, LatticeRule, read_rule
from latwe.formats.shapes import read_dual_basis, read_values
from latwe.formats.vectors import read, read_candidates

pytestmark = pytest.mark.filterwarnings("error")

GIVEN = "-N 38 -g 1,7,11"
FORMS = pytest.mark.parametrize("form", [[], ["--json"]], ids=["text", "json"])


@FORMS
@pytest.mark.parametrize(
    "command",
    [
        "search -s 3 --degree 5",
        f"certify {GIVEN}",
        f"points {GIVEN}",
        f"points {GIVEN} --integers",
        "screen -N 38 -s 3 --range 7:7",
    ],
)
def test_a_printed_rule_reads_back(run, file, command, form):
    assert read_rule(file(run(*command.split(), *form)[1])) == LatticeRule(38, [1, 7, 11])


def test_the_least_N_of_a_printed_rule_is_not_its_N(file):
    path = file("N = 64, s = 3, embedded from N = 16: P_2 = 9.3e-2\n  -N 64 -g 1,19,29\n")
    rule, entry = read(path, None, None)
    assert (rule, entry.least_N) == (LatticeRule(64, [1, 19, 29]), 16)


def test_a_printed_rule_of_rank_2_and_a_printed_basis(run, file):
    rule = read_rule(file(run("search", "-s", 4, "--degree", 4)[1]))
    assert (rule.N, rule.rank) == (45, 2)
    path = file(run("certify", *GIVEN.split())[1])
    assert read_dual_basis(path) == LatticeRule(38, [1, 7, 11])


@FORMS
def test_printed_counts_read_back(run, file, form):
    path = file(run("enumerator", *GIVEN.split(), "--max-weight", 9, *form)[1])
    assert read_values(path, wanted=10) == [1, 0, 0, 0, 0, 0, 14, 0, 12, 0]


@FORMS
@pytest.mark.parametrize(
    "command",
    [
        f"degree {GIVEN}",
        f"enumerator {GIVEN} -d 4",
        f"enumerator {GIVEN} --lee",
        "enumerator -N 5 -g 1,2 --rational",
        f"check {GIVEN} -d 4",
        f"profile {GIVEN}",
        "profile -N 64 -g 1,7,11 --embedded",
        f"aliases {GIVEN}",
        "aliases -N 64 -g 1,19",
        f"error {GIVEN}",
        f"error {GIVEN} --by-dimension",
    ],
)
def test_a_result_is_not_taken_for_a_rule(run, file, command, form):
    path = file(run(*command.split(), *form)[1])
    for use in (
        lambda x: read_rule(x, N=38),
        lambda x: read_candidates(x, 38, 3),
        read_dual_basis,
    ):
        with pytest.raises(InputError, match="a result of latwe"):
            use(path)


@FORMS
def test_screened_vectors_read_back(run, file, form):
    out = run("screen", file("1 2 3\n1 7 11\n"), "-N", 38, "-s", 3, *form)[1]
    assert read_candidates(file(out), 38, 3) == [[1, 7, 11], [1, 2, 3]]
    if form:
        assert json.loads(out)["best"][0] == {"g": [1, 7, 11], "degree": 5}
