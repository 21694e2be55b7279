/* The convolution on sparse lists in plain scalar C, as a baseline: N d g1 ... gs, with N < 2^62.
 * Prints W(1) and the seconds that it took. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

typedef struct { int64_t residue, weight; } Entry;
typedef struct { Entry *small, *big, **cursor; int64_t runs, length; } Half;
enum { SLICE = 1 << 14, SLOTS = 1 << 16, MOST_STORED = 1 << 24 };
static int64_t N, d, g[128], counts[1 << 16];

static int64_t box(int first, int last, Entry **out)
{
    int64_t size = 1;
    for (int j = first; j < last; j++) size *= 2 * d + 1;
    Entry *list = *out = calloc(2 * size + 1, sizeof(Entry));
    for (int64_t j = first, n = 1; j < last; j++, n *= 2 * d + 1)
        for (int64_t k = d; k >= -d; k--)
            for (int64_t i = 0; i < n; i++)
                list[(k + d) * n + i] = (Entry){(list[i].residue + (__int128)(k + N) * g[j]) % N,
                                                list[i].weight + llabs(k)};
    return size;
}

static int by_residue(const void *a, const void *b)
{
    int64_t x = ((const Entry *)a)->residue, y = ((const Entry *)b)->residue;
    return (x > y) - (x < y);
}

static Half half(int first, int last)
{
    Half h;
    int cut = first;
    for (int64_t runs = 2 * d + 1; runs <= 700 && 2 * (cut + 1 - first) <= last - first;
         runs *= 2 * d + 1)
        cut++;
    h.runs = box(first, cut, &h.small), h.length = box(cut, last, &h.big);
    qsort(h.big, h.length, sizeof(Entry), by_residue);
    for (int64_t i = 0; i < h.length; i++)
        h.big[h.length + i] = (Entry){h.big[i].residue + N, h.big[i].weight};
    h.big[2 * h.length].residue = 2 * N;
    h.cursor = malloc(h.runs * sizeof(Entry *));
    for (int64_t i = 0; i < h.runs; i++) {
        int64_t low = 0, high = h.length;
        while (low < high)
            if (h.big[(low + high) / 2].residue < h.small[i].residue) low = (low + high) / 2 + 1;
            else high = (low + high) / 2;
        h.cursor[i] = h.big + low;
    }
    return h;
}

int main(int argc, char **argv)
{
    int s = argc - 3;
    N = atoll(argv[1]), d = atoll(argv[2]);
    for (int j = 0; j < s; j++) g[j] = atoll(argv[3 + j]);
    clock_t start = clock();
    Half a = half(0, s / 2), b = half(s / 2, s);
    static int32_t heads[SLOTS];
    struct { int64_t residue; int32_t weight, next; } *stored;
    stored = malloc(MOST_STORED * sizeof *stored);
    int64_t width = (double)N * SLICE / a.runs / a.length + 1, total = 0;
    for (int64_t end = 0, r; end <= N / 2;) {
        end = end + width < N / 2 + 1 ? end + width : N / 2 + 1;
        memset(heads, 0, sizeof heads);
        int32_t n = 0;
        for (int64_t i = 0; i < a.runs; i++) {
            Entry *e = a.cursor[i], x = a.small[i];
            for (; (r = e->residue - x.residue) < end; e++) {
                stored[++n].residue = r, stored[n].weight = e->weight + x.weight;
                stored[n].next = heads[r % SLOTS], heads[r % SLOTS] = n;
            }
            a.cursor[i] = e;
        }
        for (int64_t i = 0; i < b.runs; i++) {
            Entry *e = b.cursor[i], x = b.small[i];
            for (; (r = e->residue - x.residue) < end; e++)
                for (int32_t at = heads[r % SLOTS]; at; at = stored[at].next)
                    if (stored[at].residue == r)
                        counts[stored[at].weight + e->weight + x.weight] += r && 2 * r != N ? 2 : 1;
            b.cursor[i] = e;
        }
    }
    for (int w = 0; w <= d * s; w++) total += counts[w];
    printf("%lld %f\n", (long long)total, (double)(clock() - start) / CLOCKS_PER_SEC);
}
