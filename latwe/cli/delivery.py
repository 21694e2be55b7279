"""Hand over a rule that a command has built, so that no work is lost however the command ends."""

import contextlib
import sys
from argparse import Namespace
from collections.abc import Callable

from ..errors import InputError
from ..formats import writing
from ..rule import LatticeRule
from ..runtime import files
from .printing import as_options, note

LONGEST_LINE = 2000  # a longer rule is not printed when it is saved


def check_output(arguments: Namespace) -> None:
    """Refuse a file that cannot be written, before the work starts."""
    if arguments.output not in (None, "-"):
        files.check_writable(arguments.output)


def deliver(
    arguments: Namespace, rule: LatticeRule, report: Callable[[], None], least_N: int = 1
) -> None:
    """Save a rule where -o says. It is reported even if that fails."""
    if arguments.output == "-" and not arguments.json:  # what --json prints is a rule file too
        return writing.write(rule, "-", least_N)
    try:
        if arguments.output not in (None, "-"):
            writing.write(rule, arguments.output, least_N)
    finally:
        report()


def after_a_bad_end(hand_over: Callable[[], None]) -> None:
    """Deliver what there is after Ctrl-C or an error, whose exit status then stands."""
    if sys.stderr and sys.stderr.isatty():  # erase the ^C that the terminal has echoed
        with contextlib.suppress(OSError):
            print("\r  \r", end="", file=sys.stderr, flush=True)
    try:
        hand_over()
    except (InputError, OSError) as error:
        note(f"{type(error).__name__}: {error}")


def rule_line(arguments: Namespace, rule: LatticeRule) -> str:
    """The rule as options of the command, unless that is long and the rule is saved."""
    text = as_options(rule)
    return f"  {text}" if len(text) <= LONGEST_LINE or not arguments.output else "  (saved with -o)"
