#!/usr/bin/env bash
# Install latwe into a new environment with nothing on the PATH, so that the build must fetch zig,
# and run the tests on that build. Arguments go to pytest.
. "$(dirname "$0")/common.sh"
copy no_compiler
tools

python -m venv --clear ../user
PATH=/nonexistent PYTHONPATH= ../user/bin/pip install --quiet .
grep -q "clang version" latwe/runtime/_floats.*so
fastest=$(PYTHONPATH= ../user/bin/latwe --version)
echo "$fastest"
if grep -qw avx2 /proc/cpuinfo; then grep -qE 'avx2|avx512' <<<"$fastest"; fi
python -m pytest "${parallel[@]}" "$@"
