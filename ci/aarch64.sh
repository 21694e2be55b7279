#!/usr/bin/env bash
# Cross-compile the kernels for aarch64, and run their tests under qemu-user on Debian's arm64
# Python. Nothing is installed on this machine. It needs Debian, and these packages:
#
#     apt-get install gcc-aarch64-linux-gnu qemu-user
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir -p "$work"/{latwe,root,apt/lists/partial,apt/archives/partial}
git ls-files -z | xargs -0 cp --parents -t "$work/latwe"
cd "$work"

touch apt/status
arm=(-qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o APT::Sandbox::User=root
    -o "Dir::State=$work/apt" -o "Dir::State::status=$work/apt/status" -o "Dir::Cache=$work/apt")
apt-get "${arm[@]}" update
apt-get "${arm[@]}" install --yes --download-only --no-install-recommends \
    python3 libpython3-dev libstdc++6
for package in apt/archives/*.deb; do dpkg-deb --extract "$package" root; done
[ -e root/lib ] || ln -s usr/lib root/lib
version=$(basename root/usr/include/python3.* | cut -c7-)

"${PYTHON:-python3}" -m venv host
host/bin/pip install --quiet Cython
host/bin/pip install --quiet --target site --only-binary :all: --python-version "$version" \
    --platform manylinux_2_28_aarch64 --platform manylinux2014_aarch64 \
    numpy python-flint tqdm pytest hypothesis

cd latwe
compile() {
    ../host/bin/cython -3 -X boundscheck=False,initializedcheck=False,wraparound=False,cdivision=True \
        "$1" -o "${1%.pyx}.c"
    aarch64-linux-gnu-gcc -O3 -ffp-contract=off -fno-math-errno -shared -fPIC -Ilatwe/runtime/simd \
        -I"../root/usr/include/python$version" -idirafter ../root/usr/include \
        "${1%.pyx}.c" -o "${1%.pyx}.so" -lm
}
export -f compile
export version
find latwe -name '*.pyx' | xargs -P "$(nproc)" -n 1 bash -ec 'compile "$0"'

python=(qemu-aarch64 -L ../root "../root/usr/bin/python$version")
export PYTHONPATH=../site LATWE_EXAMPLES=25
"${python[@]}" -c 'import platform; print(platform.machine())'
"${python[@]}" -m latwe --version | grep neon
# The tests that are left out start other processes, or count on the speed of a real machine.
"${python[@]}" -m pytest -q tests/{enumerators,degrees,construction,optimal} \
    tests/runtime/test_floats.py \
    -k 'not killed and not too_hard and not time_limit and not no_symmetry and not is_certified and not best_code' "$@"
