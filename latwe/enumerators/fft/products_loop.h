/* The product over the coordinates, at a vector of points z, with its running error bound. */

#define LANES ((int)(sizeof(doubles) / sizeof(double)))
#define PER_TILE (TILE / LANES)
#define EACH_TERM UNROLLED for (int i = 0; i < TERMS; i++)

/* `size` is the product of the sizes of the computed factors. `error` is how far their exact
 * product can be from that of the true factors. */
typedef struct {
    doubles real, imaginary, size, error;
} OWN(Product);

/* Multiply each product by one coordinate's factor, which is computed within `doubt`.
 *
 * Each tile of `data` has so many `rows`. With `cosines`, row k − 1 is 2z^k, and the factor is
 * 1 + Σ_k 2z^k·cosines[k − 1]. Otherwise it is the row that `places` names.
 */
static TARGET void OWN(multiply)(double *products, const double *data, ptrdiff_t tiles,
                                 ptrdiff_t rows, const double *cosines, const uint64_t *places,
                                 double doubt)
{
    OWN(Product) *product = (OWN(Product) *)products;
    for (ptrdiff_t v = 0; v < tiles * PER_TILE; v++, product += TERMS) {
        const doubles *row = (const doubles *)data + v / PER_TILE * rows * 2 * PER_TILE + v % PER_TILE;
        doubles real[TERMS], imaginary[TERMS];
        if (cosines) {
            EACH_TERM {
                real[i] = splat(1);
                imaginary[i] = splat(0);
            }
            for (ptrdiff_t k = 0; k < rows; k++, row += 2 * PER_TILE)
                EACH_TERM {
                    doubles cosine = splat(cosines[k * TERMS + i]);
                    real[i] = multiply_add(row[0], cosine, real[i]);
                    imaginary[i] = multiply_add(row[PER_TILE], cosine, imaginary[i]);
                }
        } else
            EACH_TERM {
                real[i] = row[places[i] * 2 * PER_TILE];
                imaginary[i] = row[places[i] * 2 * PER_TILE + PER_TILE];
            }
        EACH_TERM {
            OWN(Product) old = product[i];
            doubles size = square_root(multiply_add(real[i], real[i], imaginary[i] * imaginary[i]));
            product[i].real = multiply_subtract(old.imaginary, imaginary[i], old.real * real[i]);
            product[i].imaginary = multiply_add(old.imaginary, real[i], old.real * imaginary[i]);
            product[i].size = old.size * size;
            product[i].error = multiply_add(old.error, size + doubt,
                                            multiply_add(old.size, splat(doubt), splat(UNDERFLOW)));
        }
    }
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

static const Loops OWN(loops) = {OWN(multiply), OWN(add)};
