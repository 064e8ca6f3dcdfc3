/* The Hermitian solve in integers alone. A solution can be far larger than its right side, so the
 * vector has an exponent, which falls whenever the next entry would not fit. */
#define MMSE_UNROLL
#include "mmse/integer_cholesky-inl.h"

/* Each part is below 1/4. A row or a column of L then adds at most 0.53 to the next entry. */
typedef struct {
    q31_pair x[MOST_ORDER];
    v32 exponent;
} scaled_vector;

SIMD_INLINE q31_pair parts_of(vf word) {
    return (q31_pair){v32_low_half(vf_bits(word)), v32_high_half(vf_bits(word))};
}

SIMD_INLINE v32 magnitudes_of(q31_pair x) {
    return v32_or(v32_magnitude(x.re), v32_magnitude(x.im));
}

SIMD_INLINE q31_pair shifted_up(q31_pair x, v32 bits) {
    return (q31_pair){v32_clamp(shift_left_sat(x.re, bits), -HALF_Q31, HALF_Q31),
                      v32_clamp(shift_left_sat(x.im, bits), -HALF_Q31, HALF_Q31)};
}

/* An entry that saturates belongs to no definite matrix, and neither does what replaces it. */
SIMD_INLINE void load_matrix(factors *f, const integer_job *job, problem_span span, size_t order) {
    vf words[MOST_ORDER * MOST_ORDER];
    load_words(span, words, 1, job->matrices, order * order, order * order);
    FOR (i, 0, order) {
        const v32 diagonal = v32_max(parts_of(words[i * order + i]).re, v32_splat(0));
        const v32 level = f->levels[i] = level_of(length_of(diagonal));
        f->lower[i][i].re = v32_shift_left_by(diagonal, v32_add(level, level));
        FOR (j, 0, i)
            f->lower[i][j] =
                shifted_up(parts_of(words[i * order + j]), v32_add(level, f->levels[j]));
    }
}

SIMD_INLINE void load_right_side(scaled_vector *b, const factors *f, const integer_job *job,
                                 problem_span span, size_t order) {
    vf words[MOST_ORDER];
    load_words(span, words, 1, job->vectors, order, order);
    v32 magnitudes = v32_splat(0);
    FOR (i, 0, order)
        magnitudes =
            v32_or(magnitudes, v32_shift_left_by(magnitudes_of(parts_of(words[i])), f->levels[i]));
    b->exponent = v32_sub(v32_splat(DIAGONAL_BITS), length_of(magnitudes));
    FOR (i, 0, order)
        b->x[i] = shifted_up(parts_of(words[i]),
                             v32_min(v32_add(f->levels[i], b->exponent), v32_splat(31)));
}

/* Finds entry j, from those that are known already: `first` to before `end`. */
SIMD_INLINE void solve_entry(scaled_vector *v, const factors *f, size_t j, size_t first, size_t end,
                             size_t order) {
    v->x[j] = less_products(v->x[j], v->x, f->lower[j], first, end);
    const v32 length = v32_add(length_of(magnitudes_of(v->x[j])), f->shifts[j]);
    const v32 excess = v32_max(v32_sub(length, v32_splat(DIAGONAL_BITS - 1)), v32_splat(0));
    FOR (i, 0, order)
        v->x[i] = (q31_pair){v32_shift_right_by(v->x[i].re, excess),
                             v32_shift_right_by(v->x[i].im, excess)};
    v->exponent = v32_sub(v->exponent, excess);
    v->x[j] = (q31_pair){over_pivot(f, j, v->x[j].re), over_pivot(f, j, v->x[j].im)};
}

SIMD_INLINE void conjugate(scaled_vector *v, size_t order) {
    FOR (i, 0, order)
        v->x[i].im = v32_negate(v->x[i].im);
}

SIMD_INLINE bool solve_group(const integer_job *job, problem_span span, size_t order) {
    factors f;
    scaled_vector v;
    load_matrix(&f, job, span, order);
    load_right_side(&v, &f, job, span, order);
    const v32 margin = factor(&f, order);

    conjugate(&v, order); /* as a row, it meets L^H */
    FOR (j, 0, order)
        solve_entry(&v, &f, j, 0, j, order);
    conjugate(&v, order);
    FOR (i, 0, order) /* L's columns go above the diagonal, as rows */
        FOR (j, 0, i)
            f.lower[j][i] = f.lower[i][j];
    FOR (known, 0, order)
        solve_entry(&v, &f, order - 1 - known, order - known, order, order);

    const v32_mask failed = v32_less(margin, v32_splat(1));
    vf solutions[MOST_ORDER];
    FOR (i, 0, order) {
        const vf x = to_q12(v.x[i], v32_sub(v32_sub(f.levels[i], v.exponent), v32_splat(31 - 12)));
        solutions[i] = vf_from_bits(v32_select(failed, v32_splat(0), vf_bits(x)));
    }
    store_words(span, job->solutions, solutions, order, order);
    return !v32_any(failed);
}

static bool solve_integer(const integer_job *job) {
    bool definite = true;
    for (size_t first = 0; first < job->count; first += V32_LANES)
        definite &= solve_group(job, span_from(first, job->count), job->streams);
    return definite;
}

SIMD_DEFINE(mmse_integer_solve_kernels) = {solve_integer};
