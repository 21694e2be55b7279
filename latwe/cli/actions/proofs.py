"""The subcommands that make and check certificates."""

from argparse import ArgumentParser, Namespace

from ...certificates import certificate, verifier
from ...errors import CertificateError
from ...runtime import files
from ...runtime.integers import to_json, to_text
from .. import options, shared
from ..printing import heading, note


def certify(arguments: Namespace) -> None:
    rule, to_file = options.rule(arguments), arguments.output not in (None, "-")
    if to_file:
        files.check_writable(arguments.output)
    try:
        found = certificate.certify(rule, **options.job(arguments))
    except KeyboardInterrupt as stop:
        for line in getattr(stop, "__notes__", ()):  # the bounds on the degree
            note(line)
        raise
    if arguments.coordinates:
        note(f"the certificate is of the chosen coordinates alone, and numbers them 1 to {rule.s}")
    if to_file:
        files.write(arguments.output, f"{found.to_json()}\n".encode())
    if to_file and not arguments.json:
        print(f"{heading(rule)}: degree {to_text(found.degree)}, certified in {arguments.output}")
    else:
        print(found.to_json())


def verify(arguments: Namespace) -> None:
    rule = options.rule(arguments) if options.has_rule(arguments) else None
    text = files.read(arguments.certificate)
    try:
        generators, proven = certificate.proven(
            text, rule, arguments.max_work, options.progress(arguments)
        )
    except CertificateError:
        _refuse_a_bare_rule(arguments.certificate, text)
        raise
    if arguments.json:
        print(to_json({"generators": generators, "degree": proven}))
    else:
        print(verifier.claim(generators, proven))


def _refuse_a_bare_rule(path: str, text: bytes) -> None:
    """A file with no witness is no failed proof. Most likely it is a rule, so point the way."""
    if b"witness" in text.replace(b"\0", b""):  # in any encoding
        return
    raise CertificateError(
        f"{files.label(path)} is not a certificate, so nothing was proven or refuted; "
        f"if it holds a rule, `latwe certify {path} -o certificate.json` makes one"
    ) from None


def _certificate(sub: ArgumentParser) -> None:
    sub.add_argument("certificate", help="its file, or -; a rule after it must be the one it names")


def _certify_options(sub: ArgumentParser) -> None:
    add = sub.add_argument
    add("-o", "--output", metavar="FILE", help="write the certificate to this file")


def _verify_options(sub: ArgumentParser) -> None:
    add = sub.add_argument
    add(
        "--max-work",
        type=float,
        default=verifier.MAX_WORK,
        metavar="STEPS",
        help="default: %(default).0e",
    )


COMMANDS = [
    shared.Command(
        certify,
        "find the degree and print a certificate of it",
        [shared.rule, shared.job, _certify_options],
        ["--generator 36:1,2,13 --generator 4:0,1,1 -o rule.json"],
    ),
    shared.Command(
        verify,
        "prove the claim of a certificate",
        [_certificate, shared.rule, shared.progress, _verify_options],
        ["rule.json", "rule.json -N 38 -g 1,7,11"],
    ),
]
