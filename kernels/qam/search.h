/* Demapping by search over the points. A point's cost is its -ln P, in eighths of a nat. */
#ifndef SOFTBIT_QAM_SEARCH_H
#define SOFTBIT_QAM_SEARCH_H

#include "qam/lanes.h"

/* The cost of "a or b". Log-MAP takes 8 ln(1 + e^(-|a - b| / 8)) off the lesser; the fitted
 * polynomial is within 0.025 of that. */
SIMD_INLINE vf either(vf a, vf b, bool exact) {
    if (!exact)
        return vf_min(a, b);
    const vf closeness = vf_max(vf_sub(vf_splat(84), vf_abs(vf_sub(a, b))), vf_splat(0));
    const vf fourth_root =
        vf_mul(vf_mul(closeness, vf_splat(2.15045e-4F)), vf_add(closeness, vf_splat(1)));
    const vf root = vf_mul(fourth_root, fourth_root);
    return vf_sub(vf_min(a, b), vf_mul(root, root));
}

/* Extends the costs of `count` labels by one more bit on top, which has this prior LLR. */
SIMD_INLINE void prepend_prior(vf *costs, int count, vf prior) {
#pragma GCC unroll 4
    for (int label = 0; label < count; label++)
        costs[count + label] = vf_add(costs[label], prior);
}

/* The posterior LLR of the top bit of 2 * half labels. Leaves the costs of the other bits. */
SIMD_INLINE vf split_top_bit(vf *costs, int half, bool exact) {
    vf zero = costs[0], one = costs[half];
    costs[0] = either(zero, one, exact);
#pragma GCC unroll 4
    for (int label = 1; label < half; label++) {
        zero = either(zero, costs[label], exact);
        one = either(one, costs[half + label], exact);
        costs[label] = either(costs[label], costs[half + label], exact);
    }
    return vf_sub(one, zero);
}

/* One bit's LLRs, as nats. Each `run` lanes belong to one symbol, which has `bits` LLRs. */
static inline void store_nats(float *nats, vf llrs, int run, int bits) {
    float lanes[V32_LANES];
    vf_store(lanes, vf_mul(vf_limit(llrs, INT16_MAX), vf_splat(1.F / SOFTBIT_LLR_PER_NAT)));
    for (int lane = 0; lane < V32_LANES; lane++)
        nats[lane / run * bits + lane % run] = lanes[lane];
}

#endif
