/* Newton's recurrence, modulo a wide prime. */
#include "fields/field.h"

#define LANES ((int)(sizeof(residues) / sizeof(Word)))
#define ZERO ((residues){0})

/* For one block of terms, a·F_a = Σ_k q_k·F_{a−k} up to a = top, and sums[a] += F_a.
 *
 * `work` holds three lists of top + 1 blocks: the power sums P at each multiple, q, and F. The
 * caller sets P and F_0. `parts` is in the order of k, and ends with one for no k.
 */
static TARGET void OWN(newton)(const Field *field, ptrdiff_t top, const Part *parts,
                               const Word *inverses, Word *work, Word *sums)
{
    Modulus f = modulus_of(field);
    residues(*P)[STREAMS] = (residues(*)[STREAMS])work, (*q)[STREAMS] = P + top + 1;
    residues(*F)[STREAMS] = q + top + 1, sum[STREAMS];
    for (ptrdiff_t a = 1, k; a <= top; a++) {
        EACH_STREAM sum[i] = ZERO;
        for (; parts->k == a; parts++)
            EACH_STREAM
                sum[i] = dot1(f, 1, broadcast(parts->coefficient), P[parts->multiple][i], sum[i]);
        EACH_STREAM {
            q[a][i] = sum[i];
            sum[i] = ZERO;
        }
        for (k = a; k >= 3; k -= 3)
            EACH_STREAM sum[i] = dot3(f, 1, q[k][i], F[a - k][i], q[k - 1][i], F[a - k + 1][i],
                                      q[k - 2][i], F[a - k + 2][i], sum[i]);
        for (; k >= 1; k--)
            EACH_STREAM sum[i] = dot1(f, 1, q[k][i], F[a - k][i], sum[i]);
        residues total = ((residues *)sums)[a];
        EACH_STREAM total += F[a][i] = dot1(f, 1, broadcast(inverses[a]), sum[i], ZERO);
        ((residues *)sums)[a] = reduce_sum(f, total);
    }
}

static const Loops OWN(loops) = {LANES, OWN(newton)};
