"""write_rule: a rule as latwe's JSON or as LDData's text. `read_rule` gives it back equal."""

import os
import warnings

from ..errors import InputError
from ..rule import LatticeRule
from ..runtime import files, limits
from ..runtime.integers import quote, to_json, to_text
from . import stored, text

BINARY_SUFFIXES = (".npy", ".npz", ".mat", ".xls", ".xlsx", ".gz", ".zip", ".pkl", ".h5")


def write_rule(rule: LatticeRule, path: files.Location) -> None:
    """Save a rule, replacing any old file in one step.

    Parameters
    ----------
    rule : LatticeRule
    path : str or path
        A name that ends in ".json" gets latwe's JSON, which holds any rank. So does "-", which is
        standard output. Any other gets the text of LDData, which holds rank 1.
    """
    write(rule, path)


def write(rule: LatticeRule, path: files.Location, least_N: int = 1) -> None:
    """The same, with a record that the vector is embedded from `least_N` points up to N."""
    if not isinstance(rule, LatticeRule):
        raise InputError(f"rule must be a LatticeRule, not {quote(rule)}")
    name = files.name_of(path)
    if name == "-" or name.lower().endswith(".json"):
        head = {"format": stored.FORMAT, "version": stored.VERSION, "N": rule.N, "s": rule.s}
        body = {"rank": rule.rank, "generators": rule.generators}
        content = to_json(head | body | ({"embedded_from": least_N} if least_N > 1 else {})) + "\n"
    elif rule.rank == 1:
        lines = ["# lattice", f"{rule.s} # dimensions", f"{to_text(rule.N)} # points"]
        if least_N > 1:
            lines.insert(1, f"# embedded for N between {to_text(least_N)} and {to_text(rule.N)}")
        content = "\n".join([*lines, "# generating vector:", *map(to_text, rule.g), ""])
    else:
        cause = f"this text holds only rank 1, and the rule has rank {rule.rank}"
        raise InputError(f"cannot write {name}: {cause}; give a name that ends in .json")
    limits.check_size(len(content), limits.MAX_FILE_BYTES, f"the number of bytes in {name}")
    text.check_size(name, content)
    if name == "-":
        return print(content, end="")
    if (suffix := os.path.splitext(name)[1].lower()) in BINARY_SUFFIXES:
        warnings.warn(f"{name} is written as text, which no reader of {suffix} opens", stacklevel=2)
    files.write(name, content.encode())
