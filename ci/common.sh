# What the scripts share. Each works on a copy of the checkout, so that the checkout's own kernels
# stay as they are. Copies, environments and downloads are kept in the cache for the next run, which
# then compiles only what has changed. Delete that folder to start afresh.
set -euo pipefail
checkout=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
export LATWE_CACHE=${LATWE_CACHE:-$HOME/.cache/latwe}
export ZIG_GLOBAL_CACHE_DIR=$LATWE_CACHE/zig
unset CC CFLAGS LDFLAGS PYTHONPATH
python=$(command -v "${PYTHON:-python3}")
parallel=(--numprocesses auto --maxprocesses 4 --dist loadgroup)

# need PACKAGE...: install those of these Debian packages that are missing.
need() {
    local package missing=() root=()
    for package; do
        dpkg-query --show --showformat '${db:Status-Status}' "$package" 2>/dev/null |
            grep -qx installed || missing+=("$package")
    done
    [ ${#missing[@]} = 0 ] && return
    [ "$(id -u)" = 0 ] || root=(sudo)
    "${root[@]}" apt-get -qq update
    "${root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get -qq install --yes --no-install-recommends "${missing[@]}" >/dev/null
}

# copy NAME: enter a copy of the checkout in $work, a folder of the cache. Files keep their times.
copy() {
    work=$LATWE_CACHE/$1
    mkdir -p "$work/latwe"
    cd "$work/latwe"
    export PYTHONPATH=$PWD
    find . -mindepth 1 -maxdepth 1 ! -name build -exec rm -rf {} +
    git -C "$checkout" ls-files -z --cached --others --exclude-standard |
        tar -C "$checkout" --null --ignore-failed-read --files-from - -c | tar -x
    # Cython goes by times, which mean nothing between two checkouts.
    [ "$(cat ../origin 2>/dev/null)" = "$checkout" ] || rm -rf build/cython build/checked
    echo "$checkout" >../origin
    rm -f ../shared
    [ ! -d "$checkout/../shared" ] || ln -s "$(cd "$checkout/../shared" && pwd)" ../shared
}

# once FOLDER KEY COMMAND...: empty the folder and run the command, unless that was done for this key.
# A script that runs at the same time waits for it.
once() {
    local folder=$1 key=$2
    shift 2
    {
        flock 9
        if [ "$(cat "$folder.key" 2>/dev/null)" != "$key" ] || [ ! -d "$folder" ]; then
            rm -rf "$folder" "$folder.key"
            "$@" 9>&-
            echo "$key" >"$folder.key"
        fi
    } 9>"$folder.lock"
}

# requirements [--least] GROUP...: what pyproject.toml declares, one requirement on each line.
requirements() { "$python" "$checkout/ci/requirements.py" "$@"; }

# environment FOLDER REQUIREMENTS: activate a virtual environment that has these packages.
environment() {
    once "$1" "$("$python" -VV) $2" make_environment "$@"
    . "$1/bin/activate"
}

make_environment() {
    "$python" -m venv "$1"
    "$1/bin/pip" install --quiet --no-compile --requirement <(echo "$2")
}

# Activate the environment that the scripts share, with the tools to build and to test.
tools() { environment "$LATWE_CACHE/tools" "$(requirements build run test wheels)"; }

# conda FOLDER ARGUMENT...: a new environment from conda-forge.
conda() {
    command -v micromamba >/dev/null || need micromamba ||
        { echo "this script needs micromamba, and apt does not have it; install it" >&2; exit 1; }
    micromamba create --quiet --yes --override-channels --channel conda-forge --prefix "$@"
}

# kernels: build them in this copy.
kernels() { python setup.py --quiet build_ext --inplace; }

# wheel PLATFORM: build it as $wheel, and put its package in place of the sources of this copy.
wheel() {
    wheel=$(python tools/build_wheels.py "$1" --outdir dist)
    rm -rf latwe latwe.egg-info
    python -m zipfile --extract "$wheel" .
}

# foreign_packages FOLDER PIP_OPTION...: what the tests need, for the Python of another system.
# pip goes by this system's markers, so it would leave out colorama, which Windows needs.
foreign_packages() {
    local wanted
    wanted=$(requirements run plot cluster; printf '%s\n' hypothesis pytest pytest-xdist colorama)
    once "$1" "$wanted $*" pip install --quiet --no-compile --only-binary :all: \
        --requirement <(echo "$wanted") --target "$@"
}
