/* A group of problems, one in each lane: its workspace, and the way in and out. This header and
 * those that build on it are compiled twice: with loops, and unrolled for a constant shape. */
#ifndef SOFTBIT_MMSE_GROUP_INL_H
#define SOFTBIT_MMSE_GROUP_INL_H

#include "mmse/finite.h"
#include "mmse/words-inl.h"

typedef enum { DETECT, PREPARE, SOLVE } task;

typedef struct {
    mmse_shape shape;
    size_t first, problems; /* spare lanes repeat the last problem */
    bool in_grid;           /* the job has one */

    /* In Q12, these two hold integers: see sums-inl.h. */
    vf_pair *channel;  /* [antennas][streams] H */
    vf_pair *received; /* [antennas] y */

    vf_pair *gram;     /* a triangle: H^H H, which factoring consumes */
    vf_pair *lower;    /* a triangle: L, and later I - L^-1 */
    vf_pair *solution; /* [streams] a right side, solved in place */
    vf_pair *means;    /* [streams] */
    vf_pair *row;      /* [streams] on its way in or out */
    vf *lambda;        /* [streams] N0 / v, which is added to the diagonal */
    vf *inverse_pivot; /* [streams] */
    vf *share;         /* [streams] the fraction of the pivot that is not lambda */
    vf *gain;          /* [streams] 1 / beta, which removes the bias */
    vf *variances;     /* [2 streams] as in a stored filter */
} group;

SIMD_INLINE group group_in(vf_pair *space, mmse_shape shape, size_t first, size_t problems) {
    const size_t n = shape.streams;
    group g = {.shape = shape, .first = first, .problems = problems, .gram = space};
    g.lower = g.gram + triangle_at(n, 0);
    g.solution = g.lower + triangle_at(n, 0);
    g.means = g.solution + n;
    g.row = g.means + n;
    g.lambda = (vf *)(g.row + n);
    g.inverse_pivot = g.lambda + n;
    g.share = g.inverse_pivot + n;
    g.gain = g.share + n;
    g.variances = g.gain + n;
    g.received = (vf_pair *)(g.variances + 2 * n); /* last: a Hermitian solve has no antennas */
    g.channel = g.received + shape.antennas;
    return g;
}

SIMD_INLINE problem_span span_of(const group *g) { return (problem_span){g->first, g->problems}; }

/* `count` complex values of each problem, as they are: a Q12 value fills only `re`. */
SIMD_INLINE void load_values(const group *g, vf_pair *to, const void *all, size_t count,
                             size_t stride) {
    const size_t words = g->shape.fixed ? 1 : 2;
    load_words(span_of(g), (vf *)to, 2 / words, all, count * words, stride * words);
}

SIMD_INLINE vf_pair floats_of_pairs(v32 pairs) {
    return (vf_pair){vf_from_v32(v32_low_half(pairs)), vf_from_v32(v32_high_half(pairs))};
}

/* Q12 values stay in steps. */
SIMD_INLINE void load_floats(const group *g, vf_pair *to, const void *all, size_t count,
                             size_t stride) {
    load_values(g, to, all, count, stride);
    if (g->shape.fixed)
        FOR (i, 0, count)
            to[i] = floats_of_pairs(vf_bits(to[i].re));
}

SIMD_INLINE v32 rounded_pairs(vf_pair steps) {
    return v32_of_halves(limit_and_round(steps.re), limit_and_round(steps.im));
}

/* Stores g->solution, which in Q12 is in steps, and returns its faults. */
SIMD_INLINE unsigned store_solution(const group *g, void *all) {
    const size_t n = g->shape.streams;
    const vf_pair *x = g->solution;
    if (g->shape.fixed) {
        vf *words = (vf *)g->row;
        FOR (i, 0, n)
            words[i] = vf_from_bits(rounded_pairs(x[i]));
        store_words(span_of(g), all, words, n, n);
        return 0;
    }
    v32 largest = v32_splat(0);
    FOR (i, 0, n)
        largest = v32_max(largest, magnitude_bits(vf_add(x[i].re, x[i].im)));
    store_words(span_of(g), all, (const vf *)x, 2 * n, 2 * n);
    return fault_unless_finite(largest);
}

#endif
