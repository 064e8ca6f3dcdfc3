/* Cholesky's factorisation without roots, G + diag(lambda) = L D L^H, where L has a unit diagonal.
 * Its inverse is C. */
#ifndef SOFTBIT_MMSE_CHOLESKY_H
#define SOFTBIT_MMSE_CHOLESKY_H

#include "mmse/products.h"

/* Rounding leaves an error of about this fraction of a diagonal entry in its pivot. */
#define PIVOT_ROUNDING 0x1p-21F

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

        FOR (i, j + 1, g->shape.streams) {
            vf_pair sum = g->gram[triangle_at(i, j)];
            FOR (k, 0, j)
                sum = add_conj_product(g, sum, -1, done[k], g->lower[triangle_at(i, k)]);
            g->gram[triangle_at(i, j)] = sum;
            g->lower[triangle_at(i, j)] = scaled(sum, inverse);
        }
    }
    return lost;
}

/* Multiplies g->solution by C. */
SIMD_INLINE void substitute(const group *g) {
    const size_t n = g->shape.streams;
    vf_pair *x = g->solution;
    FOR (i, 1, n) {
        vf_pair sum = x[i];
        FOR (k, 0, i)
            sum = add_product(g, sum, -1, g->lower[triangle_at(i, k)], x[k]);
        x[i] = sum;
    }
    FOR (from_end, 0, n) {
        const size_t i = n - 1 - from_end;
        vf_pair sum = scaled(x[i], g->inverse_pivot[i]);
        FOR (done, 0, from_end)
            sum = add_conj_product(g, sum, -1, g->lower[triangle_at(n - 1 - done, i)],
                                   x[n - 1 - done]);
        x[i] = sum;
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

/* From Y: puts C in g->gram. */
SIMD_INLINE void invert(const group *g) {
    const size_t n = g->shape.streams;
    FOR (i, 0, n) {
        FOR (k, i + 1, n)
            g->row[k] = scaled(g->lower[triangle_at(k, i)], g->inverse_pivot[k]);
        FOR (j, 0, i + 1) {
            vf_pair sum = j == i ? real(g->inverse_pivot[i])
                                 : scaled(g->lower[triangle_at(i, j)], vf_negate(g->inverse_pivot[i]));
            FOR (k, i + 1, n)
                sum = add_conj_product(g, sum, +1, g->row[k], g->lower[triangle_at(k, j)]);
            g->gram[triangle_at(i, j)] = j == i ? real(sum.re) : sum;
        }
    }
}

/* sum + sign times row i of the Hermitian matrix in g->gram times x. */
SIMD_INLINE vf_pair add_row_product(const group *g, vf_pair sum, int sign, size_t i,
                                    const vf_pair *x) {
    const vf diagonal = g->gram[triangle_at(i, i)].re, by = sign > 0 ? diagonal : vf_negate(diagonal);
    sum = (vf_pair){add_scaled(g, sum.re, by, x[i].re), add_scaled(g, sum.im, by, x[i].im)};
    FOR (j, 0, i)
        sum = add_product(g, sum, sign, g->gram[triangle_at(i, j)], x[j]);
    FOR (j, i + 1, g->shape.streams)
        sum = add_conj_product(g, sum, sign, g->gram[triangle_at(j, i)], x[j]);
    return sum;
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
            const vf_pair entry = g->gram[triangle_at(i, j)] = j == i ? real(g->row[j].re) : g->row[j];
            if (!g->shape.fixed)
                largest = v32_max(largest, magnitude_bits(vf_add(entry.re, entry.im)));
        }
    }
    load_floats(g, g->solution, job->received, n, n);
    v32 lost = factor(g, false);
    substitute(g);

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
