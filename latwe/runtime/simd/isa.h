/* The instruction sets, and which of them this build and this CPU have. */
#ifndef LATWE_ISA_H
#define LATWE_ISA_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

enum { PORTABLE, AVX2, AVX512, NEON }; /* in the order of machine.INSTRUCTION_SETS */

#if defined(__x86_64__)
#include <immintrin.h>

/* The compiler's test includes the operating system's support for the wide registers. */
static inline int isa_supported(int isa)
{
    int avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    int avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                 __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl");
    return isa == PORTABLE || (isa == AVX2 && avx2) || (isa == AVX512 && avx2 && avx512);
}

/* The copy of `name` that each.h made for an instruction set. */
#define FOR_ISA(name, isa) \
    ((isa) == AVX512 ? name##_avx512 : (isa) == AVX2 ? name##_avx2 : name##_portable)
#elif defined(__aarch64__)
#include <arm_neon.h>

static inline int isa_supported(int isa) { return isa == PORTABLE || isa == NEON; }
#define FOR_ISA(name, isa) ((isa) == PORTABLE ? name##_portable : name##_neon)
#else
static inline int isa_supported(int isa) { return isa == PORTABLE; }
#define FOR_ISA(name, isa) ((void)(isa), name##_portable)
#endif

#define INLINE static inline __attribute__((always_inline, unused))
#define UNROLLED _Pragma("GCC unroll 8")

#endif
