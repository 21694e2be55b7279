/* One row of a new table, `vectors` vectors from column `at` on:
 *
 *     target[y] = max over |t| ≤ reach of (source[y + t·x] − |t|), or 0.
 *
 * `here` is the source's row, and moved[2t−2] and moved[2t−1] are it moved by ±t·x.
 */
INLINE TARGET void OWN(spread_at)(uint8_t *target, const uint8_t *here, const uint8_t *const *moved,
                                  int reach, ptrdiff_t at, int vectors, ptrdiff_t n)
{
    const bytes zero = {0}, one = zero + 1;
    bytes best[4] = {zero, zero, zero, zero};
    for (int t = reach; t > 0; t--) {
        const bytes *ahead = (const bytes *)(moved[2 * t - 2] + at);
        const bytes *behind = (const bytes *)(moved[2 * t - 1] + at);
        UNROLLED for (int i = 0; i < vectors; i++)
            best[i] = bytes_less(bytes_max(best[i], bytes_max(ahead[i], behind[i])), one);
    }
    UNROLLED for (int i = vectors - 1; i >= 0; i--) {
        best[i] = bytes_max(best[i], ((const bytes *)(here + at))[i]);
        ((bytes *)(target + at))[i] = best[i];
        if (n)
            ((bytes *)(target + n + at))[i] = best[i];
    }
}

/* The first `count` columns of a row. Unless n is 0, they are written again from column n on.
 * It runs downward, so that the start of the second copy overwrites the overrun of the first. */
static TARGET void OWN(spread)(uint8_t *target, const uint8_t *here, const uint8_t *const *moved,
                               int reach, ptrdiff_t count, ptrdiff_t n)
{
    const ptrdiff_t width = sizeof(bytes);
    ptrdiff_t left = (count + width - 1) / width;
    for (; left >= 4; left -= 4)
        OWN(spread_at)(target, here, moved, reach, (left - 4) * width, 4, n);
    if (left == 3)
        OWN(spread_at)(target, here, moved, reach, 0, 3, n);
    else if (left == 2)
        OWN(spread_at)(target, here, moved, reach, 0, 2, n);
    else if (left == 1)
        OWN(spread_at)(target, here, moved, reach, 0, 1, n);
}
