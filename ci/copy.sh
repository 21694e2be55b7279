# Sourced: enter a copy of the checkout, with a new environment, which are removed at the exit.
cd "$(dirname "${BASH_SOURCE[0]}")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/latwe"
git ls-files -z | xargs -0 cp --parents -t "$work/latwe"
[ ! -d ../shared ] || ln -s "$(cd ../shared && pwd)" "$work/shared"
cd "$work/latwe"
"${PYTHON:-python3}" -m venv "$work/venv"
. "$work/venv/bin/activate"
