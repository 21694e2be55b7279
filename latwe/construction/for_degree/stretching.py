"""A code with M points, stretched to a larger N that is given, with components coprime to it.

Let (M; x) have degree ρ, and let each g_j be less than N/(M·ρ) from N·x_j/M. If k weighs at most ρ,
then k·x/M is at least 1/M from an integer, and k·g/N less than 1/M from that. So (N; g) has degree
at least ρ. The leeway makes each g_j a unit, and the last one closes a dual vector of weight ρ + 1.
"""

import math
import random

from . import codes

WITNESSES = 2000  # the tries to close the dual vector
DRAWS = 64  # the tries to find a unit within the leeway


def is_near(N: int, g: int, M: int, x: int, degree: int) -> bool:
    """Whether g is less than N/(M·ρ) from N·x/M, modulo N."""
    return min((g * M - N * x) % (N * M), (N * x - g * M) % (N * M)) * degree < N


def stretch(N: int, degree: int, n: int, b: list[int], rng: random.Random) -> list[int] | None:
    """Units mod N of exactly this degree, near the code of a Sidon set b mod n, or None."""
    m, last = degree + 1, len(b) - 1
    M = m * n

    def unit_near(x: int) -> int | None:
        centre, leeway = N * x // M, N // (M * degree)
        draws = ((centre + rng.randint(-leeway, leeway + 1)) % N for _ in range(DRAWS))
        return next((g for g in draws if math.gcd(g, N) == 1 and is_near(N, g, M, x, degree)), None)

    for _ in range(WITNESSES):
        terms = rng.choices(range(last), k=degree)
        if (c := codes.offset(m, n, b[last] + sum(b[j] for j in terms))) is None:
            continue
        known = {j: unit_near(m * b[j] + c) for j in terms}
        closing = -sum(known[j] or 0 for j in terms) % N
        near = is_near(N, closing, M, m * b[last] + c, degree)
        if near and math.gcd(closing, N) == 1 and all(known.values()):
            g = [known.get(j) or unit_near(m * b[j] + c) or 0 for j in range(last)]
            return [*g, closing] if all(g) else None
    return None
