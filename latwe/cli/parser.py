"""The command's arguments and its help."""

import argparse
import re
from collections.abc import Callable, Sequence
from typing import Any

from ..certificates.verifier import MAX_WORK
from ..degrees.degree import METHODS as DEGREE_METHODS
from ..enumerators.counting import METHODS
from ..errors import InputError
from ..runtime import machine
from ..version import VERSION
from . import actions, options

EXAMPLES = {
    "enumerator": [
        "-N 38 -g 1,7,11 -d 6",
        "vector.txt -N 2^20 -s 10 -d 10 --plot W.png",
        "-N 5 -g 1,2 --rational",
        "-N 8 -g 1,3,5 --lee",
    ],
    "check": ["-N 1021 -g 1,76,671,967 -d 40", "-N 38 -g 1,7,11 -d 6 --values mine.txt"],
    "degree": ["-N 2^31 --korobov 65539 -s 3", "vector.txt -N 2^89-1 --time-limit 2"],
    "profile": ["vector.txt --plot profile.png", "vector.txt -s 100 --embedded"],
    "aliases": ["-N 38 -g 1,7,11", "vector.txt -N 2^13 --coordinates 2-5 --max-weight 8"],
    "certify": ["--generator 36:1,2,13 --generator 4:0,1,1 -o rule.json"],
    "verify": ["rule.json", "rule.json -N 38 -g 1,7,11"],
    "points": ["-N 38 -g 1,7,11", "--dual-basis basis.txt --integers"],
    "screen": ["-N 2^16 -s 8", "-N 2^61-1 -s 6 --range 2^40:2^40+10^5 --top 3"],
    "construct": [
        "-s 10 -N 2^20 -o rule.txt",
        "-s 8 --degree 10",
        "-s 5 -N 2^20 --embedded-from 2^10",
    ],
    "search": [
        "-s 4 --degree 4 -o rule.json",
        "-s 5 --degree 9 --checkpoint state.json --time-limit 60",
    ],
}
STATUS = "exit status: 0 success, 1 a failed check or certificate, 2 bad input, 3 a limit"


class Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        print(f"latwe {VERSION} ({machine.INSTRUCTION_SETS[machine.instruction_set()]})")
        parser.exit()


def parse(argv: Sequence[str]) -> argparse.Namespace:
    """The arguments, with the subcommand's function as `action`."""
    words: list[str] = []
    for word in argv:  # argparse would take the vector in "-g -1,2" for an option
        if words[-1:] in (["-g"], ["--korobov"]) and re.match(r"-\d", word):
            words[-1] += f"={word}"
        else:
            words.append(word)
    return _build().parse_args(words)


def _build() -> argparse.ArgumentParser:
    main = argparse.ArgumentParser(
        prog="latwe",
        description="Exact weight enumerators and trigonometric degrees of lattice rules.",
        epilog=f"{_examples({name: lines[:1] for name, lines in EXAMPLES.items()})}\n\n{STATUS}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    main.add_argument("--version", action=Version, nargs=0, help="and the instruction set in use")
    commands = main.add_subparsers(metavar="COMMAND", required=True)

    def command(name: str, summary: str, *parts: Callable[[Any], None]) -> Callable[..., object]:
        sub = commands.add_parser(
            name,
            help=summary,
            description=f"{summary[0].upper()}{summary[1:]}.",
            epilog=_examples({name: EXAMPLES[name]}),
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        sub.set_defaults(action=getattr(actions, name))
        sub.add_argument("--json", action="store_true", help="print one JSON object")
        for part in parts:
            part(sub)
        return sub.add_argument

    parts = (_rule, _box, _kind, _plot, _job, _cluster)
    command("enumerator", "count the dual vectors by weight", *parts)
    add = command(
        "check", "compare floating-point counts with exact ones", _rule, _box, _plot, _job
    )
    add(
        "--values", metavar="FILE", help="your own M(0), M(1), ...; the default is the FFT method's"
    )
    add = command("degree", "find the trigonometric degree", _rule, _job)
    add("--method", choices=DEGREE_METHODS, default="auto")
    add("--time-limit", type=float, metavar="SECONDS", help="after this, print proven bounds")
    add = command("profile", "show where the degree drops with the dimension", _rule, _plot, _job)
    add("--embedded", action="store_true", help="tabulate over N = 2^m, up to the rule's N")
    add = command("aliases", "list the dual vectors, the frequencies that are missed", _rule, _job)
    add("--max-weight", type=_integer, metavar="A", help="the default is the least weight")
    add("-d", type=_integer, help="list only those in the box {-d..d}^s")
    add("--limit", type=_integer, default=10**6, help="refuse more pairs than this (10^6)")
    add = command("certify", "find the degree and print a certificate of it", _rule, _job)
    add("-o", "--output", metavar="FILE", help="write the certificate to this file")
    add = command("verify", "prove the claim of a certificate", _certificate, _rule, _progress)
    add("--max-work", type=float, default=MAX_WORK, metavar="STEPS", help="default: %(default).0e")
    add = command("points", "print the nodes, one to a line", _rule)
    add("--integers", action="store_true", help="print the numerators over N")
    add = command("screen", "find the best of many Korobov multipliers", _job)
    add("file", nargs="?", metavar="FILE", help="a list of multipliers; the default is all of them")
    add("-N", type=_integer, required=True, metavar="N", help="the number of points")
    add("-s", type=_integer, required=True, metavar="DIM", help="the dimension")
    add("--range", metavar="FIRST:LAST", help="screen these multipliers, with both ends")
    add("--top", type=_integer, default=10, metavar="K", help="print so many (10)")
    add = command("construct", "build a good rule in seconds", _output, _job, _cluster)
    add("-s", type=_integer, required=True, metavar="DIM", help="the dimension")
    add("--degree", type=_integer, help="seek few points for at least this degree")
    add("-N", type=_integer, metavar="N", help="or a high degree for exactly so many points")
    add("--max-rank", type=_integer, metavar="RANK", help="the default is any rank")
    add("--embedded-from", type=_integer, metavar="N0", help="be good at N0, 2*N0, ..., N = 2^m")
    add("--time-limit", type=float, default=10, metavar="SECONDS", help="the default is 10")
    add("--seed", type=_integer, default=0, help="another one makes other tries")
    add = command(
        "search", "find the rule with the fewest points for a degree", _output, _job, _cluster
    )
    add("-s", type=_integer, required=True, metavar="DIM", help="the dimension")
    add("--degree", type=_integer, required=True, help="the least degree")
    add("--max-rank", type=_integer, metavar="RANK", help="the default is any rank")
    add("--time-limit", type=float, metavar="SECONDS", help="after this, print the best so far")
    add("--checkpoint", metavar="FILE", help="keep the state here, and resume from it")
    return main


def _rule(sub: argparse.ArgumentParser) -> None:
    add = sub.add_argument_group(f"the rule ({options.WAYS_TEXT})").add_argument
    add("file", nargs="?", metavar="FILE", help="a vector, or any rule; - is standard input")
    add("-N", type=_integer, metavar="N", help="the number of points, such as 1021 or 2^20")
    add("-g", action="append", metavar="G1,G2,...", help="the generating vector")
    add("--korobov", type=_integer, metavar="A", help="the vector 1, A, A^2, ...; it needs -s")
    add("--generator", action="append", metavar="ORDER:G1,G2,...", help="repeat for each generator")
    add("--dual-basis", metavar="FILE", help="a square matrix whose rows span the dual lattice")
    add("-s", type=_integer, metavar="DIM", help="keep only the first DIM coordinates")
    add("--coordinates", type=_coordinates, metavar="1,4,7-9", help="keep only these, from 1")


def _certificate(sub: argparse.ArgumentParser) -> None:
    sub.add_argument("certificate", help="its file, or -; a rule after it must be the one it names")


def _box(sub: argparse.ArgumentParser) -> None:
    sub.add_argument("-d", type=_integer, help="count in the box {-d..d}^s")
    sub.add_argument("--max-weight", type=_integer, metavar="A", help="count up to this weight")
    sub.add_argument("--method", choices=METHODS, default="auto", help="the exact engine")


def _kind(sub: argparse.ArgumentParser) -> None:
    add = sub.add_mutually_exclusive_group().add_argument
    add("--rational", action="store_true", help="give all of W(z), as a rational function")
    add("--lee", action="store_true", help="count words mod the first order, by Lee weight")


def _plot(sub: argparse.ArgumentParser) -> None:
    sub.add_argument("--plot", metavar="FILE", help="also draw it, as .png, .pdf or .svg")


def _output(sub: argparse.ArgumentParser) -> None:
    sub.add_argument(
        "-o", "--output", metavar="FILE", help="save the rule: .json at any rank, or text at rank 1"
    )


def _job(sub: argparse.ArgumentParser) -> None:
    sub.add_argument("--threads", type=_integer, help="the default is every core")
    _progress(sub)


def _progress(sub: argparse.ArgumentParser) -> None:
    sub.add_argument(
        "--progress", action=argparse.BooleanOptionalAction, help="by default, on a terminal"
    )


def _cluster(sub: argparse.ArgumentParser) -> None:
    sub.add_argument(
        "--scheduler", metavar="ADDRESS", help="run on the workers of a Dask scheduler"
    )


def _integer(text: str) -> int:
    try:
        return options.number(text, "it")
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _coordinates(text: str) -> list[int]:
    try:
        return options.coordinates(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _examples(chosen: dict[str, list[str]]) -> str:
    lines = [f"  latwe {name} {line}" for name, examples in chosen.items() for line in examples]
    return "\n".join(["examples:", *lines])
