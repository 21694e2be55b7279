#!/usr/bin/env bash
# Cross-build the wheel for aarch64, and test its kernels under qemu-user on Debian's arm64 Python.
# With COMPILER=gcc, gcc builds the kernels in place of zig. It needs Debian and micromamba.
# Arguments go to pytest.
. "$(dirname "$0")/common.sh"
need qemu-user
copy "aarch64-${COMPILER:-zig}"
tools
root=$LATWE_CACHE/aarch64-root

# The arm64 packages are only unpacked, by an apt that has a state of its own.
unpack_python() {
    mkdir -p "$root"/apt/{lists,archives}/partial
    touch "$root/apt/status"
    local arm=(-qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o APT::Sandbox::User=root
        -o "Dir::State=$root/apt" -o "Dir::State::status=$root/apt/status" -o "Dir::Cache=$root/apt")
    apt-get "${arm[@]}" update
    apt-get "${arm[@]}" install --yes --download-only --no-install-recommends \
        python3 libpython3-dev libstdc++6
    for package in "$root"/apt/archives/*.deb; do dpkg-deb --extract "$package" "$root"; done
    [ -e "$root/lib" ] || ln -s usr/lib "$root/lib"
    rm -rf "$root/apt"
}
once "$root" "$(cat /etc/debian_version)" unpack_python
version=$(basename "$root"/usr/include/python3.* | cut -c7-)
foreign_packages "$LATWE_CACHE/aarch64-packages" --python-version "$version" \
    --platform manylinux_2_28_aarch64 --platform manylinux2014_aarch64

if [ "${COMPILER:-zig}" = gcc ]; then
    need gcc-aarch64-linux-gnu libc6-dev-arm64-cross
    LATWE_TARGET=linux-aarch64 LATWE_TARGET_PYTHON=$root/usr CC=aarch64-linux-gnu-gcc \
        CFLAGS="-idirafter $root/usr/include" python setup.py --quiet build_ext --build-lib .
else
    wheel linux-aarch64
fi

# This script is the emulated Python's sys.executable, so that tests can start other processes.
printf '#!/bin/sh\nexec qemu-aarch64 -L "%s" -0 "$0" "%s" "$@"\n' \
    "$root" "$root/usr/bin/python$version" >"$root/usr/bin/emulated"
chmod +x "$root/usr/bin/emulated"
export PYTHONPATH=$PWD:$LATWE_CACHE/aarch64-packages LATWE_EXAMPLES=${LATWE_EXAMPLES:-25}
"$root/usr/bin/emulated" -m latwe --version | grep neon
# The tests that are left out reach no kernel of their own, or count on the speed of a real machine.
"$root/usr/bin/emulated" -m pytest "${parallel[@]}" \
    --ignore tests/cli --ignore tests/formats --ignore tests/test_docs.py --ignore tests/test_plot.py \
    --ignore tests/runtime/test_cluster.py --ignore tests/runtime/test_limits.py \
    --ignore tests/runtime/test_remote.py \
    -k 'not killed and not too_hard and not time_limit and not no_symmetry and not is_certified and not best_code' "$@"
