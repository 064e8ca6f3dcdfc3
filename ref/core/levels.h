/* The kernels' choice of a block's gain, as docs/arithmetic.md states it. */
#ifndef SOFTBIT_REF_CORE_LEVELS_H
#define SOFTBIT_REF_CORE_LEVELS_H

#include <softbit/ref/core.h>

typedef struct {
    double step;    /* the kernels' integer step for this block, in nats */
    size_t sampled; /* LLRs looked at */
    size_t sent;    /* those that are neither 0, nor a known bit, nor too weak to be of use */
    bool plain;     /* the LLRs are clean, or plain noise at one level */
} ref_survey;

/* What the kernels make of `count` LLRs that carry `k` information bits. */
ref_survey softbit_ref_survey(const double *llr, size_t count, size_t k);
ref_survey softbit_ref_survey_uninterleaved(const double *llr, size_t count, size_t k);

/* The step, from `step` down to `finest`, for a code with no interleaver. */
double softbit_ref_finer_step(const double *llr, size_t count, size_t k, double step,
                              double finest);

/* The exponent of softbit_ref_llr_from_block(). */
int softbit_ref_block_exponent(const double *values, size_t count, size_t k);

#endif
