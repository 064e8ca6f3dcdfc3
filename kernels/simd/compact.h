/* For a kernel that must fit a small flash: include this before any vector operations. */
#ifndef SOFTBIT_SIMD_COMPACT_H
#define SOFTBIT_SIMD_COMPACT_H

#include "simd/target.h"

/* Vectors that are words already need none of this, nor do Helium's. */
#if defined(SOFTBIT_COMPACT) && !defined(SIMD_IN_WORDS) && !defined(SOFTBIT_TARGET_HELIUM)
#define SIMD_CALLS_OPERATIONS
#endif

#if defined(SIMD_CALLS_OPERATIONS) && defined(__ARM_PCS_VFP)
/* Vectors would be passed in floating-point registers, and moved out of them for every use. */
#define IN_CORE_REGISTERS __attribute__((pcs("aapcs")))
#undef SIMD_INLINE
#define SIMD_INLINE static inline IN_CORE_REGISTERS
#else
#define IN_CORE_REGISTERS
#endif

#ifdef SIMD_CALLS_OPERATIONS
#include "simd/int8.h"

/* GCC takes these for one instruction each, so it inlines them even at -Os, and only then spells
 * them out lane by lane. compact.simd.c has one copy of each. */
#define CALLED(operation) SIMD_APPLY(SIMD_TABLE, called_##operation, SIMD_TARGET)
IN_CORE_REGISTERS v16 CALLED(v16_add)(v16 a, v16 b);
IN_CORE_REGISTERS v16 CALLED(v16_sub)(v16 a, v16 b);
IN_CORE_REGISTERS v16_mask CALLED(v16_less)(v16 a, v16 b);
IN_CORE_REGISTERS v16_mask CALLED(v16_equal)(v16 a, v16 b);
IN_CORE_REGISTERS v16 CALLED(v16_select)(v16_mask mask, v16 if_true, v16 if_false);
IN_CORE_REGISTERS v8 CALLED(v8_add)(v8 a, v8 b);
IN_CORE_REGISTERS v8 CALLED(v8_sub)(v8 a, v8 b);

/* A name in parentheses is still the operation itself. */
#define v16_add(...) CALLED(v16_add)(__VA_ARGS__)
#define v16_sub(...) CALLED(v16_sub)(__VA_ARGS__)
#define v16_less(...) CALLED(v16_less)(__VA_ARGS__)
#define v16_equal(...) CALLED(v16_equal)(__VA_ARGS__)
#define v16_select(...) CALLED(v16_select)(__VA_ARGS__)
#define v8_add(...) CALLED(v8_add)(__VA_ARGS__)
#define v8_sub(...) CALLED(v8_sub)(__VA_ARGS__)
#endif

#endif
