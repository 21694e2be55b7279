"""The definitions, as slowly and plainly as they can be written. Everything is held to these."""

from itertools import count, product


def is_dual(generators, k):
    return all(sum(a * b for a, b in zip(k, g, strict=True)) % n == 0 for n, g in generators)


def counts(generators, d):
    """M(0..d·s) in the box d."""
    s = len(generators[0][1])
    found = [0] * (d * s + 1)
    for k in product(range(-d, d + 1), repeat=s):
        found[sum(map(abs, k))] += is_dual(generators, k)
    return tuple(found)


def shell(s, weight):
    """Every vector of this weight."""
    if s == 0:
        return [()] if weight == 0 else []
    return [(x, *k) for x in range(-weight, weight + 1) for k in shell(s - 1, weight - abs(x))]


def lightest(generators):
    """Every nonzero dual vector of the least weight."""
    s = len(generators[0][1])
    shells = ([k for k in shell(s, weight) if is_dual(generators, k)] for weight in count(1))
    return next(found for found in shells if found)


def degree(generators):
    return sum(map(abs, lightest(generators)[0])) - 1


def long_counts(N, g, d):
    """M(0..d·s) of a rank-1 rule by a table of Python integers, for boxes too large to list."""
    table = {(0, 0): 1}
    for x in g:
        new = {}
        for (weight, residue), number in table.items():
            for k in range(-d, d + 1):
                key = (weight + abs(k), (residue + k * x) % N)
                new[key] = new.get(key, 0) + number
        table = new
    return tuple(table.get((weight, 0), 0) for weight in range(d * len(g) + 1))
