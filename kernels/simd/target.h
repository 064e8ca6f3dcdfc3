/* The instruction set that this *.simd.c file is being compiled for. Its target.h gives the vector
 * types and these macros:
 *   V16_LANES         int16 lanes in a vector: 8, 16 or 32. No result may depend on it.
 *   SIMD_REGISTERS    vector registers, for choosing between schedules of the same arithmetic.
 *   SIMD_SLOW_STORES  whether a store costs as much as several additions: for the same purpose.
 *   SIMD_PIN(vector)  has the value computed by that point, which stops a compiler from regrouping
 *                     sums and minimums into an order that spills.
 *   SIMD_PIN_BOTH(a, b)  has both computed by then, so that neither is put off until it is used.
 *
 * The operations come by topic. simd/TOPIC.h states what each one means, and simd/ISA/TOPIC.h
 * implements it. simd/x86/ has what AVX2, AVX-512 and SIMDe's SSE spell alike. On an Arm CPU with
 * the DSP extension, simd/dsp/ takes the place of simd/portable/. */
#ifndef SOFTBIT_SIMD_TARGET_H
#define SOFTBIT_SIMD_TARGET_H

#include <string.h>

#include "simd/dispatch.h"

/* For a Cortex-M55's hardware loops, GCC 12 counts `while (i > first) i -= 4` as one turn when
 * `first` is 0. */
#if defined(__ARM_FEATURE_MVE) && !defined(__clang__)
#pragma GCC optimize("no-branch-count-reg")
#endif

/* Without a vector unit, inlining and unrolling make a kernel twelve times as large. */
#if defined(SOFTBIT_TARGET_PORTABLE) && defined(__OPTIMIZE_SIZE__) && !defined(SOFTBIT_COMPACT)
#define SOFTBIT_COMPACT
#endif
/* Unoptimised, inlining would give a microcontroller megabytes of code and of stack. */
#if defined(__arm__) && !defined(__ARM_NEON) && !defined(__OPTIMIZE__) && !defined(SOFTBIT_COMPACT)
#define SOFTBIT_COMPACT
#endif

#if defined(SOFTBIT_COMPACT)
#define SIMD_INLINE static inline
#else
#define SIMD_INLINE static inline __attribute__((always_inline))
#endif

/* SIMD_INLINE for the body of an inner loop. Where operations are small, a compact build has one
 * copy of it, in which all that it calls is inlined. */
#define SIMD_HOT SIMD_INLINE

#if defined(SOFTBIT_COMPACT)
#define SIMD_UNROLL
#elif defined(__clang__) /* which, given a count, unrolls that often before it knows the length */
#define SIMD_UNROLL _Pragma("clang loop unroll(full)")
#pragma clang diagnostic ignored "-Wpass-failed" /* a length that is known only at run time */
#else
#define SIMD_UNROLL _Pragma("GCC unroll 32")
#endif

/* A loop of constant length, unrolled so that the arrays that it indexes can be registers. */
/* NOLINTNEXTLINE(bugprone-macro-parentheses): `i` is being declared. */
#define UNROLLED(i, count) SIMD_UNROLL for (int i = 0; (i) < (count); (i)++)

/* The set's name, from whichever SOFTBIT_TARGET_ is defined. */
#define SIMD_TARGET SIMD_ISAS(SIMD_NAME_IF_TARGET, , )
#define SIMD_NAME_IF_TARGET(a, b, name, NAME, ...) SIMD_IF(SOFTBIT_TARGET_##NAME, name)

#define SIMD_COUNT_TARGET(a, b, name, NAME, ...) SIMD_IF(SOFTBIT_TARGET_##NAME, 1 +)
#if SIMD_ISAS(SIMD_COUNT_TARGET, , ) 0 != 1
#error "Compile a *.simd.c file with one SOFTBIT_TARGET_ defined: simd/isas.h lists them"
#endif

/* SIMD_DEFINE(type) = {...}; defines this instruction set's table (see dispatch.h). */
#define SIMD_DEFINE(type) const type SIMD_APPLY(SIMD_TABLE, type, SIMD_TARGET)
/* For #include: SIMD_IMPL(int16.h) is "simd/avx2/int16.h", or another set's. */
#define SIMD_IMPL(file) SIMD_APPLY(SIMD_PATH, SIMD_TARGET, file)

#define SIMD_APPLY(macro, a, b) macro(a, b) /* expands a and b first */
#define SIMD_QUOTE(text) #text
/* clang-format off */
#define SIMD_PATH(isa, file) SIMD_QUOTE(simd/isa/file) /* NOLINT(bugprone-macro-parentheses) */
/* clang-format on */

#include SIMD_IMPL(target.h)

enum { V32_LANES = V16_LANES / 2 }; /* int32 or float lanes */

#endif
