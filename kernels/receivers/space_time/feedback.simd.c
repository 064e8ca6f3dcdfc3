#include <softbit/qam.h>

#include "receivers/space_time/kernels.h"
#include "simd/complex.h"

static void scale(softbit_llr *llr, size_t count, int16_t scale_q15) {
    for (size_t i = 0; i < count; i += V16_LANES)
        v16_store(llr + i, v16_mul_q15(v16_load(llr + i), v16_splat(scale_q15)));
}

static size_t count_reaching(const softbit_llr *llr, size_t count, int nats) {
    enum { PIECE = 16384 }; /* values whose tally fits 16 bits */
    const int16_t level = (int16_t)(nats * SOFTBIT_LLR_PER_NAT);
    size_t total = 0;
    for (size_t i = 0; i < count;) {
        v16 tally = v16_zero();
        for (const size_t end = min_size(i + PIECE, count); i < end; i += V16_LANES) {
            const v16 size = v16_abs(v16_limit(v16_load(llr + i), level));
            tally =
                v16_select(v16_less(size, v16_splat(level)), tally, v16_add(tally, v16_splat(1)));
        }
        total += (size_t)v16_sum(tally);
    }
    return total;
}

/* The decoder takes LLRs at any scale, so it cannot tell the spread of strong QAM symbols from
 * noise, and may round the weak ones away to keep it. Here the scale is known. */
static void limit_strong(softbit_llr *llr, size_t count) {
    enum { DOUBTFUL_NATS = 4, ENOUGH_NATS = 30, CERTAIN_NATS = 128 };
    v16_store(llr + count, v16_zero());
    if (count_reaching(llr, count, CERTAIN_NATS) <= count / 8 ||
        count - count_reaching(llr, count, DOUBTFUL_NATS) <= count / 16)
        return;
    for (size_t i = 0; i < count; i += V16_LANES)
        v16_store(llr + i, v16_limit(v16_load(llr + i), ENOUGH_NATS * SOFTBIT_LLR_PER_NAT));
}

SIMD_INLINE vf power_at(const void *values, size_t i, bool fixed) {
    if (!fixed) {
        const vf_pair x = vf_load_pairs((const float *)values + 2 * i);
        return vf_add(vf_mul(x.re, x.re), vf_mul(x.im, x.im));
    }
    const v16 x = v16_complex(v32_from_pairs(v16_load((const int16_t *)values + 2 * i)));
    const vf squared = vf_abs(vf_from_v32(v32_add_dot(v32_splat(0), x, x))); /* 2^31 wraps */
    return vf_mul(squared, vf_splat(1.F / (SOFTBIT_SYMBOL_ONE * SOFTBIT_SYMBOL_ONE)));
}

static void excess_power(float *excess, const void *values, size_t count, bool fixed) {
    for (size_t i = 0; i < count; i += V32_LANES)
        vf_store(excess + i, vf_sub(power_at(values, i, fixed), vf_splat(1)));
}

/* A lane is a stream, so the order of each sum does not depend on the number of lanes. */
static void block_means(float *means, const float *values, size_t blocks, size_t vectors,
                        size_t streams) {
    for (size_t block = 0; block < blocks; block++, values += vectors * streams) {
        for (size_t i = 0; i < streams; i += V32_LANES) {
            vf sum = vf_splat(0);
            for (size_t v = 0; v < vectors; v++)
                sum = vf_add(sum, vf_load(values + v * streams + i));
            vf_store(means + block * streams + i, vf_mul(sum, vf_splat(1 / (float)vectors)));
        }
    }
}

static void spread_positive(float *values, const float *means, size_t blocks, size_t vectors,
                            size_t streams) {
    const v32 lanes = v32_widen_low(v16_lane_numbers());
    for (size_t block = 0; block < blocks; block++, values += vectors * streams) {
        for (size_t i = 0; i < streams; i += V32_LANES) {
            const vf mean = vf_select(v32_less(lanes, v32_splat((int32_t)(streams - i))),
                                      vf_load(means + block * streams + i), vf_splat(0));
            const v32_mask positive = vf_less(vf_splat(0), mean);
            for (size_t v = 0; v < vectors; v++) {
                float *row = values + v * streams + i;
                vf_store(row, vf_select(positive, mean, vf_load(row)));
            }
        }
    }
}

SIMD_DEFINE(space_time_kernels) = {.scale = scale,
                                   .limit_strong = limit_strong,
                                   .excess_power = excess_power,
                                   .block_means = block_means,
                                   .spread_positive = spread_positive};
