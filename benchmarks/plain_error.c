/* P_2 with the weights j^-2, summed in doubles as the usual tools do.
 *
 *     plain_error N g_1 ... g_s
 *
 * prints P_2 in units of 10^-15, and the seconds that it took.
 */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

int main(int argc, char **argv)
{
    int s = argc - 2;
    int64_t N = atoll(argv[1]), g[s], residue[s];
    double weight[s], sum = 0, step = 1.0 / N;
    for (int j = 0; j < s; j++) {
        g[j] = atoll(argv[j + 2]) % N;
        residue[j] = 0;
        weight[j] = 2 * M_PI * M_PI / ((j + 1.0) * (j + 1));
    }
    struct timespec start, end;
    clock_gettime(CLOCK_MONOTONIC, &start);
    for (int64_t n = 0; n < N; n++) {
        double product = 1;
        for (int j = 0; j < s; j++) {
            double x = residue[j] * step;
            product *= 1 + weight[j] * (x * (x - 1) + 1.0 / 6);
            residue[j] += g[j];
            residue[j] -= residue[j] >= N ? N : 0;
        }
        sum += product - 1;
    }
    clock_gettime(CLOCK_MONOTONIC, &end);
    double seconds = (end.tv_sec - start.tv_sec) + (end.tv_nsec - start.tv_nsec) * 1e-9;
    printf("%.0f %.9f\n", sum / N * 1e15, seconds);
    return 0;
}
