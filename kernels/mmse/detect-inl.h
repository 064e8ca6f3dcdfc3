/* MMSE detection from one factorisation. With G = H^H H, lambda_i = N0 / v_i, C the inverse of
 * G + diag(lambda) and beta_i = 1 - lambda_i C_ii, stream i has
 *   the estimate  m_i + [C (H^H y - G m)]_i / beta_i
 *   the variance  N0 C_ii / beta_i.
 * In Q12, G and N0 are in squared steps. */
#ifndef SOFTBIT_MMSE_DETECT_INL_H
#define SOFTBIT_MMSE_DETECT_INL_H

#include "mmse/cholesky-inl.h"
#include "mmse/grid-inl.h"

/* Rounding disturbs G by about 2^-24 of its trace. A filter that expects 16 times as much noise is
 * safe from that on any channel, and the variances that it states are true or on the high side. */
#define SAFE_NOISE_SHARE 0x1p-20F

SIMD_INLINE vf given_noise(const group *g, const mmse_job *job) {
    const bool fixed = g->shape.fixed;
    const vf noise =
        vf_splat(fixed ? job->noise_variance * (Q12_ONE * Q12_ONE) : job->noise_variance);
    return vf_min(vf_max(noise, vf_splat(fixed ? 1.F / 6 : 0x1p-100F)), vf_splat(0x1p100F));
}

SIMD_INLINE bool is_floored(const group *g, const mmse_job *job, vf noise) {
    return v32_any(vf_less(given_noise(g, job), noise));
}

/* Sets g->lambda, and returns each lane's N0, which is at least this share of the power. The limits
 * of Q12 keep subnormal floats, which 32-bit Arm takes for 0, from mattering. */
SIMD_INLINE vf regularise(const group *g, const mmse_job *job, vf least_share, unsigned *faults) {
    const size_t n = g->shape.streams;
    const bool fixed = g->shape.fixed;
    const vf one = vf_splat(1);
    vf *priors = g->lambda, power = vf_splat(0);
    if (job->prior_variances) {
        load_words(span_of(g), priors, 1, job->prior_variances, n, n);
        v32 bad = v32_splat(0);
        FOR (i, 0, n) {
            const v32_mask legal = vf_less(vf_splat(-0x1p-126F), priors[i]);
            bad = v32_select(legal, bad, v32_splat(-1));
            priors[i] = vf_max(vf_select(legal, priors[i], one), vf_splat(LEAST_PRIOR_VARIANCE));
            priors[i] = vf_min(priors[i], vf_splat(MOST_PRIOR_VARIANCE));
            power = add_scaled(g, power, g->gram[triangle_at(i, i)].re, vf_max(priors[i], one));
        }
        *faults |= v32_any(v32_less(bad, v32_splat(0))) ? FAULT_PRIORS : 0;
    } else {
        FOR (i, 0, n)
            power = vf_add(power, g->gram[triangle_at(i, i)].re);
    }

    const vf noise = vf_max(given_noise(g, job), vf_mul(power, least_share));
    FOR (i, 0, n) {
        const vf lambda =
            job->prior_variances ? vf_mul(noise, vf_exact_reciprocal(priors[i])) : noise;
        g->lambda[i] = vf_min(lambda, vf_splat(fixed ? 0x1p48F : 0x1p125F));
    }
    return noise;
}

/* Sets g->gain and g->variances, from Y. Forming beta as 1 - lambda C_ii would cancel for a weak
 * stream or a confident prior; this way the 1 never appears. */
SIMD_INLINE void remove_bias(const group *g, vf noise) {
    /* A squared step covers what rounding adds to a Q12 estimate. */
    const vf least_variance = vf_splat(g->shape.fixed ? 0x1p-24F : 0x1p-126F);
    FOR (i, 0, g->shape.streams) {
        const vf excess = inverse_diagonal_excess(g, i);
        const vf least = vf_max(vf_mul(g->share[i], vf_splat(PIVOT_ROUNDING)), vf_splat(0x1p-60F));
        const vf beta = vf_sub(g->share[i], vf_mul(g->lambda[i], excess));
        g->gain[i] = vf_exact_reciprocal(vf_max(beta, least));
        const vf biased = vf_mul(noise, vf_add(g->inverse_pivot[i], excess));
        g->variances[i] = vf_max(vf_mul(biased, g->gain[i]), least_variance);
    }
}

/* Takes G m from g->solution. */
SIMD_INLINE void cancel_means(const group *g) {
    const vf_pair *m = g->means;
    FOR (i, 0, g->shape.streams) {
        const vf own = vf_negate(g->gram[triangle_at(i, i)].re);
        vf_pair sum = {add_scaled(g, g->solution[i].re, own, m[i].re),
                       add_scaled(g, g->solution[i].im, own, m[i].im)};
        FOR (j, 0, i)
            sum = add_product(g, sum, -1, g->gram[triangle_at(i, j)], m[j]);
        FOR (j, i + 1, g->shape.streams)
            sum = add_conj_product(g, sum, -1, g->gram[triangle_at(j, i)], m[j]);
        g->solution[i] = sum;
    }
}

/* What follows regularise(). */
SIMD_INLINE unsigned detect_group(const group *g, const mmse_job *job, vf noise) {
    const size_t n = g->shape.streams;
    vf_pair *x = g->solution;
    if (g->shape.fixed)
        FOR (i, 0, n)
            x[i] = scaled(x[i], vf_splat(Q12_ONE));
    if (job->means) {
        load_floats(g, g->means, job->means, n, n);
        cancel_means(g);
    }

    factor(g, true);
    substitute(g, x, 1);
    invert_lower(g);
    remove_bias(g, noise);

    FOR (i, 0, n)
        x[i] = scaled(x[i], g->gain[i]);
    if (job->means)
        FOR (i, 0, n)
            x[i] = (vf_pair){vf_add(x[i].re, g->means[i].re), vf_add(x[i].im, g->means[i].im)};
    if (!g->shape.fixed)
        FOR (i, 0, n) /* An overflow in a variance spoils its estimate, which reports it. */
            x[i].re = vf_add_product(x[i].re, g->variances[i], vf_splat(0));
    if (g->in_grid) {
        store_to_grid(g, job);
        return 0;
    }
    store_words(span_of(g), job->variances, g->variances, n, n);
    return store_solution(g, job->estimates);
}

SIMD_INLINE void load_problems(const group *g, const mmse_job *job, bool with_received) {
    if (g->in_grid) {
        load_from_grid(g, job);
        return;
    }
    load_factors(g, g->channel, job->channels, g->shape.antennas * g->shape.streams);
    if (with_received)
        load_factors(g, g->received, job->received, g->shape.antennas);
}

#endif
