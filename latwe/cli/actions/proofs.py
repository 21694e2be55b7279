"""The subcommands that make and check certificates."""

from argparse import Namespace

from ...certificates import certificate, verifier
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
    generators, proven = certificate.proven(
        text, rule, arguments.max_work, options.progress(arguments)
    )
    if arguments.json:
        print(to_json({"generators": generators, "degree": proven}))
    else:
        print(verifier.claim(generators, proven))
