#!/usr/bin/env bash
# Build a wheel from the sdist of the last commit. Then install that wheel, and the repository
# itself, each into a new environment, and run the main job outside the checkout.
set -euo pipefail
cd "$(dirname "$0")/.."
repository=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

git clone --quiet "$repository" source
"${PYTHON:-python3}" -m venv builder
builder/bin/pip install --quiet build
builder/bin/python -m build --outdir dist source >build.log 2>&1 || { cat build.log; exit 1; }
contents=$(builder/bin/python -m zipfile --list dist/*.whl)
wanted=$(cd source && git ls-files 'latwe/*.py' 'latwe/*.pyi' 'latwe/*.json' 'latwe/*.pyx')
for file in latwe/py.typed latwe/runtime/_cython.pyx $wanted; do
    grep -q "^${file/%.pyx/[.].*so} " <<<"$contents" || { echo "the wheel lacks $file"; exit 1; }
done

for package in dist/*.whl "git+file://$repository"; do
    "${PYTHON:-python3}" -m venv --clear user
    user/bin/pip install --quiet "$package"
    user/bin/latwe --version
    # The first ten components of Kuo's vector 39102.
    g=1,433461,472323,440637,231645,275007,113895,331051,283181,384579
    user/bin/latwe enumerator -N 2^20 -g $g -d 10 | grep 'W(1) = 15906783$'
    user/bin/latwe certify -N 2^20 -g $g | user/bin/latwe verify - | grep 'exactly 7'
    user/bin/latwe construct -s 3 --degree 29 | grep '^N = 4750'
done
