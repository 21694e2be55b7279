#!/usr/bin/env bash
# Build and test with the least versions that pyproject.toml declares. Arguments go to pytest.
. "$(dirname "$0")/common.sh"
copy oldest
environment "$work/venv" \
    "$(requirements --least build run plot cluster; printf '%s\n' hypothesis pytest pytest-xdist)"

kernels
python -m pytest "${parallel[@]}" "$@"
