#!/usr/bin/env bash
# Build a copy of the checkout with clang, and run the tests on it. Arguments go to pytest.
. "$(dirname "$0")/common.sh"
command -v clang >/dev/null || need clang
copy clang
tools

CC=clang kernels
# Had clang failed, zig would have taken its place.
release=$(clang --version | sed -n 1p)
grep -qF "$release" latwe/runtime/_floats.*so
python -m pytest "${parallel[@]}" "$@"
