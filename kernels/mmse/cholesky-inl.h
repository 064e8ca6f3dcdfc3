/* Cholesky's factorisation without roots, G + diag(lambda) = L D L^H, where L has a unit diagonal.
 * Its inverse is C. */
#ifndef SOFTBIT_MMSE_CHOLESKY_INL_H
#define SOFTBIT_MMSE_CHOLESKY_INL_H

#include "mmse/products-inl.h"

/* Rounding leaves an error of about this fraction of a diagonal entry in its pivot. */
#define PIVOT_ROUNDING 0x1p-21F

/* Column j of L D and of L, in `count` rows from row i on. */
SIMD_INLINE void eliminate(const group *g, size_t i, size_t j, int count) {
    const vf_pair *done = g->gram + triangle_at(j, 0);
    vf_pair sums[TOGETHER];
    UNROLLED (c, count)
        sums[c] = g->gram[triangle_at(i + c, j)];
    FOR (k, 0, j)
        UNROLLED (c, count)
            sums[c] = add_conj_product(g, sums[c], -1, done[k], g->lower[triangle_at(i + c, k)]);
    UNROLLED (c, count) {
        g->gram[triangle_at(i + c, j)] = sums[c];
        g->lower[triangle_at(i + c, j)] = scaled(sums[c], g->inverse_pivot[j]);
    }
}

/* Factors g->gram, and returns -1 in the lanes where a pivot was lost to rounding or not positive.
 * Below the diagonal, g->gram becomes L D. */
SIMD_INLINE v32 factor(const group *g, bool with_lambda) {
    v32 lost = v32_splat(0);
    FOR (j, 0, g->shape.streams) {
        const vf_pair *done = g->gram + triangle_at(j, 0);
        const vf least = vf_mul(done[j].re, vf_splat(PIVOT_ROUNDING));
        vf rest = done[j].re;
        FOR (k, 0, j)
            rest = add_conj_product(g, real(rest), -1, done[k], g->lower[triangle_at(j, k)]).re;

        vf inverse;
        if (with_lambda) {
            rest = vf_max(rest, least);
            inverse = vf_exact_reciprocal(vf_add(rest, g->lambda[j]));
            g->share[j] = vf_mul(rest, inverse);
        } else {
            const v32_mask sound = vf_less(vf_abs(least), rest);
            lost = v32_select(sound, lost, v32_splat(-1));
            inverse = vf_select(sound, vf_exact_reciprocal(rest), vf_splat(0));
        }
        g->inverse_pivot[j] = inverse;

        const size_t runs = (g->shape.streams - 1 - j) / TOGETHER;
        FOR (run, 0, runs)
            eliminate(g, j + 1 + run * TOGETHER, j, TOGETHER);
        FOR (i, j + 1 + runs * TOGETHER, g->shape.streams)
            eliminate(g, i, j, 1);
    }
    return lost;
}

/* Multiplies each of the vectors x, [count][streams], by C. */
SIMD_INLINE void substitute(const group *g, vf_pair *x, int count) {
    const size_t n = g->shape.streams;
    vf_pair sums[TOGETHER];
    FOR (i, 1, n) {
        UNROLLED (c, count)
            sums[c] = x[c * n + i];
        FOR (k, 0, i)
            UNROLLED (c, count)
                sums[c] = add_product(g, sums[c], -1, g->lower[triangle_at(i, k)], x[c * n + k]);
        UNROLLED (c, count)
            x[c * n + i] = sums[c];
    }
    FOR (from_end, 0, n) {
        const size_t i = n - 1 - from_end;
        UNROLLED (c, count)
            sums[c] = scaled(x[c * n + i], g->inverse_pivot[i]);
        FOR (done, 0, from_end) {
            const size_t k = n - 1 - done;
            UNROLLED (c, count)
                sums[c] =
                    add_conj_product(g, sums[c], -1, g->lower[triangle_at(k, i)], x[c * n + k]);
        }
        UNROLLED (c, count)
            x[c * n + i] = sums[c];
    }
}

/* Turns g->lower into Y = I - L^-1. */
SIMD_INLINE void invert_lower(const group *g) {
    FOR (k, 2, g->shape.streams) {
        vf_pair *row = g->lower + triangle_at(k, 0);
        FOR (i, 0, k - 1) {
            vf_pair sum = row[i];
            FOR (j, i + 1, k)
                sum = add_product(g, sum, -1, row[j], g->lower[triangle_at(j, i)]);
            row[i] = sum;
        }
    }
}

/* From Y: what C_ii has beyond its inverse pivot. */
SIMD_INLINE vf inverse_diagonal_excess(const group *g, size_t i) {
    vf sum = vf_splat(0);
    FOR (k, i + 1, g->shape.streams)
        sum = add_scaled(g, sum, norm(g, g->lower[triangle_at(k, i)]), g->inverse_pivot[k]);
    return sum;
}

/* `count` entries of row i of C, from column j on and left of the diagonal. g->row has column i of
 * D^-1 Y. */
SIMD_INLINE void invert_entries(const group *g, size_t i, size_t j, int count) {
    vf_pair sums[TOGETHER];
    UNROLLED (c, count)
        sums[c] = scaled(g->lower[triangle_at(i, j + c)], vf_negate(g->inverse_pivot[i]));
    FOR (k, i + 1, g->shape.streams)
        UNROLLED (c, count)
            sums[c] = add_conj_product(g, sums[c], +1, g->row[k], g->lower[triangle_at(k, j + c)]);
    UNROLLED (c, count)
        g->gram[triangle_at(i, j + c)] = sums[c];
}

/* From Y: puts C in g->gram, but for its diagonal. */
SIMD_INLINE void invert(const group *g) {
    FOR (i, 1, g->shape.streams) {
        FOR (k, i + 1, g->shape.streams)
            g->row[k] = scaled(g->lower[triangle_at(k, i)], g->inverse_pivot[k]);
        FOR (run, 0, i / TOGETHER)
            invert_entries(g, i, run * TOGETHER, TOGETHER);
        FOR (j, i - i % TOGETHER, i)
            invert_entries(g, i, j, 1);
    }
}

/* The public Hermitian solve, for one group. */
SIMD_INLINE unsigned solve_group(const group *g, const mmse_job *job) {
    const size_t n = g->shape.streams;
    v32 largest = v32_splat(0);
    FOR (i, 0, n) {
        const size_t wanted = min_size(n, max_size(i + 1, PART_WORDS)); /* fewer load slowly */
        load_floats(g, g->row, (const char *)job->channels + i * n * value_size(g->shape), wanted,
                    n * n);
        FOR (j, 0, i + 1) {
            const vf_pair entry = g->gram[triangle_at(i, j)] =
                j == i ? real(g->row[j].re) : g->row[j];
            if (!g->shape.fixed)
                largest = v32_max(largest, magnitude_bits(vf_add(entry.re, entry.im)));
        }
    }
    load_floats(g, g->solution, job->received, n, n);
    v32 lost = factor(g, false);
    substitute(g, g->solution, 1);

    if (g->shape.fixed) {
        FOR (i, 0, n) { /* Only a matrix that is all but singular can overflow. */
            g->solution[i] = scaled(g->solution[i], vf_splat(Q12_ONE));
            const vf size = vf_add(vf_abs(g->solution[i].re), vf_abs(g->solution[i].im));
            lost = v32_select(vf_less(size, vf_splat(0x1p100F)), lost, v32_splat(-1));
        }
    }
    const v32_mask failed = v32_less(lost, v32_splat(0));
    if (v32_any(failed))
        FOR (i, 0, n)
            g->solution[i] = (vf_pair){vf_select(failed, vf_splat(0), g->solution[i].re),
                                       vf_select(failed, vf_splat(0), g->solution[i].im)};
    return store_solution(g, job->estimates) | fault_unless_finite(largest) |
           (v32_any(failed) ? FAULT_NOT_DEFINITE : 0);
}

#endif
