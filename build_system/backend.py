"""The build backend that pip calls: that of setuptools, which can also ask for a C compiler."""

import shutil
from typing import Any

from setuptools import build_meta
from setuptools.build_meta import *  # noqa: F403 - the hooks that are not replaced below

from . import compilers

# setuptools packs whatever it finds here, even a file that has since left the sources.
STAGING = "build/lib"


def get_requires_for_build_wheel(config_settings: Any = None) -> list[str]:
    """The ziglang package, unless this machine has a compiler that will do."""
    return [] if compilers.installed() else [compilers.ZIGLANG]


get_requires_for_build_editable = get_requires_for_build_wheel


def build_wheel(
    wheel_directory: str, config_settings: Any = None, metadata_directory: str | None = None
) -> str:
    """Build a wheel, and return its name."""
    shutil.rmtree(STAGING, ignore_errors=True)
    return build_meta.build_wheel(wheel_directory, config_settings, metadata_directory)
