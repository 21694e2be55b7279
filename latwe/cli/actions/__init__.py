"""What each subcommand does. An action returns False if the check that it ran failed."""

from .counts import check, enumerator
from .degrees import degree, profile
from .frequencies import aliases
from .proofs import certify, verify
from .rules import construct, points, search
from .screening import screen

__all__ = [
    "aliases",
    "certify",
    "check",
    "construct",
    "degree",
    "enumerator",
    "points",
    "profile",
    "screen",
    "search",
    "verify",
]
