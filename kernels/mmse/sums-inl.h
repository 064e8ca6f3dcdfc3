/* The sums over antennas: the Gram matrix H^H H and the matched filter H^H y. In Q12 they are exact
 * integers, in squared steps, and only the whole sum is rounded to a float. */
#ifndef SOFTBIT_MMSE_SUMS_INL_H
#define SOFTBIT_MMSE_SUMS_INL_H

#include "mmse/products-inl.h"

/* A Q12 value is kept as a q12_factor: `itself` in `re`, and `turned` in `im`. */
SIMD_INLINE v16 integers(vf kept) { return v32_pairs(vf_bits(kept)); }

SIMD_INLINE vf_pair kept_factor(vf word) {
    const q12_factor x = q12_factor_of(word);
    return (vf_pair){vf_from_bits(v32_from_pairs(x.itself)),
                     vf_from_bits(v32_from_pairs(x.turned))};
}

SIMD_INLINE void load_factors(const group *g, vf_pair *to, const void *all, size_t count) {
    load_values(g, to, all, count, count);
    if (g->shape.fixed)
        FOR (i, 0, count)
            to[i] = kept_factor(to[i].re);
}

SIMD_INLINE vf_pair factor_as_floats(const group *g, vf_pair kept) {
    if (!g->shape.fixed)
        return kept;
    const v16 re = v16_complex(v32_splat(1)), im = v16_complex(v32_splat(1 << 16));
    return (vf_pair){vf_from_v32(v32_add_dot(v32_splat(0), integers(kept.re), re)),
                     vf_from_v32(v32_add_dot(v32_splat(0), integers(kept.re), im))};
}

/* A column of H, or y. */
typedef struct {
    const vf_pair *top;
    size_t step;
} column;

SIMD_INLINE column channel_column(const group *g, size_t stream) {
    return (column){g->channel + stream, g->shape.streams};
}
SIMD_INLINE column received_column(const group *g) { return (column){g->received, 1}; }

/* Each term is below 2^31, so the first sum to overflow is negative, and marks `signs`. */
SIMD_INLINE vf energy(const group *g, column x, v32 *signs) {
    if (g->shape.fixed) {
        v32 sum = v32_splat(0);
        FOR (a, 0, g->shape.antennas) {
            sum = v32_add_dot(sum, integers(x.top[a * x.step].re), integers(x.top[a * x.step].re));
            *signs = v32_or(*signs, sum);
        }
        return vf_from_v32(sum);
    }
    vf sum = norm(g, x.top[0]);
    FOR (a, 1, g->shape.antennas)
        sum = add_conj_product(g, real(sum), +1, x.top[a * x.step], x.top[a * x.step]).re;
    return sum;
}

/* x^H y, for y and the columns after it. By Cauchy and Schwarz, each fits 32 bits if both energies
 * do. */
SIMD_INLINE void correlations(const group *g, vf_pair *to, column x, column y, int count) {
    if (g->shape.fixed) {
        v32 re[TOGETHER], im[TOGETHER];
        UNROLLED (c, count)
            re[c] = im[c] = v32_splat(0);
        FOR (a, 0, g->shape.antennas) {
            const v16 left = integers(x.top[a * x.step].re);
            UNROLLED (c, count) {
                re[c] = v32_add_dot(re[c], left, integers(y.top[a * y.step + c].re));
                im[c] = v32_add_dot(im[c], left, integers(y.top[a * y.step + c].im));
            }
        }
        UNROLLED (c, count)
            to[c] = (vf_pair){vf_from_v32(re[c]), vf_from_v32(im[c])};
        return;
    }
    vf_pair sums[TOGETHER];
    UNROLLED (c, count) {
        const vf_pair left = x.top[0], right = y.top[c];
        sums[c] = (vf_pair){vf_add_product(vf_mul(left.re, right.re), left.im, right.im),
                            vf_sub_product(vf_mul(left.re, right.im), left.im, right.re)};
    }
    FOR (a, 1, g->shape.antennas)
        UNROLLED (c, count)
            sums[c] = add_conj_product(g, sums[c], +1, x.top[a * x.step], y.top[a * y.step + c]);
    UNROLLED (c, count)
        to[c] = sums[c];
}

/* The same for any Q12 input. The halves of the terms are summed apart, so the result is again the
 * exact sum, rounded once: a lane cannot tell that a loud neighbour sent it this way. */
SIMD_INLINE vf_pair loud_correlation(const group *g, column x, column y) {
    vf parts[2];
    UNROLLED (part, 2) {
        v32 high = v32_splat(0), low = high;
        for (size_t a = 0; a < g->shape.antennas; a++) {
            const vf_pair right = y.top[a * y.step];
            const v32 term = v32_add_dot(v32_splat(0), integers(x.top[a * x.step].re),
                                         integers(part ? right.im : right.re));
            high = v32_add(high, v32_shift_right(term, 16));
            low = v32_add(low, v32_and(term, v32_splat(0xFFFF)));
        }
        parts[part] = vf_add(vf_mul(vf_from_v32(high), vf_splat(0x1p16F)), vf_from_v32(low));
    }
    return (vf_pair){parts[0], parts[1]};
}

/* Fills g->gram and, if `matched`, g->solution. Returns false, with neither, if the sums of some
 * lane need more than 32 bits. */
SIMD_INLINE bool correlate(const group *g, bool matched) {
    const size_t n = g->shape.streams;
    v32 signs = v32_splat(0);
    FOR (i, 0, n)
        g->gram[triangle_at(i, i)].re = energy(g, channel_column(g, i), &signs);
    if (g->shape.fixed && matched)
        energy(g, received_column(g), &signs);
    if (g->shape.fixed && v32_any(v32_less(signs, v32_splat(0))))
        return false;

    FOR (i, 0, n) {
        const column x = channel_column(g, i);
        vf_pair *row = g->gram + triangle_at(i, 0);
        FOR (run, 0, i / TOGETHER)
            correlations(g, row + run * TOGETHER, x, channel_column(g, run * TOGETHER), TOGETHER);
        FOR (j, i - i % TOGETHER, i)
            correlations(g, row + j, x, channel_column(g, j), 1);
        if (matched)
            correlations(g, g->solution + i, x, received_column(g), 1);
    }
    return true;
}

/* For when that fails. */
SIMD_INLINE void correlate_loudly(const group *g, bool matched) {
    for (size_t i = 0; i < g->shape.streams; i++) {
        const column x = channel_column(g, i);
        for (size_t j = 0; j <= i; j++)
            g->gram[triangle_at(i, j)] = loud_correlation(g, x, channel_column(g, j));
        if (matched)
            g->solution[i] = loud_correlation(g, x, received_column(g));
    }
}

#endif
