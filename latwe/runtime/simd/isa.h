/* The instruction sets, and which of them this build and this CPU have. */
#ifndef LATWE_ISA_H
#define LATWE_ISA_H

#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { PORTABLE, AVX2, AVX512, NEON }; /* in the order of machine.INSTRUCTION_SETS */

#if defined(__x86_64__)
#include <cpuid.h>
#include <immintrin.h>
#if defined(__APPLE__)
#include <sys/sysctl.h>
#endif

/* The bits of XCR0 for the registers that the operating system must save when it switches tasks. */
#define YMM_STATE 0x06
#define ZMM_STATE 0xE6

static inline int has_all(unsigned bits, unsigned wanted) { return (bits & wanted) == wanted; }

static inline int system_saves(unsigned state)
{
#if defined(__APPLE__)
    /* macOS sets the AVX-512 bits only once a thread has used those registers, so it is asked.
     * Before 12.2, which is Darwin 21.3, a signal could spoil the mask registers. */
    if (state == ZMM_STATE) {
        char release[32] = "", *rest;
        int present = 0;
        size_t length = sizeof release - 1, size = sizeof present;
        sysctlbyname("kern.osrelease", release, &length, NULL, 0);
        sysctlbyname("hw.optional.avx512f", &present, &size, NULL, 0);
        long major = strtol(release, &rest, 10), minor = *rest ? strtol(rest + 1, NULL, 10) : 0;
        return present && (major > 21 || (major == 21 && minor >= 3));
    }
#endif
    unsigned low, high;
    __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
    return has_all(low, state);
}

/* The CPU is asked directly, since under zig __builtin_cpu_supports always answers no. */
static inline int isa_supported(int isa)
{
    unsigned a, b, c, d;
    if (isa != AVX2 && isa != AVX512)
        return isa == PORTABLE;
    /* Without OSXSAVE, xgetbv is an illegal instruction. */
    if (!__get_cpuid(1, &a, &b, &c, &d) || !has_all(c, bit_OSXSAVE | bit_AVX | bit_FMA))
        return 0;
    if (!system_saves(YMM_STATE) || !__get_cpuid_count(7, 0, &a, &b, &c, &d) || !(b & bit_AVX2))
        return 0;
#if defined(LATWE_GENERIC_AVX512)
    return 1;
#else
    unsigned wide = bit_AVX512F | bit_AVX512DQ | bit_AVX512BW | bit_AVX512VL;
    return isa == AVX2 || (has_all(b, wide) && system_saves(ZMM_STATE));
#endif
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
