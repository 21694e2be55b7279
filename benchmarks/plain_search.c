/* Baseline: the plain search for a rank-1 rule. A byte table of least weights, components that
 * increase up to N/2, and g1 dividing N.
 *
 *     plain_search s degree first_N      prints the least N from first_N on, and the seconds
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static int N, s, degree;

static int allowed(const unsigned char *least, int x)
{
    for (int t = 1, y = x; t <= degree; t++, y = y + x < N ? y + x : y + x - N)
        if (t + least[y] <= degree)
            return 0;
    return 1;
}

/* A table holds its N entries twice over and some padding, so this loop has no odd ends. */
static void lower(unsigned char *restrict to, const unsigned char *restrict ahead,
                  const unsigned char *restrict behind, unsigned char t)
{
    for (int i = 0, n = (N + 63) / 64 * 64; i < n; i++) {
        unsigned char weight = (ahead[i] < behind[i] ? ahead[i] : behind[i]) + t;
        to[i] = weight < to[i] ? weight : to[i];
    }
}

static int extend(unsigned char *least, int depth, int from)
{
    unsigned char *next = least + 2 * N + 64;
    for (int x = from; 2 * x <= N; x++) {
        if ((depth == 0 && N % x) || !allowed(least, x))
            continue;
        if (depth == s - 1)
            return 1;
        memcpy(next, least, N);
        for (int t = 1, y = x; t < degree; t++, y = y + x < N ? y + x : y + x - N)
            lower(next, least + y, least + N - y, t);
        memcpy(next + N, next, N);
        if (extend(next, depth + 1, x + 1))
            return 1;
    }
    return 0;
}

int main(int argc, char **argv)
{
    if (argc != 4)
        return 2;
    s = atoi(argv[1]), degree = atoi(argv[2]);
    clock_t start = clock();
    for (N = atoi(argv[3]);; N++) {
        unsigned char *tables = calloc(2 * N + 64, s);
        memset(tables, degree + 1, 2 * N);
        tables[0] = tables[N] = 0;
        int found = extend(tables, 0, 1);
        free(tables);
        if (found)
            break;
    }
    printf("%d %f\n", N, (double)(clock() - start) / CLOCKS_PER_SEC);
    return 0;
}
