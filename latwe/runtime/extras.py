"""Importing what only an optional extra installs."""

import importlib
from types import ModuleType

from ..errors import InputError


class MissingExtra(InputError, ImportError):
    """An optional dependency is not installed."""


def load(module: str, extra: str) -> ModuleType:
    """Import a module, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError:
        package = module.partition(".")[0]
        raise MissingExtra(
            f'this needs {package}, from the extra latwe[{extra}]: run `pip install ".[{extra}]"` '
            f"in the latwe checkout, or `pip install {package}`"
        ) from None
