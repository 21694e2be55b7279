#!/usr/bin/env bash
# Run the tests on a build with bounds checks and the address and undefined-behaviour sanitizers.
# It builds a copy of the checkout, and needs gcc. Arguments go to pytest.
. "$(dirname "$0")/common.sh"
copy sanitize
tools

CC=gcc LATWE_CHECKED=1 kernels
grep -q __asan_report latwe/runtime/_floats.*so

# Python keeps memory until it exits, so leaks are not reported. Its own allocator would hide
# overruns of small blocks.
export ASAN_OPTIONS=detect_leaks=0 PYTHONMALLOC=malloc
LD_PRELOAD="$(gcc -print-file-name=libasan.so) $(gcc -print-file-name=libstdc++.so)" \
    python -m pytest --capture=sys "${parallel[@]}" "$@"
