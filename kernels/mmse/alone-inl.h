/* The filter of one large channel, which would leave all lanes but one idle. Here every lane has
 * the same factors, and the work around them is spread: a lane is a column of H for the Gram
 * matrix, and then a column of W or of M. */
#ifndef SOFTBIT_MMSE_ALONE_INL_H
#define SOFTBIT_MMSE_ALONE_INL_H

#include "mmse/floor-inl.h"
#include "mmse/prepare-inl.h"

/* The group whose lanes are those of `count` items from `first` on. */
SIMD_INLINE group spread(const group *g, size_t first, size_t count) {
    group items = *g;
    items.first = first;
    items.problems = min_size(count - first, V32_LANES);
    return items;
}

SIMD_INLINE void correlate_alone(const group *g, const char *channel) {
    const size_t n = g->shape.streams;
    for (size_t first = 0; first < n; first += V32_LANES) {
        const group columns = spread(g, first, n);
        FOR (a, 0, g->shape.antennas)
            load_factors(&columns, g->received + a, channel + a * n * value_size(g->shape), 1);
        FOR (i, first, n) {
            vf_pair row;
            if (g->shape.fixed)
                row = loud_correlation(g, channel_column(g, i), received_column(g));
            else
                correlations(g, &row, channel_column(g, i), received_column(g), 1);
            float re[V32_LANES], im[V32_LANES];
            vf_store(re, row.re);
            vf_store(im, row.im);
            FOR (j, 0, min_size(i + 1 - first, V32_LANES))
                g->gram[triangle_at(i, first + j)] = (vf_pair){vf_splat(re[j]), vf_splat(im[j])};
        }
    }
}

/* W or M: [chunks][streams], with a lane for each of its columns. */
typedef struct {
    vf_pair *values;
    size_t columns, chunks;
} weights;

SIMD_INLINE weights weights_at(vf_pair *values, size_t columns) {
    return (weights){values, columns, divide_up(columns, V32_LANES)};
}

/* `x` in the lanes of column i, and `otherwise` in the rest. Spare lanes repeat the last column. */
SIMD_INLINE vf on_diagonal(const group *g, size_t chunk, size_t i, vf x, vf otherwise) {
    const v32 lanes =
        v32_add(v32_widen_low(v16_lane_numbers()), v32_splat((int32_t)(chunk * V32_LANES)));
    const v32 columns = v32_min(lanes, v32_splat((int32_t)g->shape.streams - 1));
    return vf_select(v32_less(v32_xor(columns, v32_splat((int32_t)i)), v32_splat(1)), x, otherwise);
}

/* C H^H, and C diag(lambda) without its diagonal. */
SIMD_INLINE void solve_weights(const group *g, weights w, weights m, const char *channel) {
    const size_t n = g->shape.streams;
    const vf zero = vf_splat(0);
    FOR (chunk, 0, w.chunks) {
        const group antennas = spread(g, chunk * V32_LANES, w.columns);
        load_floats(&antennas, w.values + chunk * n, channel, n, n);
    }
    FOR (i, 0, w.chunks * n)
        w.values[i] = conjugate(w.values[i]);
    FOR (chunk, 0, m.chunks)
        FOR (i, 0, n)
            m.values[chunk * n + i] = real(on_diagonal(g, chunk, i, g->lambda[i], zero));

    const size_t chunks = w.chunks + m.chunks; /* M follows W */
    FOR (pair, 0, chunks / 2)
        substitute(g, w.values + 2 * pair * n, 2);
    if (chunks % 2 != 0)
        substitute(g, w.values + (chunks - 1) * n, 1);

    FOR (i, 0, n) {
        vf_pair *x = m.values + i / V32_LANES * n + i;
        *x = (vf_pair){on_diagonal(g, i / V32_LANES, i, zero, x->re),
                       on_diagonal(g, i / V32_LANES, i, zero, x->im)};
    }
}

/* Removes the bias of row i, and returns its energy. The lanes are added in order, so that their
 * number does not matter. */
SIMD_INLINE vf unbias_row(const group *g, weights w, size_t i) {
    float squares[SOFTBIT_MMSE_MAX_STREAMS], sum = 0;
    FOR (chunk, 0, w.chunks) {
        vf_pair *x = w.values + chunk * g->shape.streams + i;
        *x = scaled(*x, g->gain[i]);
        vf_store(squares + chunk * V32_LANES, norm(g, *x));
    }
    FOR (j, 0, w.columns)
        sum += squares[j];
    return vf_splat(sum);
}

SIMD_INLINE void store_weights(const group *g, int32_t *rows, weights w, const vf *scales) {
    const size_t n = g->shape.streams;
    FOR (chunk, 0, w.chunks) {
        const group columns = spread(g, chunk * V32_LANES, w.columns);
        FOR (i, 0, n)
            g->row[i] = stored_weight(g, w.values[chunk * n + i], scales[i]);
        store_words(span_of(&columns), rows, (const vf *)g->row, 2 * n, 2 * n);
    }
}

SIMD_INLINE unsigned prepare_alone(const mmse_job *job, size_t problem, mmse_shape shape) {
    const size_t n = shape.streams;
    const group g = group_in(job->space, shape, problem, 1);
    const char *channel =
        (const char *)job->channels + problem * shape.antennas * n * value_size(shape);
    int32_t *filter = job->filters + problem * filter_words(shape);
    load_problems(&g, job, false);
    correlate_alone(&g, channel);

    unsigned faults = 0;
    const vf noise = regularise_as_needed(&g, job, &faults);
    factor(&g, true);
    /* W and M replace H, which has a vector for each antenna where they need one for each chunk. */
    _Static_assert(LEAST_ALONE * (V32_LANES - 1) >= SOFTBIT_MMSE_MAX_STREAMS + 2 * V32_LANES,
                   "W and M fit");
    const weights w = weights_at(g.channel, shape.antennas),
                  m = weights_at(w.values + w.chunks * n, n);
    solve_weights(&g, w, m, channel);
    invert_lower(&g);
    remove_bias(&g, noise);

    FOR (i, 0, n)
        size_stream(&g, i, noise, unbias_row(&g, w, i), unbias_row(&g, m, i));
    store_weights(&g, filter, w, received_scales(&g));
    store_weights(&g, filter + filter_row(shape, shape.antennas), m, mean_scales(&g));
    return faults | store_extra_rows(&g, job);
}

#endif
