#!/usr/bin/env bash
# Run the tests on the AVX-512 loops, which are the default on a CPU that has them. Any CPU with AVX2
# runs them on generic_avx512.h, under the alignment sanitizer. One with AVX-512 then runs the real
# instructions too. Arguments go to pytest.
. "$(dirname "$0")/common.sh"

test_the_widest_path() {
    python -m latwe --version | grep avx512
    python -m pytest --capture=sys "${parallel[@]}" "$@"
}

copy avx512-generic
tools
cp ci/generic_avx512.h latwe/runtime/simd/avx512.h
sanitize="-fsanitize=alignment -fno-sanitize-recover=all"
CC=gcc CFLAGS="-DLATWE_GENERIC_AVX512 -O1 -Wno-psabi $sanitize" LDFLAGS=$sanitize kernels
test_the_widest_path "$@"

if [ "$(grep -owE 'avx512(f|dq|bw|vl)' /proc/cpuinfo | sort -u | wc -l)" = 4 ]; then
    copy avx512
    kernels
    test_the_widest_path "$@"
else
    echo "This CPU has no AVX-512, so the real instructions were not run."
fi
