/* Cholesky's factorisation A = L L^H in Q31, with one problem in each lane.
 *
 * Row and column i of A come scaled by 2^d_i, which brings the diagonal to between 1/16 and 1/4.
 * So streams at different levels lose nothing, and each row of L has a norm below 1/2. */
#ifndef SOFTBIT_MMSE_INTEGER_CHOLESKY_INL_H
#define SOFTBIT_MMSE_INTEGER_CHOLESKY_INL_H

#include "simd/q31.h"

#include "mmse/integer_kernels.h"
#include "mmse/words-inl.h"

enum { MOST_ORDER = SOFTBIT_MMSE_INTEGER_MAX_STREAMS, HALF_Q31 = 1 << 30, DIAGONAL_BITS = 29 };

typedef struct {
    v32 re, im;
} q31_pair;

typedef struct {
    q31_pair lower[MOST_ORDER][MOST_ORDER]; /* A's triangle, and then L below its diagonal */
    v32 levels[MOST_ORDER];                 /* d_i */
    /* 1 / L_ii is a root between 0.35 and 0.71, times 2^(shift + 1). */
    v32 roots[MOST_ORDER], shifts[MOST_ORDER];
} factors;

/* The d for which x 4^d has 28 or 29 bits, given the bits of x. */
SIMD_INLINE v32 level_of(v32 length) {
    return v32_shift_right(v32_sub(v32_splat(DIAGONAL_BITS), length), 1);
}

SIMD_INLINE v32 length_of(v32 magnitude) { return v32_bit_length(v32_or(magnitude, v32_splat(1))); }

SIMD_INLINE v32 shift_left_sat(v32 x, v32 bits) {
    const v32 most = v32_shift_right_by(v32_splat(INT32_MAX), bits);
    return v32_shift_left_by(v32_min(v32_max(x, v32_negate(most)), most), bits);
}

/* x 2^exponent, rounded and saturated to two int16 parts. No part of x is above 1/2. */
SIMD_INLINE vf to_q12(q31_pair x, v32 exponent) {
    const v32 up = v32_clamp(exponent, 0, 16), down = v32_clamp(v32_negate(exponent), 0, 30);
    const v32 half = v32_shift_right(v32_shift_left_by(v32_splat(1), down), 1);
    v32 parts[] = {x.re, x.im};
    UNROLLED (part, 2) {
        const v32 rounded = v32_shift_right_by(v32_add(parts[part], half), down);
        parts[part] = v32_clamp(v32_shift_left_by(v32_clamp(rounded, INT16_MIN, INT16_MAX), up),
                                INT16_MIN, INT16_MAX);
    }
    return vf_from_bits(v32_of_halves(parts[0], parts[1]));
}

SIMD_INLINE v32 norm(q31_pair x) {
    return v32_add(v32_mul_q31(x.re, x.re), v32_mul_q31(x.im, x.im));
}

/* x less the sum of a_k conj(b_k), for k from `first` to before `end`. */
SIMD_INLINE q31_pair less_products(q31_pair x, const q31_pair *a, const q31_pair *b, size_t first,
                                   size_t end) {
    FOR (k, first, end) {
        x.re = v32_sub(x.re, v32_add(v32_mul_q31(a[k].re, b[k].re), v32_mul_q31(a[k].im, b[k].im)));
        x.im = v32_sub(x.im, v32_sub(v32_mul_q31(a[k].im, b[k].re), v32_mul_q31(a[k].re, b[k].im)));
    }
    return x;
}

/* x / L_jj. It stops at 1/2, which only a matrix that is not definite reaches. */
SIMD_INLINE v32 over_pivot(const factors *f, size_t j, v32 x) {
    const v32 half = v32_mul_q31(shift_left_sat(x, f->shifts[j]), f->roots[j]);
    return v32_shift_left(v32_clamp(half, -HALF_Q31 / 2, HALF_Q31 / 2), 1);
}

/* Solves row L^H = row, where the entries before `first` are 0. */
SIMD_INLINE void substitute(const factors *f, q31_pair *row, size_t first, size_t end) {
    FOR (j, first, end) {
        const q31_pair rest = less_products(row[j], row, f->lower[j], first, j);
        row[j] = (q31_pair){over_pivot(f, j, rest.re), over_pivot(f, j, rest.im)};
    }
}

/* Returns lanes that are positive where every pivot is above 2^-21 of its diagonal entry. */
SIMD_INLINE v32 factor(factors *f, size_t order) {
    v32 margin = v32_splat(1);
    FOR (i, 0, order) {
        q31_pair *row = f->lower[i];
        substitute(f, row, 0, i);
        v32 pivot = row[i].re;
        FOR (k, 0, i)
            pivot = v32_max(v32_sub(pivot, norm(row[k])), v32_splat(0));
        margin = v32_min(margin, v32_sub(pivot, v32_shift_right(row[i].re, 21)));
        pivot = v32_max(pivot, v32_splat(1));
        const v32 octaves = v32_shift_right(v32_sub(v32_splat(30), v32_bit_length(pivot)), 1);
        f->shifts[i] = v32_add(octaves, v32_splat(1));
        f->roots[i] =
            v32_inverse_root_q31(v32_shift_left_by(pivot, v32_add(octaves, f->shifts[i])));
    }
    return margin;
}

#endif
