/* Compile the header named by LOOP once for each instruction set.
 *
 * Within it, OWN(name) is the name of this copy's function or type, TARGET lets a function use
 * the instruction set, and the short names below are the primitives in that set's own header.
 * Everything else is built for the baseline CPU, so one build runs on every machine of its kind.
 */
#include "isa.h"

/* Doubles, for the FFT method, and for arithmetic modulo a prime where HAS_FMA is set. */
#define doubles OWN(doubles)
#define splat OWN(splat)
#define multiply_add OWN(multiply_add)           /* a·b + c, rounded once if HAS_FMA */
#define multiply_subtract OWN(multiply_subtract) /* c − a·b, the same */
#define square_root OWN(square_root)
#define doubles_sum OWN(doubles_sum) /* across the lanes */

/* Floats, for the enumeration of a lattice. */
#define floats OWN(floats)
#define floats_max OWN(floats_max)
#define floats_min OWN(floats_min)
#define floats_sum OWN(floats_sum)         /* across the lanes */
#define floats_largest OWN(floats_largest) /* across the lanes */

/* Bytes, for the search. */
#define bytes OWN(bytes)
#define bytes_max OWN(bytes_max)
#define bytes_less OWN(bytes_less) /* max(a − b, 0) */

#define OWN(name) name##_portable
#define TARGET
#define HAS_FMA 0
#include "portable.h"
#include LOOP
#undef OWN
#undef TARGET
#undef HAS_FMA

#if defined(__x86_64__)
#define HAS_FMA 1

#define OWN(name) name##_avx2
#define TARGET __attribute__((target("avx2,fma")))
#include "avx2.h"
#include LOOP
#undef OWN
#undef TARGET

#define OWN(name) name##_avx512
#if defined(LATWE_GENERIC_AVX512) /* ci/avx512.sh runs the 64-byte loops on a CPU with only AVX2 */
#define TARGET __attribute__((target("avx2,fma")))
#else
#define TARGET __attribute__((target("avx2,fma,avx512f,avx512dq,avx512bw,avx512vl")))
#endif
#include "avx512.h"
#include LOOP
#undef OWN
#undef TARGET

#elif defined(__aarch64__)
#define HAS_FMA 1

#define OWN(name) name##_neon
#define TARGET
#include "neon.h"
#include LOOP
#undef OWN
#undef TARGET
#endif

#undef LOOP
#undef HAS_FMA
#undef doubles
#undef splat
#undef floats
#undef bytes
