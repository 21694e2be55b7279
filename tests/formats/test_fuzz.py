"""Mutated inputs to the two parsers. ci/fuzz.py runs the same checks under coverage guidance."""

import contextlib
import io
import json
import sys
import warnings
from unittest import mock

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import latwe
from latwe.formats import reals, shapes, vectors

np.save(stream := io.BytesIO(), np.array([1, 7, 11]))
RULE_SEEDS = [
    b"# lattice\n3 # dimensions\n38 # points\n1\n7\n11\n",
    b"j;g\r\n1;1\r\n2;7,0\r\n3;1.1e+01\r\n",
    b"Ordinary Lattice - Modulus = 2^6 - Generating vector = [1, 7, 11]\nMerit: 1\n",
    b'{"N": 38, "g": [[1, 7], [2, 11]]}',
    b"38 // Number of points\n2 // Dimension\n0 // Base\n1\n7\n",
    "1,7,11".encode("utf-16"),
    stream.getvalue(),
    b"name,N,s,z1,z2,z3,degree\nx,38,3,1,7,11,5\ny,2^4,2,1,7,,3\n",
    b"# N s a\n38 3 7\n",
    b'| n | z |\n|---|---|\n| 38 | "[1, 7]" |\n',
    b"38 1 7 11\n45 1 4 12\n",
    b"1 1 1.2e-6\n2 7 5.5e-5\n",
    b'{"format": "latwe-rule", "version": 1, "N": 38, "generators": [[38, [1, 7, 11]]]}',
    b'{"rank": 2, "generators": [[6, [1, 2]], [3, [0, 1]]]}',
    b'[{"N": "38", "g": [1, 7]}, {"N": 5, "g": [1, 2]}]',
    b"(2^5+6; 1, 7, 11)\n",
    b"r[38] = {1u, 0x7, /* c */ 11L};\nr[5] = {1, \\\n2};\n",
    b"{38: [1, 7], 5: (1, 2)}",
    b"z = {1: 1, 2: 7}\n",
    b"z[0] = 1; z[1] = 7;\n",
    b"N: 38\nz:\n  - 1\n  - 7\nweights: [1, 1/3]\n",
    b"N,s=2,s=3\n38,9,7\n",
    b'{"N": 38, "M": 64, "best": [{"multiplier": 7, "degree": 5}, {"multiplier": 9}]}',
    b"a,re,im\n0,1.0,0\n3,(4+1e-9j),nan\n",
    b"M(1) = 1\nM(2) = 2.5*^-16\n",
    b"m s P2\n10 3 1e-3\n2^4 4 -1\n",
    b"0 0\n1 2\n2 1\n",
    b"k1,k2\n2,1\n-1,2\n",
]
CERTIFICATE_SEEDS = [
    latwe.certify(latwe.LatticeRule(38, [1, 7, 11])).to_json().encode(),
    b'{"version":1,"generators":[[15,[1,4,2,8]],[3,[0,0,1,1]]],"degree":4,"witness":[1,-4,0,0]}',
]
PIECES = [bytes([c]) for c in b'0123456789-+.,;:[](){}"#%^=|/je \t\n\r\0\xff'] + [
    b"9" * 30,
    b"nan",
    b"null",
]


def check_rule_file(content):
    """Each use of the reader gives an answer or one of our errors. Returns the rule for N = 38."""
    found = None
    for read in (
        lambda f: shapes.read_values(f, wanted=5),
        lambda f: shapes.read_values(f, 2),
        shapes.read_dual_basis,
        reals.read_weights,
        reals.read_errors,
        lambda f: vectors.read_candidates(f, 38, 3),
        lambda f: latwe.read_rule(f, s=2, column="z"),
        latwe.read_rule,
        lambda f: latwe.read_rule(f, N=38),
    ):
        with (
            mock.patch.object(sys, "stdin", io.TextIOWrapper(io.BytesIO(content))),
            warnings.catch_warnings(action="ignore", category=UserWarning),
            contextlib.suppress(latwe.InputError, latwe.LimitError),
        ):
            found = None
            found = read("-")
    return found


def check_certificate(content):
    """Whatever verifies is true."""
    with contextlib.suppress(latwe.CertificateError, latwe.LimitError):
        proven = latwe.verify(content, max_work=10**5)
        rule = latwe.LatticeRule.from_generators(json.loads(content)["generators"])
        assert proven == latwe.degree(rule)


@st.composite
def mutated(draw, seeds):
    content = draw(st.sampled_from(seeds))
    for _ in range(draw(st.integers(1, 4))):
        at, cut = draw(st.integers(0, len(content))), draw(st.integers(0, 3))
        content = content[:at] + draw(st.sampled_from([b"", *PIECES])) + content[at + cut :]
    return content


@given(mutated(RULE_SEEDS) | st.binary())
def test_rule_files(content):
    rule = check_rule_file(content)
    assert rule is None or rule.N == 38


@given(mutated(CERTIFICATE_SEEDS))
def test_certificates(content):
    check_certificate(content)
