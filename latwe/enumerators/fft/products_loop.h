/* The product over the coordinates, at a vector of points z, with its running error bound. */

#define LANES ((int)(sizeof(doubles) / sizeof(double)))
#define PER_TILE (TILE / LANES)
#define ROW (2 * PER_TILE)
#define PAIRS (TERMS / 2)
#define EACH_TERM UNROLLED for (int i = 0; i < TERMS; i++)
#define EACH_PAIR UNROLLED for (int i = 0; i < PAIRS; i++)

/* `size` is the product of the sizes of the computed factors. `error` is how far their exact
 * product can be from that of the true factors. */
typedef struct {
    doubles real, imaginary, size, error;
} OWN(Product);

/* real + i·imaginary gains one row of powers times a cosine. */
INLINE TARGET void OWN(add_row)(doubles *real, doubles *imaginary, const doubles *row,
                                double cosine)
{
    *real = multiply_add(row[0], splat(cosine), *real);
    *imaginary = multiply_add(row[PER_TILE], splat(cosine), *imaginary);
}

/* 1 + Σ_k 2z^k·cosines[k − 1] for each term, where row k − 1 is 2z^k. */
INLINE TARGET void OWN(factors)(doubles *real, doubles *imaginary, const doubles *row,
                                ptrdiff_t rows, const double *cosines)
{
    EACH_TERM {
        real[i] = splat(1);
        imaginary[i] = splat(0);
    }
    for (ptrdiff_t k = 0; k < rows; k++, row += ROW, cosines += TERMS)
        EACH_TERM OWN(add_row)(real + i, imaginary + i, row, cosines[i]);
}

/* The same, where term PAIRS + i has the cosines of term i times sign^k. The two then share the
 * sum over even k and the sum over odd k. */
INLINE TARGET void OWN(paired_factors)(doubles *real, doubles *imaginary, const doubles *row,
                                       ptrdiff_t rows, const double *cosines, double sign)
{
    doubles odd_real[PAIRS], odd_imaginary[PAIRS];
    EACH_PAIR {
        real[i] = splat(1);
        imaginary[i] = odd_real[i] = odd_imaginary[i] = splat(0);
    }
    for (ptrdiff_t k = 1; k < rows; k += 2, row += 2 * ROW, cosines += 2 * TERMS)
        EACH_PAIR {
            OWN(add_row)(odd_real + i, odd_imaginary + i, row, cosines[i]);
            OWN(add_row)(real + i, imaginary + i, row + ROW, cosines[TERMS + i]);
        }
    if (rows % 2)
        EACH_PAIR OWN(add_row)(odd_real + i, odd_imaginary + i, row, cosines[i]);
    EACH_PAIR {
        real[PAIRS + i] = multiply_add(splat(sign), odd_real[i], real[i]);
        imaginary[PAIRS + i] = multiply_add(splat(sign), odd_imaginary[i], imaginary[i]);
        real[i] += odd_real[i];
        imaginary[i] += odd_imaginary[i];
    }
}

/* Fill a table of TERMS rows with the factor of each term at each point, by the closed form
 *
 *     f = (cos(d·x)·z^(d+1) − cos((d+1)·x)·z^d − i·sin θ) / (cos θ − cos x).
 *
 * The caller replaces the entries whose denominator is small, which may not even be finite. */
static TARGET void OWN(quotients)(double *table, const double *data, ptrdiff_t points,
                                  const Angle *angles)
{
    for (ptrdiff_t v = 0; v * LANES < points; v++) {
        const doubles *z =
            (const doubles *)data + v / PER_TILE * POINT_ROWS * PER_TILE + v % PER_TILE;
        doubles *row = (doubles *)table + v / PER_TILE * TERMS * ROW + v % PER_TILE;
        EACH_TERM {
            const Angle x = angles[i];
            doubles below = (z[COS_HEAD * PER_TILE] - x.head) + (z[COS_TAIL * PER_TILE] - x.tail);
            doubles real = x.last * z[NEXT_REAL * PER_TILE], inverse = 1 / below;
            doubles imaginary =
                multiply_add(splat(x.last), z[NEXT_IMAG * PER_TILE], -z[SINE * PER_TILE]);
            real = multiply_subtract(splat(x.next), z[POWER_REAL * PER_TILE], real);
            imaginary = multiply_subtract(splat(x.next), z[POWER_IMAG * PER_TILE], imaginary);
            row[i * ROW] = real * inverse;
            row[i * ROW + PER_TILE] = imaginary * inverse;
        }
    }
}

/* Bring the sizes and errors of TERMS products up to date, after factors of these sizes. */
INLINE TARGET void OWN(grow)(OWN(Product) *product, const doubles *sizes, double doubt)
{
    EACH_TERM {
        doubles fresh = multiply_add(product[i].size, splat(doubt), splat(UNDERFLOW_LOSS));
        product[i].error = multiply_add(product[i].error, sizes[i] + doubt, fresh);
        product[i].size *= sizes[i];
    }
}

/* Multiply the products at one or more `points` by one coordinate's factor, which is computed
 * within `doubt`.
 *
 * Each tile of `data` has so many `rows`. With `cosines` they are powers, and `sign` is 0 unless
 * the terms are paired. Without, the factor is the row that `places` names.
 *
 * A square root is slow, so a vector's sizes are used only after the next vector's factors.
 */
static TARGET void OWN(multiply)(double *products, const double *data, ptrdiff_t points,
                                 ptrdiff_t rows, const double *cosines, const uint64_t *places,
                                 double sign, double doubt)
{
    OWN(Product) *product = (OWN(Product) *)products;
    doubles sizes[TERMS] = {0};
    for (ptrdiff_t v = 0; v * LANES < points; v++, product += TERMS) {
        const doubles *row = (const doubles *)data + v / PER_TILE * rows * ROW + v % PER_TILE;
        doubles real[TERMS], imaginary[TERMS];
        if (sign)
            OWN(paired_factors)(real, imaginary, row, rows, cosines, sign);
        else if (cosines)
            OWN(factors)(real, imaginary, row, rows, cosines);
        else
            EACH_TERM {
                real[i] = row[places[i] * ROW];
                imaginary[i] = row[places[i] * ROW + PER_TILE];
            }
        if (v)
            OWN(grow)(product - TERMS, sizes, doubt);
        EACH_TERM {
            OWN(Product) old = product[i];
            sizes[i] = square_root(multiply_add(real[i], real[i], imaginary[i] * imaginary[i]));
            product[i].real = multiply_subtract(old.imaginary, imaginary[i], old.real * real[i]);
            product[i].imaginary = multiply_add(old.imaginary, real[i], old.real * imaginary[i]);
        }
    }
    OWN(grow)(product - TERMS, sizes, doubt);
}

/* high + low gains x. What the addition to `high` rounds away is found exactly (Knuth's TwoSum). */
INLINE TARGET void OWN(add_twice)(doubles *high, doubles *low, doubles x)
{
    doubles sum = *high + x, part = sum - *high;
    *low += (*high - (sum - part)) + (x - part);
    *high = sum;
}

/* Add each product, times its weight of 0, 1 or 2, and set it back to 1. A tile of `sums` has six
 * rows: the real and imaginary parts, what those two rounded away, the sizes and the errors. */
static TARGET void OWN(add)(double *sums, const double *weights, double *products, ptrdiff_t tiles)
{
    OWN(Product) *product = (OWN(Product) *)products;
    for (ptrdiff_t v = 0; v < tiles * PER_TILE; v++, product += TERMS) {
        doubles *sum = (doubles *)sums + v / PER_TILE * 6 * PER_TILE + v % PER_TILE;
        EACH_TERM {
            OWN(add_twice)(sum, sum + 2 * PER_TILE, weights[i] * product[i].real);
            OWN(add_twice)(sum + PER_TILE, sum + 3 * PER_TILE, weights[i] * product[i].imaginary);
            sum[4 * PER_TILE] += weights[i] * product[i].size;
            sum[5 * PER_TILE] += weights[i] * product[i].error;
            product[i] = (OWN(Product)){splat(1), splat(0), splat(1), splat(0)};
        }
    }
}

static const Loops OWN(loops) = {OWN(quotients), OWN(multiply), OWN(add)};
