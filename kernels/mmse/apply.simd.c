/* Stored filters at work. Here the lanes are the parts of the streams of one vector, so the inputs
 * are broadcast and the outputs come in order, with no transposing. */
#include "core/common.h"
#include "mmse/finite.h"
#include "simd/complex.h"
#include "simd/float.h"

enum { TOGETHER = 4 }; /* vectors that share the loads of a filter */

/* One filter, and the place of its next vector. */
typedef struct {
    mmse_shape shape;
    const int32_t *filter;
    const char *received, *means;
    char *estimates;
    const char *end; /* of all estimates */
} cursor;

/* What reaches beyond the wanted words lands on outputs that are written later. */
SIMD_INLINE void store_before(void *to, const void *end, v32 x, size_t bytes) {
    const size_t room = (size_t)((const char *)end - (char *)to);
    const v32 kept = x;
    if (room >= bytes)
        memcpy(to, &x, bytes);
    else
        memcpy(to, &kept, room);
}

SIMD_INLINE vf load_as_floats(const int32_t *words) { return vf_from_bits(v32_load(words)); }

SIMD_INLINE v32 broadcast(const char *from) {
    int32_t word;
    memcpy(&word, from, sizeof word);
    return v32_splat(word);
}

/* Adds `terms` rows of weights times the values of each vector. */
SIMD_INLINE void add_fixed(vf *sums, int vectors, const int32_t *weights, size_t width,
                           const char *values, size_t terms, vf scales) {
    v32 exact[TOGETHER];
    UNROLLED (v, vectors)
        exact[v] = v32_splat(0);
    for (size_t t = 0; t < terms; t++) {
        const v16 row = v16_complex(v32_load(weights + t * width));
        UNROLLED (v, vectors)
            exact[v] = v32_add_dot(
                exact[v], row,
                v16_complex(broadcast(values + (v * terms + t) * sizeof(softbit_ci16))));
    }
    UNROLLED (v, vectors)
        sums[v] = vf_add(sums[v], vf_mul(vf_from_v32(exact[v]), scales));
}

/* The same, with the real and the imaginary parts of the values apart. */
SIMD_INLINE void add_floats(vf_pair *sums, int vectors, const int32_t *weights, size_t width,
                            const char *values, size_t terms) {
    for (size_t t = 0; t < terms; t++) {
        const vf row = load_as_floats(weights + t * width);
        UNROLLED (v, vectors) {
            const softbit_cf32 *value = (const softbit_cf32 *)values + v * terms + t;
            sums[v].re = vf_add_product(sums[v].re, row, vf_splat(value->re));
            sums[v].im = vf_add_product(sums[v].im, row, vf_splat(value->im));
        }
    }
}

SIMD_INLINE v32 lane_numbers(void) { return v32_widen_low(v16_lane_numbers()); }

/* The lanes from `lane` on, of `vectors` vectors. */
SIMD_INLINE void filter_fixed(const cursor *at, size_t lane, int vectors) {
    const mmse_shape shape = at->shape;
    const size_t width = 2 * shape.streams;
    const int32_t *filter = at->filter + lane;
    vf sums[TOGETHER];
    UNROLLED (v, vectors)
        sums[v] = vf_splat(0);
    add_fixed(sums, vectors, filter, width, at->received, shape.antennas,
              load_as_floats(filter + filter_extra_row(shape, ROW_RECEIVED_SCALES)));
    if (at->means)
        add_fixed(sums, vectors, filter + filter_row(shape, shape.antennas), width, at->means,
                  shape.streams, load_as_floats(filter + filter_extra_row(shape, ROW_MEAN_SCALES)));
    UNROLLED (v, vectors)
        store_before(at->estimates + (v * width + lane) * sizeof(int16_t), at->end,
                     v32_from_pairs(v16_round_sat(sums[v], sums[v])), sizeof(v32) / 2);
}

/* Returns the largest magnitude, as bits. */
SIMD_INLINE v32 filter_floats(const cursor *at, size_t lane, int vectors) {
    const mmse_shape shape = at->shape;
    const size_t width = 2 * shape.streams;
    const int32_t *filter = at->filter + lane;
    vf_pair sums[TOGETHER];
    UNROLLED (v, vectors)
        sums[v].re = sums[v].im = vf_splat(0);
    add_floats(sums, vectors, filter, width, at->received, shape.antennas);
    if (at->means)
        add_floats(sums, vectors, filter + filter_row(shape, shape.antennas), width, at->means,
                   shape.streams);

    const vf signs = vf_from_v32(
        v32_sub(v32_and(v32_shift_left(lane_numbers(), 1), v32_splat(2)), v32_splat(1)));
    v32 largest = v32_splat(0);
    UNROLLED (v, vectors) {
        const vf swapped = vf_from_bits(v32_swap_neighbours(vf_bits(sums[v].im)));
        const vf x = vf_add_product(sums[v].re, swapped, signs);
        largest = v32_max(largest, magnitude_bits(x));
        store_before(at->estimates + (v * width + lane) * sizeof(float), at->end, vf_bits(x),
                     sizeof(v32));
    }
    const v32_mask wanted = v32_less(lane_numbers(), v32_splat((int32_t)(width - lane)));
    return v32_select(wanted, largest, v32_splat(0));
}

/* The last lanes come first, since their stores reach into the next vector. */
SIMD_INLINE void filter_vectors(cursor *at, int vectors, v32 *largest) {
    const mmse_shape shape = at->shape;
    for (size_t chunk = divide_up(2 * shape.streams, V32_LANES); chunk-- > 0;) {
        if (shape.fixed)
            filter_fixed(at, chunk * V32_LANES, vectors);
        else
            *largest = v32_max(*largest, filter_floats(at, chunk * V32_LANES, vectors));
    }
    at->received += vectors * shape.antennas * value_size(shape);
    at->estimates += vectors * shape.streams * value_size(shape);
    if (at->means)
        at->means += vectors * shape.streams * value_size(shape);
}

static void repeat_variances(const mmse_job *job, size_t first, size_t end) {
    const size_t n = job->shape.streams, vectors = job->vectors, words = filter_words(job->shape);
    const int32_t *own = job->filters + first * words + filter_extra_row(job->shape, ROW_VARIANCES);
    float *to = job->variances + first * vectors * n;
    const float *last = job->variances + end * vectors * n;
    for (size_t filter = first; filter < end; filter++, own += words)
        for (size_t v = 0; v < vectors; v++, to += n)
            for (size_t i = 0; i < n; i += V32_LANES)
                store_before(to + i, last, v32_load(own + i), sizeof(v32));
}

SIMD_INLINE unsigned apply_as(const mmse_job *job, size_t first, size_t end, mmse_shape shape) {
    const size_t vectors = job->vectors, size = vectors * value_size(shape);
    cursor at = {
        .shape = shape,
        .filter = job->filters + first * filter_words(shape),
        .received = (const char *)job->received + first * shape.antennas * size,
        .means = job->means ? (const char *)job->means + first * shape.streams * size : NULL,
        .estimates = (char *)job->estimates + first * shape.streams * size,
        .end = (const char *)job->estimates + end * shape.streams * size,
    };
    v32 largest = v32_splat(0);
    for (size_t filter = first; filter < end; filter++, at.filter += filter_words(shape)) {
        size_t left = vectors;
        for (; left >= TOGETHER; left -= TOGETHER)
            filter_vectors(&at, TOGETHER, &largest);
        for (; left > 0; left--)
            filter_vectors(&at, 1, &largest);
    }
    return fault_unless_finite(largest);
}

static unsigned apply(const mmse_job *job, size_t first, size_t end) {
    const size_t antennas = job->shape.antennas, streams = job->shape.streams;
    if (job->variances)
        repeat_variances(job, first, end);
    return job->shape.fixed ? apply_as(job, first, end, (mmse_shape){antennas, streams, true})
                            : apply_as(job, first, end, (mmse_shape){antennas, streams, false});
}

/* The sum over j of |M_ij|^2 v_j, in both lanes of each stream. */
SIMD_INLINE vf interference(mmse_shape shape, const int32_t *filter, const float *prior_variances) {
    vf sum = vf_splat(0);
    for (size_t j = 0; j < shape.streams; j++) {
        const v32 row = v32_load(filter + filter_row(shape, shape.antennas + j));
        const vf squares =
            shape.fixed ? vf_from_v32(v32_add_dot(v32_splat(0), v16_complex(row), v16_complex(row)))
                        : vf_mul(vf_from_bits(row), vf_from_bits(row));
        const vf prior = vf_max(vf_splat(prior_variances[j]), vf_splat(LEAST_PRIOR_VARIANCE));
        sum = vf_add(sum, vf_mul(squares, vf_min(prior, vf_splat(MOST_PRIOR_VARIANCE))));
    }
    if (!shape.fixed)
        return vf_add(sum, vf_from_bits(v32_swap_neighbours(vf_bits(sum))));
    const vf scales = load_as_floats(filter + filter_extra_row(shape, ROW_MEAN_SCALES));
    return vf_mul(vf_mul(sum, scales), scales);
}

static unsigned restate(const mmse_job *job, size_t first, size_t end) {
    const mmse_shape shape = job->shape;
    const size_t n = shape.streams;
    for (size_t f = first; f < end; f++) {
        int32_t *filter = job->filters + f * filter_words(shape);
        int32_t *stored = filter + filter_extra_row(shape, ROW_VARIANCES);
        float twice[2 * SOFTBIT_MMSE_MAX_STREAMS] = {0}, noise[SOFTBIT_MMSE_MAX_STREAMS];
        for (size_t lane = 0; lane < 2 * n; lane += V32_LANES)
            vf_store(twice + lane,
                     interference(shape, filter + lane, job->prior_variances + f * n));
        memcpy(noise, stored + n, n * sizeof *noise);
        for (size_t i = 0; i < n;
             i++) /* A filter of nothing but zeros stays as unsure as it was. */
            if (noise[i] > 0)
                memcpy(stored + i, &(float){noise[i] + twice[2 * i]}, sizeof(float));
    }
    return 0;
}

SIMD_DEFINE(mmse_filter_kernels) = {.apply = apply, .restate = restate};
