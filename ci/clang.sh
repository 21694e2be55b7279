#!/usr/bin/env bash
# Build a copy of the checkout with clang, and run the tests on it. Arguments go to pytest.
. "$(dirname "$0")/common.sh"
command -v clang >/dev/null || need clang
copy clang
tools

CC=clang kernels
grep -qF "$(clang --version | head -1)" latwe/runtime/_floats.*so
python -m pytest "${parallel[@]}" "$@"
