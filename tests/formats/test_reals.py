"""Weights, and the errors that a user has computed."""

from fractions import Fraction

from latwe.formats.reals import read_errors, read_weights


def test_weights_are_exact(tmp_path):
    (path := tmp_path / "w.txt").write_text("1 0.1\n2 1/3\n")
    assert read_weights(path) == [Fraction(1, 10), Fraction(1, 3)]


def test_errors_keep_their_keys(tmp_path):
    (path := tmp_path / "e.csv").write_text("m,s,P2\n10,3,-1e-3\n")
    assert read_errors(path) == [(3, 1024, Fraction(-1, 1000), "-1e-3")]
