/* A group of problems, one in each lane: its workspace, and the way in and out. This header and
 * those that build on it are compiled twice: with loops, and unrolled for a constant shape. */
#ifndef SOFTBIT_MMSE_GROUP_INL_H
#define SOFTBIT_MMSE_GROUP_INL_H

#include "core/common.h"
#include "mmse/finite.h"
#include "simd/complex.h"

#ifndef MMSE_UNROLL
#error "Define MMSE_UNROLL: as SIMD_UNROLL, or as nothing"
#endif

/* A loop whose length depends on the shape. */
/* NOLINTNEXTLINE(bugprone-macro-parentheses): `i` is being declared. */
#define FOR(i, first, end) MMSE_UNROLL for (size_t i = first; (i) < (end); (i)++)

typedef enum { DETECT, PREPARE, SOLVE } task;

typedef struct {
    mmse_shape shape;
    size_t first, problems; /* spare lanes repeat the last problem */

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

/* Where, in int16 units, the problems of each part's lane `lane` start. */
SIMD_INLINE void lane_offsets(const group *g, size_t offsets[V16_PARTS], size_t lane,
                              size_t stride) {
    UNROLLED (part, V16_PARTS)
        offsets[part] = 2 * stride * min_size((size_t)part * PART_WORDS + lane, g->problems - 1);
}

/* Word w of each problem goes to to[w * step]. Problems lie `stride` 32-bit words apart in `all`.
 * The last four words may overlap those before, so that nothing is touched past an end. */
SIMD_INLINE void load_words(const group *g, vf *to, size_t step, const void *all, size_t words,
                            size_t stride) {
    const int16_t *from = (const int16_t *)all + 2 * g->first * stride;
    v32 four[PART_WORDS];
    if (words >= PART_WORDS) {
        size_t offsets[PART_WORDS][V16_PARTS];
        UNROLLED (lane, PART_WORDS)
            lane_offsets(g, offsets[lane], lane, stride);
        FOR (chunk, 0, (words + PART_WORDS - 1) / PART_WORDS) {
            const size_t at = min_size(chunk * PART_WORDS, words - PART_WORDS);
            UNROLLED (lane, PART_WORDS)
                four[lane] = v32_from_pairs(v16_load_parts(from + 2 * at, offsets[lane]));
            v32_transpose_parts(four);
            UNROLLED (w, PART_WORDS)
                to[(at + w) * step] = vf_from_bits(four[w]);
        }
    } else if (words == stride && g->problems == V32_LANES) {
        UNROLLED (ways, PART_WORDS) {
            if (ways == 0 || (size_t)ways != words)
                continue;
            v32_load_streams(four, from, ways);
            UNROLLED (w, ways)
                to[w * step] = vf_from_bits(four[w]);
        }
    } else {
        for (size_t w = 0; w < words; w++) {
            int32_t lanes[V32_LANES];
            for (size_t i = 0; i < V32_LANES; i++)
                memcpy(&lanes[i], from + 2 * (min_size(i, g->problems - 1) * stride + w), 4);
            to[w * step] = vf_from_bits(v32_load(lanes));
        }
    }
}

/* The way back, from consecutive vectors. */
SIMD_INLINE void store_words(const group *g, void *all, const vf *from, size_t words,
                             size_t stride) {
    int16_t *to = (int16_t *)all + 2 * g->first * stride;
    v32 four[PART_WORDS];
    if (words >= PART_WORDS) {
        size_t offsets[PART_WORDS][V16_PARTS];
        UNROLLED (lane, PART_WORDS)
            lane_offsets(g, offsets[lane], lane, stride);
        FOR (chunk, 0, (words + PART_WORDS - 1) / PART_WORDS) {
            const size_t at = min_size(chunk * PART_WORDS, words - PART_WORDS);
            UNROLLED (w, PART_WORDS)
                four[w] = vf_bits(from[at + w]);
            v32_transpose_parts(four);
            UNROLLED (lane, PART_WORDS)
                v16_store_parts(to + 2 * at, offsets[lane], v32_pairs(four[lane]));
        }
    } else if (words == stride && g->problems == V32_LANES) {
        UNROLLED (ways, PART_WORDS) {
            if (ways == 0 || (size_t)ways != words)
                continue;
            UNROLLED (w, ways)
                four[w] = vf_bits(from[w]);
            v32_store_streams(to, four, ways);
        }
    } else {
        for (size_t w = 0; w < words; w++) {
            int32_t lanes[V32_LANES];
            v32_store(lanes, vf_bits(from[w]));
            for (size_t i = 0; i < g->problems; i++)
                memcpy(to + 2 * (i * stride + w), &lanes[i], 4);
        }
    }
}

/* `count` complex values of each problem, as they are: a Q12 value fills only `re`. */
SIMD_INLINE void load_values(const group *g, vf_pair *to, const void *all, size_t count,
                             size_t stride) {
    const size_t words = g->shape.fixed ? 1 : 2;
    load_words(g, (vf *)to, 2 / words, all, count * words, stride * words);
}

SIMD_INLINE vf_pair floats_of_pairs(v32 pairs) {
    return (vf_pair){vf_from_v32(v32_shift_right(v32_shift_left(pairs, 16), 16)),
                     vf_from_v32(v32_shift_right(pairs, 16))};
}

SIMD_INLINE v32 pairs_of(v32 low, v32 high) {
    return v32_or(v32_and(low, v32_splat(0xFFFF)), v32_shift_left(high, 16));
}

/* Q12 values stay in steps. */
SIMD_INLINE void load_floats(const group *g, vf_pair *to, const void *all, size_t count,
                             size_t stride) {
    load_values(g, to, all, count, stride);
    if (g->shape.fixed)
        FOR (i, 0, count)
            to[i] = floats_of_pairs(vf_bits(to[i].re));
}

/* Stores g->solution, which in Q12 is in steps, and returns its faults. */
SIMD_INLINE unsigned store_solution(const group *g, void *all) {
    const size_t n = g->shape.streams;
    const vf_pair *x = g->solution;
    if (g->shape.fixed) {
        vf *words = (vf *)g->row;
        FOR (i, 0, n)
            words[i] = vf_from_bits(pairs_of(limit_and_round(x[i].re), limit_and_round(x[i].im)));
        store_words(g, all, words, n, n);
        return 0;
    }
    v32 largest = v32_splat(0);
    FOR (i, 0, n)
        largest = v32_max(largest, magnitude_bits(vf_add(x[i].re, x[i].im)));
    store_words(g, all, (const vf *)x, 2 * n, 2 * n);
    return fault_unless_finite(largest);
}

#endif
