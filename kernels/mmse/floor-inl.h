/* The noise floor that a channel needs. Rounding errs on each entry of G by a fraction of that
 * entry's own columns, so users at different levels do no harm, and only columns that are nearly
 * dependent do. The sum over the streams of SNR / SINR measures that. */
#ifndef SOFTBIT_MMSE_FLOOR_INL_H
#define SOFTBIT_MMSE_FLOOR_INL_H

#include "mmse/detect-inl.h"

/* An estimate errs as if by noise of 2^-48 of the power, times that sum. */
#define FLOAT_NOISE_SHARE 0x1p-40F
/* A filter's 16-bit weights let through up to 2^-29.6 of the power. */
#define Q12_NOISE_SHARE 0x1p-28F

/* It takes a trial factorisation, after which G is summed again. */
static vf needed_noise_share(group trial, const mmse_job *job) {
    const group *g = &trial;
    const vf least = vf_splat(g->shape.fixed ? Q12_NOISE_SHARE : FLOAT_NOISE_SHARE);
    unsigned faults = 0;
    const vf noise = regularise(g, job, least, &faults);
    FOR (i, 0, g->shape.streams) /* A confident prior is of no help to its own stream. */
        g->lambda[i] = vf_min(g->lambda[i], noise);
    factor(g, true);
    invert_lower(g);
    remove_bias(g, noise);
    const vf inverse_noise = vf_exact_reciprocal(noise);
    vf dependence = vf_splat(0);
    FOR (i, 0, g->shape.streams) {
        const vf snr = vf_mul(g->gram[triangle_at(i, i)].re, inverse_noise);
        dependence = add_scaled(g, dependence, snr, g->variances[i]);
    }
    if (!correlate(g, false))
        correlate_loudly(g, false);

    const vf share = vf_mul(dependence, vf_splat(FLOAT_NOISE_SHARE));
    const vf safe = vf_splat(SAFE_NOISE_SHARE); /* also where a singular trial has given a NaN */
    return vf_select(vf_less(share, safe), vf_max(share, least), safe);
}

/* A lane whose noise is above the safe floor has the same result either way. */
SIMD_INLINE vf regularise_as_needed(const group *g, const mmse_job *job, unsigned *faults) {
    const vf noise = regularise(g, job, vf_splat(SAFE_NOISE_SHARE), faults);
    return is_floored(g, job, noise) ? regularise(g, job, needed_noise_share(*g, job), faults)
                                     : noise;
}

#endif
