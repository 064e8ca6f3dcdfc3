#include "array/lanes.h"

static int32_t largest_bits(const softbit_cf32 *samples, size_t count) {
    const float *parts = (const float *)samples;
    const size_t rest = 2 * count % V32_LANES, body = 2 * count - rest;
    float last[V32_LANES] = {0};
    memcpy(last, parts + body, rest * sizeof *parts);
    v32 most = vf_bits(vf_abs(vf_load(last)));
    for (size_t i = 0; i < body; i += V32_LANES)
        most = v32_max(most, vf_bits(vf_abs(vf_load(parts + i))));
    int32_t lanes[V32_LANES], largest = 0;
    v32_store(lanes, most);
    for (int i = 0; i < V32_LANES; i++)
        largest = lanes[i] > largest ? lanes[i] : largest;
    return largest;
}

SIMD_INLINE void round_block(softbit_ci16 *row, const softbit_cf32 *samples, vf scale) {
    UNROLLED (i, BLOCK_VECTORS) {
        const float *parts = (const float *)(samples + i * V32_LANES);
        v16_store((int16_t *)(row + i * V32_LANES),
                  v16_round_sat(vf_mul(vf_load(parts), scale),
                                vf_mul(vf_load(parts + V32_LANES), scale)));
    }
}

static void round_row(softbit_ci16 *row, const softbit_cf32 *samples, size_t count, float scale) {
    const size_t rest = count % BLOCK, body = count - rest;
    for (size_t k = 0; k < body; k += BLOCK)
        round_block(row + k, samples + k, vf_splat(scale));
    if (rest > 0) {
        softbit_cf32 last[BLOCK] = {{0}};
        round_block(row + body, memcpy(last, samples + body, rest * sizeof *last), vf_splat(scale));
    }
}

static void copy_row(softbit_ci16 *row, const softbit_ci16 *samples, size_t count) {
    const size_t padded = round_up(count, BLOCK);
    memset(row + padded - BLOCK, 0, BLOCK * sizeof *row);
    memcpy(row, samples, count * sizeof *row);
    for (size_t k = 0; k < padded; k += V32_LANES)
        v16_store((int16_t *)(row + k), v16_max(load_samples(row + k), v16_splat(-INT16_MAX)));
}

static softbit_cf32 correlate_pair(const softbit_ci16 *a, const softbit_ci16 *b, size_t count) {
    block_sum re, im;
    clear_sum(&re);
    clear_sum(&im);
    for (size_t k = 0; k < count; k += BLOCK)
        UNROLLED (i, BLOCK_VECTORS) {
            const v16 x = load_samples(a + k + i * V32_LANES);
            const v16 y = load_samples(b + k + i * V32_LANES);
            re.parts[i] = vf_add(re.parts[i], dot_parts(x, y));
            im.parts[i] = vf_add(im.parts[i], dot_parts(x, quarter_turn(y)));
        }
    return (softbit_cf32){total_of(&re), total_of(&im)};
}

static void correlate(softbit_cf32 *covariance, const snapshot_rows *rows) {
    for (size_t i = 0; i < rows->antennas; i++)
        for (size_t j = 0; j <= i; j++)
            *covariance++ = correlate_pair(rows->samples + i * rows->stride,
                                           rows->samples + j * rows->stride, rows->count);
}

SIMD_DEFINE(snapshot_kernels) = {.largest_bits = largest_bits,
                                 .round_row = round_row,
                                 .copy_row = copy_row,
                                 .correlate = correlate};
