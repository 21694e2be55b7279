"""Powers on a command line. cmd.exe drops a bare ^, so that -N 2^20 arrives as -N 220.

That is a valid N, and latwe would answer for the wrong rule. So the help shows powers in double
quotes, which are safe in every shell, and an N that looks like such an accident draws a warning.
"""

import re
import sys
from collections.abc import Iterable

from .printing import note

ADVICE = 'Put a power in quotes, as in "2^20": cmd.exe drops a bare ^, and zsh refuses a bare **.'
# The digits that are left of 2^5 to 2^64, and of 10^3 to 10^18.
LOST = re.compile(r"(2)([5-9]|[1-5][0-9]|6[0-4])|(10)([3-9]|1[0-8])")
MUCH_LARGER = 8  # a component of so many times N was hardly written for that N


def quoted(line: str) -> str:
    """A command line with quotes round each word that a shell might change."""
    return re.sub(r""""[^"]*"|[^\s"]*[\^*][^\s"]*""", lambda x: '"' + x[0].strip('"') + '"', line)


def check_text(text: str) -> None:
    """Explain a sum such as 261-1, which is about to be refused for having no power."""
    if found := re.fullmatch(r"(2|10)([1-9][0-9]*)([-+][0-9]+)", text):
        _warn(text, f"{found[1]}^{found[2]}{found[3]}")


def check_size(N: int | None, components: Iterable[int] | None = None) -> None:
    """Warn of an N such as 220, where a rule's components are much larger.

    Where a rule is still to be found there are no components to go by. Then only Windows warns,
    and only of an even N, since a small odd N is common and is usually a prime.
    """
    if N is None or not 0 < N < 10**4 or N & (N - 1) == 0:  # 256 is as likely to be meant
        return
    if components is None:
        doubtful = sys.platform == "win32" and N % 2 == 0
    else:
        doubtful = any(abs(x) >= MUCH_LARGER * N for x in components)
    if doubtful and (found := LOST.fullmatch(str(N))):
        _warn(f"N = {N}", "^".join(filter(None, found.groups())))


def _warn(what: str, meant: str) -> None:
    note(
        f"warning: {what} may be {meant} without its ^, which cmd.exe drops; "
        f'if so, write "{meant}" with the quotes'
    )
