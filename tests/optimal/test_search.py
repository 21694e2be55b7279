import itertools
import json
import math
import time

import brute
import pytest
from published import rows
from samples import DATA, ROOT, start

from latwe import InputError, LatticeRule, LimitError, certify, degree, screen, search, verify
from latwe.construction.bounds import least_points
from latwe.construction.for_degree import plan as for_degree
from latwe.construction.goals import Fewest
from latwe.optimal import checkpoint, fewest, space
from latwe.optimal.space import Unit

# The least N of rank 1 for degree 1, 2, …, on which two other programs agree, and the better ones.
RANK_1 = {
    2: [2, 5, 8, 13, 18, 25, 32, 41],
    3: [2, 7, 12, 27, 38, 70, 92, 145, 178, 260, 312, 421],
    4: [2, 9, 16, 46, 70, 152, 212],
    5: [2, 11, 20, 69, 110],
}
HIGHER_RANK = {(3, 8): 144, (3, 11): 304, (4, 4): 45, (4, 5): 68}
TABLE = json.loads((ROOT / "tools/optimal-rules.json").read_text())


def exists(orders, s, degree):
    """Whether some s elements of a group reach the degree. It removes no symmetry at all."""
    elements = list(itertools.product(*map(range, orders)))

    def add(x, t, y):
        return tuple((a + t * b) % n for a, b, n in zip(x, y, orders, strict=True))

    def extend(least, left):
        for x in elements:
            if all(
                t + least.get(add(elements[0], t, x), degree) > degree for t in range(1, degree + 1)
            ):
                if left == 1:
                    return True
                new = dict(least)
                for y, weight in least.items():
                    for t in range(weight - degree, degree - weight + 1):
                        z = add(y, t, x)
                        new[z] = min(new.get(z, degree), weight + abs(t))
                if extend(new, left - 1):
                    return True
        return False

    return extend({elements[0]: 0}, s)


def chains(N, largest):
    """Every list n1, n2, … of numbers above 1 with product N, each dividing the one before."""
    if N == 1:
        return [()]
    firsts = [n for n in range(2, N + 1) if N % n == 0 and largest % n == 0]
    return [(n, *rest) for n in firsts for rest in chains(N // n, n)]


@pytest.mark.parametrize(
    ("s", "degree", "orders"),
    [
        (2, 5, range(6, 40)),
        (3, 3, range(4, 30)),
        (3, 4, range(20, 38)),
        (3, 5, range(34, 46)),
        (4, 3, range(10, 22)),
    ],
)
def test_each_group_against_a_search_with_no_symmetry(s, degree, orders):
    goal, outcomes = Fewest(s, degree, s), set()
    for group in (group for N in orders for group in chains(N, N) if len(group) <= s):
        expected = exists(group, s, degree)
        outcomes.add(expected)
        if group not in space.groups_of(goal, math.prod(group)):
            assert not expected
            continue
        found = space.first_rule(goal, [(Unit(0, 0, 0, 1), group)], lambda: None)
        assert (found is not None) == expected
        assert found is None or brute.degree(found) >= degree
        assert math.prod(group) >= least_points(s, degree) or not expected
    assert outcomes == {True, False}


@pytest.mark.parametrize(
    ("s", "degree", "orders"),
    [
        (3, 8, range(140, 165)),
        (4, 4, range(41, 66)),
        (4, 5, range(64, 82)),
        (5, 4, range(61, 82)),
        (4, 6, range(144, 161)),
    ],
)
def test_removing_automorphisms_loses_no_group(monkeypatch, s, degree, orders):
    """At sizes past the search above: the same kernel, knowing only the identity."""
    goal = Fewest(s, degree, s)
    batches = [[(Unit(0, 0, 0, 1), group)] for N in orders for group in space.groups_of(goal, N)]

    def outcomes():
        return [space.first_rule(goal, batch, lambda: None) is not None for batch in batches]

    with_symmetry, whole = outcomes(), space._automorphisms
    monkeypatch.setattr(space, "_automorphisms", lambda orders: whole(orders)[:0])
    assert outcomes() == with_symmetry
    assert set(with_symmetry) == {True, False}


@pytest.mark.parametrize("s", RANK_1)
def test_known_optima(isa, s):
    for rho, cyclic in enumerate(RANK_1[s], 1):
        for max_rank, N in ((1, cyclic), (None, HIGHER_RANK.get((s, rho), cyclic))):
            result = search(s, rho, max_rank=max_rank)
            assert (result.rule.N, result.lower_bound, result.optimal) == (N, N, True)
            assert result.rule.rank <= (max_rank or s)
            assert verify(certify(result.rule).to_json()) >= rho


@pytest.mark.parametrize(
    ("s", "rho", "N"),
    [(1, 9, 10), (7, 0, 1), (7, 1, 2), (30, 2, 61), (2, 254, 32513), (2, 999, 500000)],
)
def test_closed_forms(s, rho, N):
    result = search(s, rho)
    assert (result.rule.N, result.rule.s, result.optimal) == (N, s, True)
    assert degree(result.rule) >= rho


def test_the_rule_depends_on_neither_threads_nor_the_cut(isa, monkeypatch):
    expected = next(e["any_rank"] for e in TABLE if (e["s"], e["degree"]) == (4, 7))
    assert search(4, 7, threads=1).rule == LatticeRule.from_generators(expected)
    monkeypatch.setattr(space, "PART_SECONDS", 1e-4)
    assert search(4, 7, threads=3).rule == LatticeRule.from_generators(expected)


@pytest.mark.parametrize(
    ("s", "rho", "limit"), [(6, 9, 1), (6, 9, 0), (20, 20, 0.3), (3, 1000, 0.3)]
)
def test_a_time_limit_gives_a_true_rule_and_no_claim(monkeypatch, s, rho, limit):
    offered, build = [for_degree.first_rule(Fewest(s, rho, s)).rule.N], fewest.build

    def watched(*arguments):
        offered.append((built := build(*arguments)).rule.N)
        return built

    monkeypatch.setattr(fewest, "build", watched)
    result = search(s, rho, time_limit=limit)
    assert not result.optimal
    assert least_points(s, rho) <= result.lower_bound < result.rule.N
    assert degree(result.rule) >= rho
    assert len(offered) > 1 and min(offered) == result.rule.N
    assert limit < 1 or offered[0] > result.rule.N


@pytest.mark.parametrize(("s", "rho"), [(3, 4), (3, 6), (3, 10), (3, 11), (4, 4), (4, 5)])
def test_a_rule_of_units_is_preferred(s, rho):
    rule = search(s, rho, max_rank=1).rule
    coprime = [x for x in range(1, rule.N // 2 + 1) if math.gcd(x, rule.N) == 1]
    vectors = [(1, *rest) for rest in itertools.combinations(coprime, s - 1)]
    assert all(math.gcd(x, rule.N) == 1 for x in rule.g) == (max(screen(rule.N, vectors)) >= rho)
    assert degree(rule) >= rho


@pytest.mark.parametrize("arguments", [(0, 3), (3, -1), (2.0, 3), (3, None)])
def test_bad_arguments(arguments):
    with pytest.raises(InputError):
        search(*arguments)


def test_a_search_whose_tables_cannot_be_built():
    with pytest.raises(LimitError, match="time_limit"):
        search(20, 20)


def test_a_killed_search_resumes_to_the_same_rule(tmp_path):
    path, goal = tmp_path / "state.json", Fewest(4, 11, 1)
    with start("search", "-s", 4, "--degree", 11, "--max-rank", 1, "--checkpoint", path) as process:
        while not (state := checkpoint.load(path, goal)) or state.position.N <= 912:
            assert process.poll() is None
            time.sleep(0.01)
        process.kill()
    expected = next(e["rank_1"] for e in TABLE if (e["s"], e["degree"]) == (4, 11))
    for _ in range(2):  # the second time, the file holds the answer
        result = search(4, 11, max_rank=1, checkpoint=path)
        assert (result.rule, result.optimal) == (LatticeRule.from_generators(expected), True)


def test_resuming_at_any_unit_skips_nothing():
    goal = Fewest(6, 7, 6)
    units = list(itertools.islice(space.units(goal, Unit(640)), 300))
    assert max(unit.parts for unit, _ in units) > 1 and max(unit.group for unit, _ in units) > 1
    for i, (unit, _) in enumerate(units[:-5]):
        assert list(itertools.islice(space.units(goal, unit), 5)) == units[i : i + 5]


def test_the_released_checkpoint_format(tmp_path):
    path = tmp_path / "state.json"
    path.write_text((DATA / "checkpoint-v1.json").read_text())
    assert checkpoint.load(path, Fewest(4, 4, 4)).position == (44, 1, 0, 1)
    assert search(4, 4, checkpoint=path) == search(4, 4)


def test_a_checkpoint_whose_keys_were_reordered(tmp_path):
    content = json.loads((DATA / "checkpoint-v1.json").read_text())
    content["position"] = dict(reversed(content["position"].items()))
    (path := tmp_path / "state.json").write_text(json.dumps(dict(sorted(content.items()))))
    assert checkpoint.load(path, Fewest(4, 4, 4)).position == (44, 1, 0, 1)


@pytest.mark.parametrize(
    ("old", "new", "goal", "cause"),
    [
        ("", "", (4, 5, None), "different search"),
        ("", "", (4, 4, 1), "different search"),
        ('"N": 44', '"N": 46', (4, 4, None), "damaged"),
        ('"version": 1', '"version": 2', (4, 4, None), "version 2"),
        ("{", "my notes", (4, 4, None), "not a checkpoint"),
    ],
)
def test_other_files_are_refused_and_untouched(tmp_path, old, new, goal, cause):
    text = (DATA / "checkpoint-v1.json").read_text().replace(old, new)
    (path := tmp_path / "state.json").write_text(text)
    with pytest.raises(InputError, match=cause):
        search(*goal[:2], max_rank=goal[2], checkpoint=path)
    assert path.read_text() == text


@pytest.mark.parametrize(
    ("position", "rule", "finished"),
    [
        (Unit(44), LatticeRule(44, [1, 2, 3, 4]), True),
        (Unit(44), LatticeRule(44, [1, 2, 3, 4]), False),
        (Unit(44), LatticeRule(44, [1]), True),
        (Unit(44), None, True),
        (Unit(44, -1), None, False),
        (Unit(44.5), None, False),
    ],
)
def test_a_checkpoint_is_checked_beyond_its_checksum(tmp_path, position, rule, finished):
    path = tmp_path / "state.json"
    checkpoint.save(path, checkpoint.State(Fewest(4, 4, 4), position, rule, finished))
    with pytest.raises(InputError, match="damaged"):
        search(4, 4, checkpoint=path)


def test_a_checkpoint_keeps_the_best_guess(tmp_path):
    state = checkpoint.State(Fewest(4, 4, 4), Unit(44, 1), LatticeRule.korobov(625, 5, 4))
    checkpoint.save(tmp_path / "state.json", state)
    assert checkpoint.load(tmp_path / "state.json", state.goal) == state


@pytest.mark.parametrize("rho", range(1, 31))
def test_the_formula_for_two_dimensions(rho):
    N = -(-((rho + 1) ** 2) // 2)
    assert search(2, rho).rule.N == N and brute.degree([(N, [1, rho | 1])]) == rho


def test_the_table_against_cools_and_lyness():
    published = {row["degree"]: row["N"] for row in rows("k_optimal")}
    ours = {e["degree"]: LatticeRule.from_generators(e["any_rank"]).N for e in TABLE if e["s"] == 3}
    assert len(published) == 15 and published.items() <= ours.items()


def test_a_checkpoint_from_below_minkowskis_bound(tmp_path):
    state = checkpoint.State(Fewest(3, 11, 3), Unit(293, 0, 1, 2))
    checkpoint.save(tmp_path / "state.json", state)
    assert search(3, 11, checkpoint=tmp_path / "state.json") == search(3, 11)


@pytest.mark.parametrize("s", range(3, 7))
def test_the_table_is_certified(s):
    entries = [entry for entry in TABLE if entry["s"] == s]
    degrees = [entry["degree"] for entry in entries]
    assert degrees == [*range(1, min(len(entries), 49) + 1), *range(51, degrees[-1] + 1, 2)]
    page = (ROOT / "docs/methods/optimal-rules.md").read_text(encoding="utf-8")
    for entry in entries:
        cyclic, best = (LatticeRule.from_generators(entry[key]) for key in ("rank_1", "any_rank"))
        assert (cyclic.s, best.s, cyclic.rank) == (s, s, 1) and best.N <= cyclic.N
        assert min(verify(certify(rule).to_json()) for rule in (cyclic, best)) >= entry["degree"]
        assert (
            f"| {entry['degree']} | {cyclic.N} | {','.join(map(str, cyclic.g))} | {best.N} |"
            in page
        )
