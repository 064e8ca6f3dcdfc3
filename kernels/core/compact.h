/* For a kernel that must fit a small flash: include this before any vector operations. */
#ifndef SOFTBIT_CORE_COMPACT_H
#define SOFTBIT_CORE_COMPACT_H

#include "simd/target.h"

#if defined(SOFTBIT_COMPACT) && defined(__ARM_PCS_VFP)
/* Vectors would be passed in floating-point registers, and moved out of them for every use. */
#define IN_CORE_REGISTERS __attribute__((pcs("aapcs")))
#undef SIMD_INLINE
#define SIMD_INLINE static inline IN_CORE_REGISTERS
#else
#define IN_CORE_REGISTERS
#endif

#ifdef SOFTBIT_COMPACT
#include "simd/int8.h"

/* GCC takes these for one instruction each, so it inlines them even at -Os, and only then spells
 * them out lane by lane. */
#define OUT_OF_LINE static __attribute__((noinline, unused)) IN_CORE_REGISTERS
#define CALLED(result, type, name)                                                                 \
    OUT_OF_LINE result called_##name(type a, type b) { return name(a, b); }

CALLED(v16, v16, v16_add)
CALLED(v16, v16, v16_sub)
CALLED(v16_mask, v16, v16_less)
CALLED(v16_mask, v16, v16_equal)
CALLED(v8, v8, v8_add)
CALLED(v8, v8, v8_sub)
OUT_OF_LINE v16 called_v16_select(v16_mask mask, v16 if_true, v16 if_false) {
    return v16_select(mask, if_true, if_false);
}

#define v16_add called_v16_add
#define v16_sub called_v16_sub
#define v16_less called_v16_less
#define v16_equal called_v16_equal
#define v8_add called_v8_add
#define v8_sub called_v8_sub
#define v16_select called_v16_select
#endif

#endif
