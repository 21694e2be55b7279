#!/usr/bin/env bash
# Cross-build the Windows wheel, install it in conda-forge's Windows Python under Wine, and run the
# tests there. It needs Debian on a CPU with AVX2, and micromamba. Arguments go to pytest.
. "$(dirname "$0")/common.sh"
need wine wine64
copy windows
tools
wheel win-64

version=$(python -c 'import sysconfig; print(sysconfig.get_python_version())')
once "$work/python" "$version" conda "$work/python" --platform win-64 "python=$version"
foreign_packages "$work/packages" --platform win_amd64
echo "$work/packages" | sed 's|^|Z:|' >"$work/python/Lib/site-packages/packages.pth"

# NumPy calls functions that Wine's own C runtime lacks, so Microsoft's, beside python.exe, is used.
export WINEPREFIX=$work/wine WINEDEBUG=-all WINEDLLOVERRIDES="ucrtbase=n,b;mscoree=;mshtml="
export WINEPATH=Z:$work/python/Library/bin
unset PYTHONPATH # the wheel is installed
trap 'wineserver --kill || true' EXIT
once "$WINEPREFIX" "$(wine --version 2>/dev/null)" wine winecfg -v win10
# Python does not start under Wine if one of its standard streams is a file, so all are pipes.
windows() { : | wine "$@" 2>&1 | cat; }

pip=$(python -c 'import pip; print(pip.__path__[0])')
windows ../python/python.exe "Z:$pip/__pip-runner__.py" install --quiet --no-index --no-deps \
    --force-reinstall --no-compile --no-warn-script-location "Z:$wheel"
windows ../python/Scripts/latwe.exe --version | grep -E '\((avx2|avx512)\)'
LATWE_SIMD=avx2 windows ../python/Scripts/latwe.exe --version | grep avx2
# A Dask cluster never starts under Wine: it waits for the clock to stand still, as on Windows.
windows ../python/python.exe -m pytest "${parallel[@]}" --ignore tests/runtime/test_cluster.py "$@"
