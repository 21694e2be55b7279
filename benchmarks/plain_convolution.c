/* Baseline: the obvious table convolution, in 64-bit words with a loop over k.
 *
 *     plain_convolution N d g1 g2 ...      prints W(1) mod 2^64, and the seconds
 */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static void add(uint64_t *restrict to, const uint64_t *restrict from, long n)
{
    for (long i = 0; i < n; i++)
        to[i] += from[i];
}

int main(int argc, char **argv)
{
    if (argc < 4)
        return 2;
    long N = atol(argv[1]), d = atol(argv[2]), s = argc - 3;
    clock_t start = clock();
    uint64_t *old = calloc((d * s + 1) * N, 8), *new = calloc((d * s + 1) * N, 8);
    if (!old || !new)
        return 3;
    old[0] = 1;
    for (long j = 0; j < s; j++) {
        long g = atol(argv[3 + j]) % N;
        for (long w = 0; w <= d * (j + 1); w++) {
            memset(new + w * N, 0, N * 8);
            for (long k = -d; k <= d; k++) {
                long from = w - labs(k), shift = (k * g % N + N) % N;
                if (from < 0 || from > d * j)
                    continue;
                add(new + w * N + shift, old + from * N, N - shift);
                add(new + w * N, old + from * N + N - shift, shift);
            }
        }
        uint64_t *swap = old;
        old = new, new = swap;
    }
    uint64_t total = 0;
    for (long w = 0; w <= d * s; w++)
        total += old[w * N];
    printf("%" PRIu64 " %f\n", total, (double)(clock() - start) / CLOCKS_PER_SEC);
    return 0;
}
