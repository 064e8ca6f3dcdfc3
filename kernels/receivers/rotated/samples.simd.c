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

/* The order of the sum is the same at any lane count. What a store writes past its frame, the next
 * frame replaces. */
static void sum_streams(float *sums, const float *values, const rotated_shape *shape, size_t frames,
                        float scale) {
    const size_t blocks = shape->blocks, symbols = shape->symbols;
    for (size_t frame = 0; frame < frames; frame++, sums += blocks, values += symbols)
        for (size_t first = 0; first < blocks; first += V32_LANES) {
            vf sum = vf_splat(0), other = sum; /* two chains, for half the latency */
            for (size_t i = 0; i < symbols; i += blocks) {
                const vf next = vf_add(other, vf_load(values + first + i));
                other = sum;
                sum = next;
            }
            vf_store(sums + first, vf_mul(vf_add(sum, other), vf_splat(scale)));
        }
}

static void scale_rows(float *to, const rotated_group *group, const float *by_real,
                       const float *by_imaginary, size_t blocks, size_t width) {
    for (size_t frame = 0; frame < group->frames; frame++)
        for (size_t b = 0; b < blocks; b++, to += width) {
            const softbit_cf32 gain = gain_of(group, frame * blocks + b);
            for (size_t i = 0; i < width; i += V32_LANES)
                vf_store(to + i,
                         vf_add(vf_mul(vf_splat(gain.re), vf_load(by_real + b * width + i)),
                                vf_mul(vf_splat(gain.im), vf_load(by_imaginary + b * width + i))));
        }
}

SIMD_DEFINE(rotated_sample_kernels) = {.rotate = rotate,
                                       .to_q12 = to_q12,
                                       .are_usable = are_usable,
                                       .split = split,
                                       .sum_streams = sum_streams,
                                       .scale_rows = scale_rows};
