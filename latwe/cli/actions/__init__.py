"""What each subcommand does. An action returns False if the check that it ran failed."""

from .counts import check, enumerator
from .degrees import degree, profile
from .frequencies import aliases
from .proofs import certify, verify
from .rules import points, search

__all__ = [
    "aliases",
    "certify",
    "check",
    "degree",
    "enumerator",
    "points",
    "profile",
    "search",
    "verify",
]
