/* Exact arithmetic modulo an odd prime p < 2^49, on one instruction set.
 *
 *     dot3(a1, b1, a2, b2, a3, b3, small) ≡ a1·b1 + a2·b2 + a3·b3 + small
 *     dot1(a, b, small) ≡ a·b + small            reduce_sum(small) ≡ small
 *
 * Values are signed. Call one *reduced* if its size is at most H, which is given below for each
 * kind of arithmetic. If the factors are reduced and `small` is a sum of three reduced values (five
 * for `reduce_sum`), the result is exact and reduced. Only the size of the sum of the products
 * matters, so the `b` of dot1 may be a sum of three too. u is 2^−53.
 */
#define residues OWN(residues)
#define Modulus OWN(Modulus)
#define modulus_of OWN(modulus_of)
#define broadcast OWN(broadcast)
#define dot1 OWN(dot1)
#define dot3 OWN(dot3)
#define reduce_sum OWN(reduce_sum)

#if !HAS_FMA

/* Integers, H = p. Each `a` is a multiplier, written times 2^64 (Montgomery's form). The sum has
 * size at most 8p², as `divide_by_radix` in words.h needs. */
typedef int64_t residues __attribute__((may_alias));
typedef Field Modulus;

INLINE Modulus modulus_of(const Field *field) { return *field; }
INLINE residues broadcast(Word x) { return x.whole; }

INLINE residues dot3(Modulus f, int wide, residues a1, residues b1, residues a2, residues b2,
                     residues a3, residues b3, residues small)
{
    (void)wide;
    return divide_by_radix(&f, (__int128)small * f.one + (__int128)a1 * b1 + (__int128)a2 * b2 +
                                   (__int128)a3 * b3);
}

INLINE residues dot1(Modulus f, int wide, residues a, residues b, residues small)
{
    return dot3(f, wide, a, b, 0, 0, 0, 0, small);
}

INLINE residues reduce_sum(Modulus f, residues small) { return dot1(f, 0, 0, 0, small); }

#else

typedef doubles residues;
typedef struct {
    doubles p, inverse, one;
} Modulus;

INLINE TARGET Modulus modulus_of(const Field *field)
{
    return (Modulus){splat((double)field->p), splat(1.0 / (double)field->p), splat(1)};
}

INLINE TARGET residues broadcast(Word x) { return splat(x.real); }

/* The integer nearest to x·inverse, if that is below 2^51: doubles near 1.5·2^52 are 1 apart. */
INLINE TARGET doubles OWN(quotient)(Modulus f, doubles x)
{
    return multiply_add(x, f.inverse, splat(0x1.8p52)) - splat(0x1.8p52);
}

/* Narrow primes, p < 109·10^6, H = p/2 + 1. Every partial sum x is an integer of size at most
 * 3H² + 3H < 2^53, so it is exact. x·inverse is within u·|x|/p < 1/p of x/p, so the remainder
 * x − q·p has size below p/2 + 1. It is an integer, so its one rounding is exact too. */
INLINE TARGET residues reduce_sum(Modulus f, residues x)
{
    return multiply_subtract(OWN(quotient)(f, x), f.p, x);
}

/* Wide primes, p < 2^49, H = 0.75p. The products add up to less than 1.69·2^98, so a running sum
 * `high` that starts at 1.5·2^100 stays in [2^100, 2^101), where doubles are 2^48 apart. The
 * difference of two such sums is exact. So is what each addition rounded away, an integer of size
 * at most 2^47, which goes to `low`. */
INLINE TARGET void OWN(add_product)(doubles *high, doubles *low, doubles a, doubles b)
{
    doubles sum = multiply_add(a, b, *high);
    *low += multiply_add(a, b, *high - sum);
    *high = sum;
}

/* Now x = high + low exactly, with |low| ≤ 2.25p + 3·2^47 and |x|/p < 1.69·2^49. The sum and the
 * inverse are each rounded once, so q is within 1/2 + 2.01u·|x|/p < 0.72 of x/p, and x − q·p is
 * reduced. high − q·p is that less `low`, an integer below 2^52, so both last steps are exact. */
INLINE TARGET residues OWN(finish)(Modulus f, doubles high, doubles low)
{
    high -= splat(0x1.8p100);
    return multiply_subtract(OWN(quotient)(f, high + low), f.p, high) + low;
}

INLINE TARGET residues dot3(Modulus f, int wide, residues a1, residues b1, residues a2, residues b2,
                            residues a3, residues b3, residues small)
{
    if (!wide)
        return reduce_sum(
            f, multiply_add(a3, b3, multiply_add(a2, b2, multiply_add(a1, b1, small))));
    doubles high = splat(0x1.8p100);
    OWN(add_product)(&high, &small, a1, b1);
    OWN(add_product)(&high, &small, a2, b2);
    OWN(add_product)(&high, &small, a3, b3);
    return OWN(finish)(f, high, small);
}

INLINE TARGET residues dot1(Modulus f, int wide, residues a, residues b, residues small)
{
    if (!wide)
        return reduce_sum(f, multiply_add(a, b, small));
    doubles high = splat(0x1.8p100);
    OWN(add_product)(&high, &small, a, b);
    return OWN(finish)(f, high, small);
}

#endif
