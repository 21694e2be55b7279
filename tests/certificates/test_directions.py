"""The verifier's second test: whatever directions are suggested, the verdict is the same."""

import json
import random

import brute
import pytest
from hypothesis import given
from samples import generators, random_rule, rule_of

from latwe import CertificateError, certify, verify, weight_enumerator
from latwe.certificates import verifier

DirectionSearch = verifier.DirectionSearch


def parsed(rule):
    return verifier.parse(certify(rule).to_json())


class Silent(DirectionSearch):
    def suggest(self, k, scaled):
        return []


class Zero(DirectionSearch):
    def suggest(self, k, scaled):
        return [0] * self.s


class Repeating(DirectionSearch):
    first = ()

    def suggest(self, k, scaled):
        self.first = self.first or super().suggest(k, scaled)
        return self.first


class Backward(DirectionSearch):
    def suggest(self, k, scaled):
        return [-c for c in super().suggest(k, scaled)]


class OfAnotherRule(DirectionSearch):
    def __init__(self, D, S, R, budget):
        other = parsed(random_rule(2**40, len(S), seed=99))[3]
        super().__init__(*verifier.gram_schmidt(other), R // 3 + 1, budget)
        self.D = D


class Eager(DirectionSearch):
    """Aims at a third of the radius, so it asks to cut the branches that hold light vectors."""

    def __init__(self, D, S, R, budget):
        super().__init__(D, S, R // 3 + 1, budget)


class Oblique(DirectionSearch):
    """Leans on the rows below k, along which the vectors of a branch differ."""

    def suggest(self, k, scaled):
        rng = random.Random(sum(scaled))
        return [0] * (self.s - k) + [rng.randint(-9, 9) for _ in range(k)]


SEARCHES = [DirectionSearch, Silent, Zero, Repeating, Backward, OfAnotherRule, Eager, Oblique]


def hidden(basis):
    """Another basis, in which the short rows come last and the others are longer."""
    rows = basis[::-1]
    return [
        [a + 3 * b for a, b in zip(row, rows[max(k - 1, 0)], strict=True)] if k else row
        for k, row in enumerate(rows)
    ]


@pytest.mark.parametrize("search", SEARCHES)
def test_no_suggestion_changes_a_verdict(monkeypatch, search):
    monkeypatch.setattr(verifier, "DirectionSearch", search)
    for seed in range(3):
        rule, degree, _, basis = parsed(random_rule(2**30, 12, seed))
        verifier.by_basis(rule, degree, hidden(basis), verifier.Budget(1e8))
        with pytest.raises(verifier.Invalid, match="the degree is lower"):
            verifier.by_basis(rule, degree + 1, hidden(basis), verifier.Budget(1e8))


@pytest.mark.parametrize("search", [DirectionSearch, Eager, Repeating, Oblique])
def test_every_light_vector_is_reached(monkeypatch, search):
    """One vector refutes a degree, so a wrong cut shows only if the search is made to go on."""
    rule, radius, weight, leaves = random_rule(2**14, 8), 13, verifier.weight, []
    pairs, _, _, basis = parsed(rule)

    def weightless(vector):
        if not isinstance(vector, list):  # DirectionSearch weighs tuples
            return weight(vector)
        leaves.append(weight(vector))
        return 0

    monkeypatch.setattr(verifier, "DirectionSearch", search)
    monkeypatch.setattr(verifier, "weight", weightless)
    monkeypatch.setattr(DirectionSearch, "DIMENSIONS", [8])
    verifier.by_basis(pairs, radius, basis, verifier.Budget(1e8))
    counts = weight_enumerator(rule, radius, max_weight=radius)
    assert 2 * sum(0 < a <= radius for a in leaves) == sum(counts[a] for a in range(1, radius + 1))


@given(generators(max_s=5, max_N=400))
def test_directions_agree_with_brute_force(pairs):
    basis, degree = hidden(parsed(rule_of(pairs))[3]), brute.degree(pairs)
    pairs = [(n, [x % n for x in g]) for n, g in pairs]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(DirectionSearch, "DIMENSIONS", range(1, 6))
        verifier.by_basis(pairs, degree, basis, verifier.Budget(1e8))
        with pytest.raises(verifier.Invalid, match="the degree is lower"):
            verifier.by_basis(pairs, degree + 1, basis, verifier.Budget(1e8))


@pytest.mark.parametrize("seed", range(2))
def test_a_false_degree_of_a_hard_rule(seed):
    rule, degree, _, basis = parsed(random_rule(2**61, 18, seed))
    with pytest.raises(verifier.Invalid, match="the degree is lower"):
        verifier.by_basis(rule, degree + 1, hidden(basis), verifier.Budget(1e8))
    heavier = min((row for row in basis if verifier.weight(row) > degree + 1), key=verifier.weight)
    claim = {"degree": verifier.weight(heavier) - 1, "witness": heavier, "basis": hidden(basis)}
    with pytest.raises(CertificateError, match="the degree is lower"):
        verify(json.dumps({"version": 1, "generators": rule, **claim}))


def test_directions_shrink_the_proof(monkeypatch):
    certificate, budget = parsed(random_rule(2**61, 20)), verifier.Budget(3e6)
    verifier.prove(*certificate, budget)
    monkeypatch.setattr(verifier, "DirectionSearch", Silent)
    with pytest.raises(verifier.TooLarge):
        verifier.prove(*certificate, verifier.Budget(3 * budget.spent))
