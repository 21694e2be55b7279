#!/usr/bin/env bash
# Build from source on the newest Python of conda-forge, and run the tests there. With the stable
# ABI they run on the manylinux wheel, which was built for 3.11. It needs micromamba and x86-64.
# Arguments go to pytest.
. "$(dirname "$0")/common.sh"
copy newest
once "$work/python" "$(date +%Y-%m)" conda "$work/python" python
python=$work/python/bin/python environment "$work/venv" \
    "$(requirements build run plot cluster; printf '%s\n' hypothesis pytest pytest-xdist)"
python --version

kernels
python -m latwe degree -N 38 -g 1,7,11 | grep 'degree 5$'
if compgen -G 'latwe/runtime/*.abi3.so' >/dev/null; then
    (
        tools
        wheel linux-64
    )
fi
python -m pytest "${parallel[@]}" "$@"
