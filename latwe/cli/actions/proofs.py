"""The subcommands that make and check certificates."""

from argparse import Namespace

from ...certificates import certificate, verifier
from ...errors import CertificateError
from ...runtime import files
from ...runtime.integers import to_json, to_text
from .. import options
from ..printing import heading, note


def certify(arguments: Namespace) -> None:
    rule, to_file = options.rule(arguments), arguments.output not in (None, "-")
    if to_file:
        files.check_writable(arguments.output)
    found = certificate.certify(rule, **options.job(arguments))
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
