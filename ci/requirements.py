"""Print what pyproject.toml requires for "build", for "run" or for an extra, one on each line.

With --least, a requirement that has a least version is held to exactly that.
"""

import sys
import tomllib
from pathlib import Path

declared = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8"))
groups = {
    "build": declared["build-system"]["requires"],
    "run": declared["project"]["dependencies"],
    **declared["project"]["optional-dependencies"],
}
for line in sorted({line for name in sys.argv[1:] if name != "--least" for line in groups[name]}):
    print(line.replace(">=", "==") if "--least" in sys.argv else line)
