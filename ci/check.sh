#!/usr/bin/env bash
# Install latwe and its tools into .venv, then run every check and test. Arguments go to pytest.
set -euo pipefail
cd "$(dirname "$0")/.."

"${PYTHON:-python3}" -m venv .venv
. .venv/bin/activate
pip install --quiet ".[test,qmcpy]"

ruff check .
ruff format --check .
cython-lint $(find latwe -name '*.pyx' -o -name '*.px[di]')
mypy
python -m pytest --numprocesses auto --maxprocesses 4 --dist loadgroup "$@"
