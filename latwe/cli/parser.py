"""Parse the command line, and print the help."""

import argparse
import difflib
import itertools
import re
from collections.abc import Iterable, Sequence
from typing import Any

from ..runtime import machine
from ..version import VERSION
from . import carets, options
from .actions import COMMANDS

SIGNED_OPTIONS = ("-g", "--korobov", "--shift", "--weights", "--order-weights")
STATUS = "exit status: 0 success, 1 a failed check or certificate, 2 bad input, 3 a limit"


class Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        print(f"latwe {VERSION} ({machine.INSTRUCTION_SETS[machine.instruction_set()]})")
        parser.exit()


def parse(argv: Sequence[str]) -> argparse.Namespace:
    """The arguments, with the subcommand's function as `action`."""
    main, subcommands = _build()
    words: list[str] = []
    for word in argv:  # argparse would take the vector in "-g -1,2" for an option
        if words and words[-1] in SIGNED_OPTIONS and re.match(r"-[\d.]", word):
            words[-1] += f"={word}"
        else:
            words.append(word)
    if words and words[0] in subcommands:
        _refuse_mistyped(subcommands[words[0]], words[1:])
    for option, word in itertools.pairwise(words):
        if option == "-N":
            carets.check_text(word)
    arguments = main.parse_args(words)
    if all(getattr(arguments, way, None) is None for way in options.WAYS):
        carets.check_size(getattr(arguments, "N", None))
    return arguments


def _refuse_mistyped(sub: argparse.ArgumentParser, words: Sequence[str]) -> None:
    """Name the option that was probably meant. argparse would first blame some other word."""
    known = re.findall(r"(?<=[ \[])--?[A-Za-z][\w-]*", sub.format_help().partition("examples:")[0])
    for word in words[: words.index("--")] if "--" in words else words:
        name = word.partition("=")[0]
        if name in known or not re.fullmatch(r"--?[A-Za-z][A-Za-z_-]*", name):
            continue
        if name[:2] in ("-o", "-h") and f"-{name}" not in known:  # as in -orule
            continue
        plain = {option.lstrip("-").lower(): option for option in known}
        typed = name.lstrip("-").lower()
        begun = [option for option in plain if len(typed) > 2 and option.startswith(typed)]
        if close := begun or difflib.get_close_matches(typed, plain, 1):
            sub.error(f"unrecognized arguments: {name}; did you mean {plain[close[0]]}?")


def _build() -> tuple[argparse.ArgumentParser, dict[str, argparse.ArgumentParser]]:
    """The main parser, and that of each subcommand."""
    named = {command.action.__name__: command for command in COMMANDS}
    first_examples = (f"{name} {command.examples[0]}" for name, command in named.items())
    main = argparse.ArgumentParser(
        prog="latwe",
        description="Exact weight enumerators, degrees and worst-case errors of lattice rules.",
        epilog=f"{_examples(first_examples)}\n\n{STATUS}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    main.add_argument("--version", action=Version, nargs=0, help="and the instruction set in use")
    subcommands = main.add_subparsers(metavar="COMMAND", required=True)
    for name, command in named.items():
        sub = subcommands.add_parser(
            name,
            help=command.summary,
            description=f"{command.summary[0].upper()}{command.summary[1:]}.",
            epilog=_examples(f"{name} {line}" for line in command.examples),
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        sub.set_defaults(action=command.action)
        sub.add_argument("--json", action="store_true", help="print one JSON object")
        for add_group in command.option_groups:
            add_group(sub)
    return main, subcommands.choices


def _examples(lines: Iterable[str]) -> str:
    text = "\n  latwe ".join(["examples:", *map(carets.quoted, lines)])
    return f"{text}\n\n{carets.ADVICE}" if "^" in text else text
