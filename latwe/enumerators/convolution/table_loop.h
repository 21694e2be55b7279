/* The one loop of _table.pyx. The compiler vectorises it for each instruction set.
 *
 *     target[i] += sign · source[direction·i],  modulo `modulus` < 2^63, or 2^64 if that is 0.
 *
 * Adding y is subtracting modulus − y. Either difference lies in [−modulus, modulus), so its top
 * bit is its sign, and adding the modulus to a negative one brings it back.
 */
#define EACH_ENTRY(y, update)                                                                     \
    if (direction > 0)                                                                            \
        for (int64_t i = 0; i < count; i++) { uint64_t y = source[i]; update; }                   \
    else                                                                                          \
        for (int64_t i = 0; i < count; i++) { uint64_t y = source[-i]; update; }

INLINE TARGET uint64_t OWN(lifted)(uint64_t x, uint64_t modulus)
{
    return x + (modulus & -(x >> 63));
}

static TARGET void OWN(add_run)(uint64_t *restrict target, int sign, const uint64_t *source,
                                int direction, int64_t count, uint64_t modulus)
{
    if (count < 8) /* not worth setting up vectors for */
        for (int64_t i = 0; i < count; i++) {
            uint64_t y = source[direction * i];
            target[i] = OWN(lifted)(target[i] - (sign > 0 ? modulus - y : y), modulus);
        }
    else if (modulus == 0 && sign > 0)
        EACH_ENTRY(y, target[i] += y)
    else if (modulus == 0)
        EACH_ENTRY(y, target[i] -= y)
    else if (sign > 0)
        EACH_ENTRY(y, target[i] = OWN(lifted)(target[i] - (modulus - y), modulus))
    else
        EACH_ENTRY(y, target[i] = OWN(lifted)(target[i] - y, modulus))
}
