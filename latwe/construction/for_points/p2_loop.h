/* One block of the points of a rule. See _p2.pyx. The compiler vectorises these loops.
 *
 * Point i of the block has the residue t = base + offsets[i], which is below 2N. B_2 is symmetric,
 * so B_2({t/N}) = v²/N² − 1/12 for v = |t − N| − N/2. The caller has taken N from `base`. */

/* Σ terms[i]·v². The 16 partial sums are spelt out, so each instruction set rounds alike. */
static TARGET double OWN(correlate)(const double *terms, const double *offsets, double base,
                                    double half, ptrdiff_t count)
{
    double sums[16] = {0}, total = 0;
    for (ptrdiff_t i = 0; i < count; i += 16)
        for (int k = 0; k < 16; k++) {
            double v = __builtin_fabs(base + offsets[i + k]) - half;
            sums[k] += terms[i + k] * (v * v);
        }
    for (int k = 0; k < 16; k++)
        total += sums[k];
    return total;
}

/* Multiply each 1 + terms[i] by 1 + (slope·v² − drop). */
static TARGET void OWN(multiply)(double *restrict terms, const double *restrict offsets,
                                 double base, double half, double slope, double drop,
                                 ptrdiff_t count)
{
    for (ptrdiff_t i = 0; i < count; i++) {
        double v = __builtin_fabs(base + offsets[i]) - half;
        terms[i] += (slope * (v * v) - drop) * (1 + terms[i]);
    }
}
