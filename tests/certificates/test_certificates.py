import ast
import json
import os
import re
import shutil
import subprocess
import sys
import warnings
from pathlib import Path

import brute
import pytest
from hypothesis import given
from hypothesis import strategies as st
from samples import DATA, generators, random_rule, rule_of

import latwe
from latwe import CertificateError, InputError, LatticeRule, LimitError, certify, verify
from latwe.certificates import verifier

RANDU = LatticeRule(2**31, [1, 65539, 393225])
# Format version 1, as released. It must verify in every later release.
RELEASED = (
    '{"version": 1, "generators": [[2147483648, [1, 65539, 393225]]], "degree": 15, '
    '"witness": [9, -6, 1], "basis": [[9, -6, 1], [4720, 7777, 4165], [-6388, -6662, 17494]]}'
)
BASIS = json.loads(RELEASED)["basis"]


def changed(text=RELEASED, **fields):
    return json.dumps(json.loads(text) | fields)


@given(generators(max_s=5, max_N=400), st.booleans())
def test_the_true_degree_verifies_and_the_next_does_not(pairs, with_basis):
    text, true = certify(rule_of(pairs)).to_json(), brute.degree(pairs)
    text = changed(text, generators=pairs, **({} if with_basis else {"basis": None}))
    assert verify(text, rule=rule_of(pairs)) == true
    shells = (brute.shell(len(pairs[0][1]), a) for a in range(true + 2, 2 * true + 3))
    longer = next(k for shell in shells for k in shell if brute.is_dual(pairs, k))
    with pytest.raises(CertificateError, match="the degree is lower"):
        verify(changed(text, witness=longer, degree=sum(map(abs, longer)) - 1))


@given(generators(max_rank=4))
def test_the_index_is_the_number_of_points(pairs):
    reduced = [(n, [x % n for x in g]) for n, g in pairs]
    assert verifier.index(reduced, verifier.Budget(1e9)) == LatticeRule.from_generators(pairs).N


def test_the_released_format():
    assert verify(RELEASED, rule=RANDU) == verify(changed(basis=None)) == 15
    assert verify(RELEASED.encode("utf-16")) == verify("\ufeff" + RELEASED) == 15


def test_certificates_that_the_first_release_wrote():
    """With a basis and without, at rank 1 and at rank 2."""
    lines = (DATA / "certificates-v1.jsonl").read_text("ascii").splitlines()
    stored = [json.loads(line) for line in lines]
    assert len({("basis" in each, len(each["generators"])) for each in stored}) == 4
    assert [verify(line) for line in lines] == [each["degree"] for each in stored]


@given(generators(max_s=4, max_rank=4))
def test_odd_weights_are_skipped_only_if_none_is_dual(pairs):
    if verifier.radius_for(pairs, 7) == 6:
        shells = (brute.shell(len(pairs[0][1]), a) for a in (1, 3, 5, 7))
        assert not any(brute.is_dual(pairs, k) for shell in shells for k in shell)


@pytest.mark.parametrize(
    ("rule", "radius"),
    [
        ([(8, [1, 2, 3]), (2, [0, 1, 0])], 6),
        ([(4, [1, 1, 0]), (6, [0, 3, 1]), (2, [0, 1, 0])], 6),
        ([(8, [1, 2, 3]), (3, [0, 1, 0])], 7),
        ([(8, [1, 2, 3]), (2, [0, 1, 1])], 7),
    ],
)
def test_several_generators_can_make_every_weight_even(rule, radius):
    assert verifier.radius_for(rule, 7) == radius


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"witness": [18, -12, 2], "degree": 31}, "the degree is lower"),
        ({"witness": [18, -12, 2], "degree": 31, "basis": None}, "the degree is lower"),
        ({"witness": [2**31, 0, 0], "degree": 2**31 - 1, "basis": None}, "too few points"),
        ({"witness": [0, 0, 0]}, "weight 0"),
        ({"witness": [0, 0, 0], "degree": -1}, "at least 0"),
        ({"witness": [9, 6, 1]}, "not a dual vector"),
        ({"degree": 14}, "weight 16"),
        (
            {"witness": [18, -12, 2], "degree": 31, "basis": [[18, -12, 2], *BASIS[1:]]},
            "only a part",
        ),
        ({"basis": [BASIS[0], BASIS[0], BASIS[2]]}, "singular"),
        ({"basis": [[2**31, 0, 0], [0, 1, 0], [0, 0, 1]]}, "row of the basis"),
        ({"basis": BASIS[:2]}, "3 rows"),
        ({"generators": [[2**31, [1, 65539, 393227]]]}, "not a dual vector"),
        ({"generators": [[2**30, [1, 65539, 393225]]]}, "only a part"),
        ({"generators": [[0, [1, 2, 3]]]}, "generators must be"),
        ({"generators": [[True, [1, 2, 3]]]}, "generators must be"),
        ({"generators": []}, "generators must be"),
        ({"witness": [9, -6]}, "as long as the witness"),
        ({"witness": [9.0, -6, 1]}, "list of integers"),
        ({"witness": [9, -6, True]}, "list of integers"),
        ({"degree": "15"}, "degree must be an integer"),
        ({"degree": 15.0}, "degree must be an integer"),
        ({"version": 2}, "version"),
        ({"version": True}, "version"),
    ],
)
def test_forgeries(fields, cause):
    with pytest.raises(CertificateError, match=cause):
        verify(changed(**fields))


@pytest.mark.parametrize(
    "text", ["", "[]", "null", RELEASED[:-9], b"\xff\xfe{", RELEASED[:-1] + ', "degree": 15}']
)
def test_text_that_is_no_certificate(text):
    with pytest.raises(CertificateError):
        verify(text)


def test_a_certificate_of_another_rule():
    with pytest.raises(CertificateError, match="another rule"):
        verify(RELEASED, rule=LatticeRule(2**31, [1, 65539]))


def test_bad_arguments():
    for call in (lambda: verify(json.loads(RELEASED)), lambda: verify(RELEASED, max_work=0)):
        with pytest.raises(InputError):
            call()


@pytest.mark.parametrize(
    "text", ["[" * 10**5, '{"degree": ' + "9" * 10**5 + "}"], ids=["deep", "long"]
)
def test_limits_of_the_text(text):
    with pytest.raises(LimitError, match="would fit"):
        verify(text)


@pytest.mark.parametrize(("N", "s"), [(2**32, 16), (2**24, 80)])
def test_the_work_limit_can_be_raised(N, s):
    certificate = certify(random_rule(N, s))
    with pytest.raises(LimitError, match="max_work"):
        verify(certificate.to_json(), max_work=10**4)
    assert verify(certificate.to_json(), max_work=10**9) == certificate.degree


def test_a_refusal_names_a_limit_that_is_about_enough():
    certificate = certify(random_rule(2**61, 17))
    with pytest.raises(LimitError, match="about") as refusal:
        verify(certificate.to_json(), max_work=10**5)
    steps = float(re.search(r"about (\S+) steps", str(refusal.value))[1])
    assert verify(certificate.to_json(), max_work=2 * steps) == certificate.degree
    with pytest.raises(LimitError, match="takes over"):
        verify(certificate.to_json(), max_work=0.4 * steps)


@pytest.mark.parametrize(
    ("N", "s"), [(2**32, 16), (2**64, 12), (2**128, 10), (2**24, 300), (2**20000, 2)], ids=range(5)
)
def test_real_sizes_verify_under_the_default_limit(N, s):
    rule = random_rule(N, s)
    assert verify(certify(rule).to_json(), rule=rule) == latwe.degree(rule)


@pytest.mark.parametrize(("N", "s"), [(2**61, 20), (2**36, 48)], ids=["basis", "ball"])
def test_progress_rises_to_its_total(N, s):
    calls = []
    verify(certify(random_rule(N, s)).to_json(), progress=lambda *call: calls.append(call))
    done, totals = zip(*calls, strict=True)
    assert len(calls) > 10 and list(done) == sorted(set(done)) and set(totals) == {done[-1]}
    assert done[0] < 0.2 * done[-1] and done[-2] > 0.6 * done[-1]
    with pytest.raises(InputError, match="progress"):
        verify(RELEASED, progress="yes")


def test_a_proof_past_the_float_range_is_refused():
    rule = [[10**700, [1, 10**350]]]
    text = changed(generators=rule, degree=10**350 - 1, witness=[0, 10**350], basis=None)
    with pytest.raises(LimitError):
        verify(text, max_work=float("inf"))


def code(p, s, t):
    """Generators of degree at least 2t, for a prime p above 2s and 2t."""
    return [(p, [pow(a, e, p) for a in range(1, s + 1)]) for e in range(1, 2 * t, 2)]


@pytest.mark.parametrize("doubled", [False, True])
@pytest.mark.parametrize(("p", "s", "t"), [(211, 100, 2), (101, 50, 3), (29, 14, 5)])
def test_codes_verify(p, s, t, doubled):
    rule = LatticeRule.from_generators(code(p, s, t) + [(2, [1] * s)] * doubled)
    assert verify(certify(rule).to_json(), rule=rule) == 2 * t + doubled


def test_the_code_in_a_thousand_dimensions_is_within_the_default_limit():
    rule = [*code(2003, 1000, 2), (2, [1] * 1000)]
    assert verifier.ball_work(rule, verifier.radius_for(rule, 5)) < verifier.MAX_WORK


@given(generators(max_s=5, max_N=400))
def test_the_ball_spends_no_more_than_its_estimate(pairs):
    radius = brute.degree(pairs)
    verifier.by_ball(pairs, radius, verifier.Budget(verifier.ball_work(pairs, radius) + 1e-6))


def test_a_table_past_the_memory_is_refused():
    with pytest.raises(verifier.TooLarge, match="GiB"):
        verifier.by_ball(code(211, 100, 2), 4, verifier.Budget(1e9, 10**6))


@pytest.mark.parametrize(("N", "s"), [(2**64, 28), (2**48, 32), (2**40, 32), (2**32, 16)])
def test_hard_rules_get_no_warning(N, s):
    with warnings.catch_warnings(action="error"):
        certify(random_rule(N, s))


@pytest.mark.parametrize(
    ("N", "s"), [(2**61, 20), (2**36, 48), (2**8000, 8)], ids=["basis", "ball", "long"]
)
def test_the_limit_that_a_warning_names_will_do(monkeypatch, N, s):
    monkeypatch.setattr(verifier, "MAX_WORK", 10**5)
    with pytest.warns(UserWarning, match="--max-work") as caught:
        certificate = certify(random_rule(N, s))
    assert caught[0].filename == __file__
    enough = float(re.search(r"--max-work (\S+) will do", str(caught[0].message))[1])
    assert verify(certificate.to_json(), max_work=enough) == certificate.degree
    with pytest.raises(LimitError):
        verify(certificate.to_json(), max_work=enough / 20)


def test_a_low_degree_in_many_dimensions_gets_no_basis():
    """The ball takes a second here, and a sample of the tree gives over 10^11 steps."""
    assert "basis" not in json.loads(certify(random_rule(2**40, 100)).to_json())


def test_the_kuo_vector(kuo):
    assert verify(certify(latwe.read_rule(kuo, s=10)).to_json()) == 7
    assert verify(certify(latwe.read_rule(kuo)).to_json()) == 3


def test_the_verifier_imports_only_the_standard_library():
    nodes = list(ast.walk(ast.parse(Path(verifier.__file__).read_text(encoding="utf-8"))))
    names = {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    names |= {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    assert names <= sys.stdlib_module_names


@pytest.mark.parametrize(
    ("text", "options", "status"),
    [(RELEASED, [], 0), (changed(degree=16), [], 1), (RELEASED, ["--max-work", "5"], 3)],
)
def test_the_verifier_runs_alone(tmp_path, text, options, status):
    alone = [sys.executable, "-I", "-S", shutil.copy(verifier.__file__, tmp_path), "-", *options]
    done = subprocess.run(alone, input=text, capture_output=True, text=True, cwd=tmp_path)
    assert done.returncode == status
    assert ("degree exactly 15" in done.stdout) == (status == 0)
    assert "Traceback" not in done.stderr


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a terminal")
def test_the_lone_verifier_shows_progress_only_on_a_terminal():
    text = certify(random_rule(2**61, 17)).to_json()
    alone = [sys.executable, "-I", "-S", verifier.__file__, "-"]
    assert subprocess.run(alone, input=text, capture_output=True, text=True).stderr == ""
    screen, terminal = os.openpty()
    with open(screen, "rb", buffering=0) as shown, open(terminal, "wb") as stderr:
        subprocess.run(
            alone, input=text.encode(), stdout=subprocess.PIPE, stderr=stderr, check=True
        )
        os.write(terminal, b"end")  # so the read cannot block
        assert re.match(rb" *\d+%\r", shown.read(4096))
