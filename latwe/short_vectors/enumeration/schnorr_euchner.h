/* The state of a Schnorr–Euchner enumeration. See _schnorr_euchner.pyx. */
#include <math.h>
#include <stdlib.h>

#include "isa.h"

#define WIDEST 16 /* vectors are padded with zeros to a multiple of this many floats */

enum { FINISHED, LEAF, PAUSED, OVERFLOWED };
enum { UP = 1, DOWN = 2 };

/* What all threads share. Lengths are in units of the first radius. */
typedef struct {
    int s, n, stride;       /* the dimension, the levels, and the floats in a padded vector */
    const float *stars;     /* b*_k, for each level k */
    const double *mu;       /* mu[k·n + j] = μ_jk for j > k */
    const double *caps;     /* the margins hold while |x_k| ≤ caps[k] */
    const float *projectors; /* for each level, the s rows of the projection P_k; or NULL */
    float margin;           /* for the tests that cut by R */
    float sum_margin;       /* for the tests that use ‖w‖₁ */
} Tree;

/* The choice of the coefficient x at one level. */
typedef struct {
    double x, centre, up, down; /* `up` and `down` are the next to try on each side */
    int open;                   /* the sides that have not failed yet */
    int stale;                  /* the highest level whose x has changed since `sums` was right */
    int zero_above;             /* all higher x are 0, so by symmetry only x ≥ 0 is tried */
    float limit;                /* the radius R */
} Level;

/* One thread's place in the tree. */
typedef struct {
    int level, top, bottom; /* levels from `top` up are fixed, and `bottom` holds the leaves */
    float box;              /* the largest coordinate, or 0 for no box */
    Level *levels;
    double *sums;  /* sums[k·(n+1) + j] = Σ_{i≥j} x_i·μ_ik */
    float *w, *t;  /* for each level, the projection of v, and the best direction found */
    int64_t nodes; /* pause when this runs out */
} Path;

/* Set the caps and the margins of docs/methods/degree.md, given ‖b*_k‖₂. Returns 0 if the basis is
 * too skew for them. */
INLINE int set_margins(Tree *tree, const double *lengths, double *caps)
{
    const int n = tree->n;
    const double u = 0x1p-24;
    double drift = 0;
    for (int k = n - 1; k >= 0; k--) {
        double reach = caps[k] = 1024 * (1 + 1 / lengths[k]);
        for (int j = k + 1; j < n; j++)
            reach += caps[j] * fabs(tree->mu[k * n + j]);
        drift += (n + 3) * 0x1p-53 * reach * lengths[k];
        if (!(reach < 0x1p50 && drift < 0x1p-10))
            return 0;
    }
    double error = 1.1 * (n + 4 * sqrt(n)) * u + 2.2 * drift;
    double margin = 4 * error + 4 * (tree->s + 8) * u;
    tree->margin = (float)margin;
    tree->sum_margin = (float)(margin * sqrt(tree->s));
    return 1;
}

/* Start on level k, whose higher coefficients are all chosen. */
INLINE void enter(const Tree *tree, Path *path, int k)
{
    Level *level = path->levels + k, *above = level + 1;
    double *sums = path->sums + k * (tree->n + 1);
    const double *mu = tree->mu + k * tree->n;
    int stale = level->stale > k + 1 ? level->stale : k + 1;
    for (int j = stale < tree->n ? stale : tree->n - 1; j > k; j--)
        sums[j] = sums[j + 1] + path->levels[j].x * mu[j];
    if (k > 0 && level[-1].stale < stale)
        level[-1].stale = stale;
    level->stale = 0;
    level->centre = -sums[k + 1];
    level->zero_above = above->zero_above && above->x == 0;
    level->up = ceil(level->centre) + (level->zero_above && k == 0);
    level->down = level->up - 1;
    level->open = level->zero_above ? UP : UP | DOWN;
}

#define LOOP "short_vectors/enumeration/schnorr_euchner_loop.h"
#include "each.h"

static inline int next_leaf(int isa, const Tree *tree, Path *path)
{
    return FOR_ISA(descend, isa)(tree, path);
}
