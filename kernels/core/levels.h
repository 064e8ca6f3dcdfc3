/* The one way to choose a block's gain. Max-Log is blind to scale, but integers are not: small LLRs
 * lose to rounding, and large ones to the limits. docs/arithmetic.md states the rule. */
#ifndef SOFTBIT_CORE_LEVELS_H
#define SOFTBIT_CORE_LEVELS_H

#include "simd/dispatch.h"

enum { MOST_UP = 6, MOST_DOWN = 9 };
enum { USUAL_SHIFT = 1 }; /* that of true LLRs near the waterfall */

/* The block times 2^shift can be rounded to integers and limited to 320 at little loss. */
typedef struct {
    int shift;      /* to the left, -MOST_DOWN to MOST_UP */
    bool plain;     /* the values are clean, or plain noise at one level */
    size_t sampled; /* values looked at */
    size_t sent;    /* those that are neither 0, nor a known bit, nor too weak to be of use */
} block_survey;

/* A block is `count` values that carry `k` information bits. */
typedef struct {
    /* `guess`, such as the last block's shift, changes only how soon the shift is found. */
    block_survey (*survey)(const softbit_llr *llr, size_t count, size_t k, int guess);
} levels_kernels;

/* The same for a code with no interleaver, which one weak stretch can defeat. */
typedef levels_kernels uninterleaved_levels_kernels;

/* A table of their own, so that a turbo decoder links without them. */
typedef struct {
    /* Raises a shift that was chosen in some other way, up to `most`, while weak values pile up
     * or form a stretch: for a code with no interleaver. */
    int (*raise_shift)(const softbit_llr *llr, size_t count, size_t k, int shift, int most);
    /* The exponent of softbit_llr_from_float_block(). It overwrites `count` values of `scratch`. */
    int (*float_exponent)(int16_t *scratch, const float *values, size_t count, size_t k);
} stretch_levels_kernels;

SIMD_DECLARE(levels_kernels);
SIMD_DECLARE(stretch_levels_kernels);
SIMD_DECLARE(uninterleaved_levels_kernels);

/* In a *.simd.c file. Others call SIMD_PICK(levels_kernels, backend)->survey(). */
#define survey_block SIMD_APPLY(SIMD_TABLE, levels_kernels, SIMD_TARGET).survey
#define raise_block_shift SIMD_APPLY(SIMD_TABLE, stretch_levels_kernels, SIMD_TARGET).raise_shift

#endif
