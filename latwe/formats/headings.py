"""What the heading of a column, or the key of a record, says that it holds."""

import re
import unicodedata
from enum import Enum


class Role(Enum):
    """Each value matches a heading that `plain` has been through."""

    N = (
        r"n|n?(?:points|pts)|(?:num|number|no|nb|nr)(?:of)?(?:points|pts)n?|modulus|modulo|mod"
        r"|(?:lattice|sample)size|nodes|punkte|punktzahl|anzahl(?:der)?(?:punkte)?"
        r"|(?:nombrede|numerode)?(?:points|puntos|pontos)|punti|punten"
    )
    S = r"s|n?dims?|dimensions?|dimensie|dimensione|dimensao"
    MULTIPLIER = r"a|multiplier|korobov(?:a|multiplier|parameter)?|multiplikator|multiplicateur"
    VECTOR = (
        r"[gz][ij]?|(?:gen|generating|generator)?(?:vec|vector)[gz]?|gen|generator|components?"
        r"|vektor|vecteur|komponenten?|composantes?"
    )
    COMPONENT = r"(?:[gzahcvx]|gen(?:vec)?|comp|[ck]omponente?|composante|dim)[0-9]{1,7}"
    INDEX = r"|[ij]|index|idx|id|no|nr|row|unnamed\d+"
    NOTE = (
        r"d|(?:trig|trigonometric|enhanced)?(?:degree|deg)|rho|delta|[ρδ]|grad|degre|grado|graad"
        r"|rank|merit|fom|errors?|err|wce|fehler|erreur|time|seconds|weights?|score|quality"
        r"|name|label|notes?|comments?|source|reference|year|date|optimal|lowerbound|density"
    )
    UNKNOWN = r".*"


PATTERNS = {role: re.compile(role.value) for role in Role}


def plain(heading: str) -> str:
    """A heading in lower case, with only its letters and digits: Z_1, z[1] and z₁ are all z1."""
    return "".join(c for c in unicodedata.normalize("NFKD", heading[:80]).lower() if c.isalnum())


def role(heading: str) -> Role:
    if re.search(r"[/^*+]", heading):  # such as z1/N or 2^n, which is computed from a column
        return Role.UNKNOWN
    text = plain(heading)
    return next(role for role, pattern in PATTERNS.items() if pattern.fullmatch(text))


def numbered(heading: str) -> tuple[str, int]:
    """The stem and the number of a component's heading. A bare number has an empty stem."""
    text = plain(heading)
    stem = text.rstrip("0123456789")
    return stem, int(text[len(stem) :])
