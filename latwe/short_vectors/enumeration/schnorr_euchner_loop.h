/* The enumeration's inner loop. docs/methods/degree.md proves its tests and their margins. */

#undef LANES
#define LANES ((int)(sizeof(floats) / sizeof(float)))
#define EACH_VECTOR for (int i = 0; i < vectors; i++)
#define SIZE(x) floats_max(x, -(x))
#define UNDERFLOW_LOSS 1e-30f /* more than any sum here can lose below the normal range */

/* The rounds of `separate`, and its step. At (2^80, 32) and (2^50, 38), 8 to 24 rounds with steps
 * of 0.2 to 0.6 were within a third of each other. */
#define ROUNDS 12
#define STEP 0.3f

/* Look for a direction t that proves every v above w too heavy: ⟨w, t⟩ > R·‖P·t‖∞.
 *
 * The least weight of a real v with P·v = w is a linear programme, and t solves its dual.
 * A few Douglas–Rachford rounds improve the parent's t. They are only a search: the test is valid
 * for any t. Returns 0 if none was found, and otherwise the sides that t rules out too, plus 4. */
INLINE TARGET int OWN(separate)(const Tree *tree, int vectors, int k, float R, const floats *w,
                                const floats *parent, floats *t)
{
    const floats zero = {0}, one = zero + 1;
    const float step = STEP * tree->s / R;
    const float *projector = tree->projectors + (size_t)k * tree->s * tree->stride;
    floats z[vectors], other[vectors];
    EACH_VECTOR t[i] = parent[i];
    for (int round = 0; round < ROUNDS; round++) {
        EACH_VECTOR z[i] = other[i] = zero;
        for (int j = 0; j < tree->s; j += 2) { /* z = P·t; an odd s meets a zero of the padding */
            const floats *row = (const floats *)(projector + j * tree->stride);
            const floats *next = (const floats *)(projector + (j + 1) * tree->stride);
            EACH_VECTOR {
                z[i] += ((const float *)t)[j] * row[i];
                other[i] += ((const float *)t)[j + 1] * next[i];
            }
        }
        floats excess = zero, largest = zero, weight = zero;
        EACH_VECTOR {
            z[i] += other[i];
            excess += w[i] * t[i] - tree->margin * SIZE(t[i]);
            largest = floats_max(largest, SIZE(z[i]));
            other[i] = step * w[i] + z[i] - t[i]; /* a real v above w, times the step */
            weight += SIZE(other[i]);
        }
        if (floats_sum(excess) > R * floats_largest(largest) + UNDERFLOW_LOSS) {
            /* ⟨w, t⟩ is linear in x. Where its slope surely has a side's sign, that side fails. */
            const floats *star = (const floats *)(tree->stars + k * tree->stride);
            floats slope = zero, doubt = zero;
            EACH_VECTOR {
                floats term = star[i] * t[i];
                slope += term;
                doubt += SIZE(term);
            }
            float sure = tree->margin * floats_sum(doubt) + UNDERFLOW_LOSS;
            float sum = floats_sum(slope);
            return 4 | (sum > sure ? UP : 0) | (sum < -sure ? DOWN : 0);
        }
        if (floats_sum(weight) <= R * step)
            return 0;
        EACH_VECTOR t[i] += floats_min(floats_max(z[i] + other[i], -one), one) - z[i];
    }
    return 0;
}

INLINE TARGET int OWN(descend_with)(const Tree *tree, Path *path, int vectors)
{
    const floats zero = {0};
    const int stride = tree->stride;
    int k = path->level, status = FINISHED;
    while (k < path->top) {
        Level *level = path->levels + k;
        if (!level->open) {
            k++;
            continue;
        }
        if (--path->nodes < 0) {
            status = PAUSED;
            break;
        }
        int side = level->open; /* take the nearer side first */
        if (side == (UP | DOWN))
            side = level->up - level->centre <= level->centre - level->down ? UP : DOWN;
        level->x = side == UP ? level->up : level->down;
        level->up += side == UP;
        level->down -= side == DOWN;
        if (!(fabs(level->x) <= tree->caps[k]))
            return OVERFLOWED;

        const float offset = (float)(level->x - level->centre), R = level->limit;
        const floats *star = (const floats *)(tree->stars + k * stride);
        const floats *above = (const floats *)(path->w + (k + 1) * stride);
        floats *w = (floats *)(path->w + k * stride);
        floats squares = zero, largest = zero, sizes = zero;
        EACH_VECTOR {
            floats entry = above[i] + offset * star[i];
            w[i] = entry;
            squares += entry * entry;
            sizes += SIZE(entry);
            largest = floats_max(largest, SIZE(entry));
        }
        float square = floats_sum(squares);
        if (square > R * floats_largest(largest) + tree->margin ||
            (path->box && square > path->box * floats_sum(sizes) + tree->sum_margin)) {
            level->open &= ~side;
            continue;
        }
        if (k == 0 && floats_sum(sizes) > R + tree->sum_margin)
            continue;
        if (k > 0 && tree->projectors) {
            floats *t = (floats *)(path->t + k * stride);
            const floats *parent = (const floats *)(path->t + (k + 1) * stride);
            int failed = OWN(separate)(tree, vectors, k, R, w, parent, t);
            path->nodes -= tree->s / 2;
            if (failed) {
                level->open &= ~failed;
                continue;
            }
        }
        if (k == path->bottom) {
            status = LEAF;
            break;
        }
        enter(tree, path, --k);
    }
    path->level = k;
    return status;
}

/* Enumeration on to the next leaf. The common widths get loops of their own. */
static TARGET int OWN(descend)(const Tree *tree, Path *path)
{
    int vectors = (tree->s + LANES - 1) / LANES;
    switch (vectors) {
    case 1: return OWN(descend_with)(tree, path, 1);
    case 2: return OWN(descend_with)(tree, path, 2);
    case 3: return OWN(descend_with)(tree, path, 3);
    case 4: return OWN(descend_with)(tree, path, 4);
    default: return OWN(descend_with)(tree, path, vectors);
    }
}
