"""What a heading, a key or the name of a variable says that its numbers are."""

import functools
import re
import unicodedata
from enum import Enum


class Role(Enum):
    """Each value matches a heading that `plain` has been through. The first match counts."""

    N = (
        r"n|n?(?:points|pts)|(?:num|number|no|nb|nr)(?:of)?(?:points|pts|samples)n?|modul(?:us|o)"
        r"|mod|(?:lattice|sample)size|nsamples|nodes|punkte|punktzahl|anzahl(?:der)?(?:punkte)?"
        r"|(?:nombrede|numerode)?(?:points|puntos|pontos)|punti|punten"
    )
    S = r"s|n?dims?|dimensions?|dimensie|dimensione|dimensao"
    # Authors use these letters in several senses, so their neighbours decide.
    M = r"m|log2n|size"  # N, log₂ N or a count
    D = r"d"  # the dimension or the degree
    A = r"a"  # a multiplier, a vector or a weight
    MULTIPLIER = (
        r"(?:korobov|best|lcg)?multipliers?a?|korobov(?:a|parameters?|generators?)?|mult|besta"
        r"|multiplikator(?:en)?|multiplicateurs?"
    )
    GENERATORS = r"generators"
    VECTOR = (
        r"[gz][ij]?|(?:gen|generating|generator)?(?:vec|vectors?)[gz]?|gen|generator|components?"
        r"|[gz]vec|vektor|vecteur|komponenten?|composantes?"
    )
    COMPONENT = r"(?:[gzahcvx]|gen(?:vec)?|comp|[ck]omponente?|composante|dim)[0-9]{1,7}"
    INDEX = r"[ij]|index|idx|id|no|nr|row|key|unnamed\d+"
    BASIS = r"(?:dual)?(?:basis|matrix)"
    COUNT = r"ma|counts?|coefficients?|coeffs?|re|real(?:part)?|rema?"
    IMAGINARY = r"im|imag|imaginary(?:part)?|imma?"
    WEIGHT = r"(?:product|order)?weights?|gewicht|poids|(?:gammas?|γ)[ij]?"
    ERROR = r"(?:abs|rel|max|squared|worstcase)?err(?:ors?)?|wce|p(?:\d|alpha|α)|merit|fom|fehler"
    DEGREE = r"(?:trig|trigonometric|enhanced)?(?:degree|deg)|rho|delta|[ρδ]|gra(?:d|do|ad)|degre"
    NOTE = (
        r"rank|erreur|time|seconds|score|quality|name|label|notes?|comments?|source|reference|year"
        r"|date|optimal|(?:lower|upper|error)?bound|lower|upper|density|shifts?|seed|alpha|witness"
        r"|diff|difference|residual|tol|tolerance|coordinates|mismatches|embedded|version|digits"
        r"|dtype|cumulative|cumsum"
    )
    UNKNOWN = r".*"


VAGUE = (Role.UNKNOWN, Role.COMPONENT, Role.A, Role.M)  # these may stand over anything
PATTERNS = {role: re.compile(role.value) for role in Role}
FOR_DIMENSION = re.compile(r"(?:s|d|dim) ?= ?[0-9]+")
NUMBERED = re.compile(r"(\D*)([0-9]{1,7})")


def plain(heading: str) -> str:
    """A heading in lower case, with only its letters and digits: Z_1, z[1] and z₁ are all z1."""
    return "".join(c for c in unicodedata.normalize("NFKD", heading[:80]).lower() if c.isalnum())


@functools.lru_cache(1024)
def role(heading: str) -> Role:
    if FOR_DIMENSION.fullmatch(heading):  # tables of Korobov rules have a column for each s
        return Role.MULTIPLIER
    if re.search(r"[/^*+=]", heading):  # such as z1/N or 2^n, which is computed from a column
        return Role.UNKNOWN
    corner = re.fullmatch(r"(\w) ?\\ ?\w", heading)  # N\s stands above the values of N
    text = plain(corner[1] if corner else heading)
    return next(role for role, pattern in PATTERNS.items() if pattern.fullmatch(text))


def name(words: str) -> str:
    """The name in the words before a value: all of them, or the last, as in `const int z[4]`."""
    words = re.sub(r"\[[^][]*\]", "", words[-80:]).strip("\"' \t\n")
    last = re.split(r"[ .]", words)[-1]
    is_phrase = re.search(r"(?i)\b(points|dimensions|size|from \w+)$", words)  # as in "from N = 8"
    return words if is_phrase or role(words) is not Role.UNKNOWN else last


def numbered(headings: list[str]) -> dict[str, list[tuple[int, int]]]:
    """For each stem of headings such as k2 and k1, their numbers and columns, in order."""
    found: dict[str, list[tuple[int, int]]] = {}
    for column, heading in enumerate(headings):
        if (match := NUMBERED.fullmatch(plain(heading))) and not re.search(r"[/^*+=]", heading):
            found.setdefault(match[1], []).append((int(match[2]), column))
    return {stem: sorted(pairs) for stem, pairs in found.items()}
