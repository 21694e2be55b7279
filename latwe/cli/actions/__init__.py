"""The subcommands. Each module has what they do, and then their options and examples."""

from . import cbc, counts, degrees, errors, frequencies, points, proofs, rules, screening

COMMANDS = [
    command
    for module in (counts, degrees, errors, frequencies, proofs, points, screening, rules, cbc)
    for command in module.COMMANDS
]
