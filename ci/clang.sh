#!/usr/bin/env bash
# Build a copy of the checkout with clang, and run the tests on it. Arguments go to pytest.
set -euo pipefail
. "$(dirname "$0")/copy.sh"

CC=clang LDSHARED="clang -shared" pip install --quiet ".[test]"
grep -q "clang version" latwe/_kernel.*.so
python -m pytest --numprocesses auto --maxprocesses 4 --dist loadgroup "$@"
