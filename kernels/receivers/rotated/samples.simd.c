/* Work on samples as they lie, a frame after another. */
#include "receivers/rotated/kernels.h"
#include "simd/across.h"
#include "simd/streams.h"

_Static_assert((int)V16_LANES <= (int)ROTATED_SLACK, "a vector fits in the slack");

/* What a store writes past its vector, the next vector replaces. */
static void rotate(float *samples, const uint8_t *labels, const float *columns,
                   const rotated_shape *shape) {
    const size_t blocks = shape->blocks, width = 2 * blocks,
                 per_stream = width << shape->symbol_bits;
    for (size_t t = 0; t < shape->vectors; t++, labels += blocks, samples += width)
        for (size_t i = 0; i < width; i += V32_LANES) {
            vf sum = vf_splat(0);
            for (size_t j = 0; j < blocks; j++)
                sum = vf_add(sum, vf_load(columns + j * per_stream + labels[j] * width + i));
            vf_store(samples + i, sum);
        }
}

SIMD_INLINE v16 in_q12(const float *from) {
    const vf one = vf_splat(SOFTBIT_SYMBOL_ONE);
    return v16_round_sat(vf_mul(vf_load(from), one), vf_mul(vf_load(from + V32_LANES), one));
}

static void to_q12(int16_t *to, const float *from, size_t count) {
    size_t i = 0;
    for (; i + V16_LANES <= count; i += V16_LANES)
        v16_store(to + i, in_q12(from + i));
    float rest[V16_LANES] = {0};
    memcpy(rest, from + i, (count - i) * sizeof *from);
    v16_store_first(to + i, in_q12(rest), count - i);
}

/* Magnitudes order as their bits do, with NaN on top. */
static bool are_usable(const float *values, size_t count) {
    const size_t body = count - count % V32_LANES;
    float rest[V32_LANES] = {0};
    memcpy(rest, values + body, (count - body) * sizeof *values);
    v32 largest = vf_bits(vf_abs(vf_load(rest)));
    for (size_t i = 0; i < body; i += V32_LANES)
        largest = v32_max(largest, vf_bits(vf_abs(vf_load(values + i))));
    return !v32_any(v32_less(vf_bits(vf_splat(0x1p30F)), largest));
}

static void split(void *to, const void *from, size_t parts, bool floats) {
    size_t i = 0;
    if (floats) {
        for (; i + V32_LANES <= parts; i += V32_LANES)
            vf_store_pairs((float *)to + 2 * i, vf_load((const float *)from + i), vf_splat(0));
        for (; i < parts; i++)
            ((softbit_cf32 *)to)[i] = (softbit_cf32){((const float *)from)[i], 0};
        return;
    }
    for (; i + V16_LANES <= parts; i += V16_LANES) {
        const v16_pair both = v16_interleave(v16_load((const int16_t *)from + i), v16_zero());
        v16_store((int16_t *)to + 2 * i, both.first);
        v16_store((int16_t *)to + 2 * i + V16_LANES, both.second);
    }
    for (; i < parts; i++)
        ((softbit_ci16 *)to)[i] = (softbit_ci16){((const int16_t *)from)[i], 0};
}

static void sum_rows(float *values, size_t rows, size_t width) {
    for (; rows > 1; rows -= rows / 2) {
        const float *upper = values + (rows - rows / 2) * width;
        const size_t count = rows / 2 * width;
        size_t i = 0;
        for (; i + V32_LANES <= count; i += V32_LANES)
            vf_store(values + i, vf_add(vf_load(values + i), vf_load(upper + i)));
        for (; i < count; i++)
            values[i] += upper[i];
    }
}

SIMD_DEFINE(rotated_sample_kernels) = {rotate, to_q12, are_usable, split, sum_rows};
