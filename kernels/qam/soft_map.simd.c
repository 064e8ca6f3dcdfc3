#include "qam/lanes.h"

/* Of t = 1 - 2 bit. */
typedef struct {
    vf mean, variance;
} moments;

/* For an x that is not negative. */
SIMD_INLINE vf with_sign_of(vf x, vf other) {
    return vf_from_bits(v32_or(vf_bits(x), v32_and(vf_bits(other), v32_splat(INT32_MIN))));
}

/* e = exp(-|LLR|), with the LLR's sign. Beyond 30 nats a bit is as good as certain, and products of
 * chances would soon be subnormal. */
SIMD_INLINE vf signed_odds(vf llr) {
    const vf nats = vf_min(vf_mul(vf_abs(llr), vf_splat(1.F / SOFTBIT_LLR_PER_NAT)), vf_splat(30));
    return with_sign_of(vf_exp(vf_negate(nats)), llr);
}

SIMD_INLINE vf chance_of_likelier(vf odds) {
    return vf_reciprocal(vf_add(vf_splat(1), vf_abs(odds)));
}

/* (1 - e) / (1 + e) and 4 e / (1 + e)^2, which does not cancel. */
SIMD_INLINE moments moments_of(vf odds, vf likelier) {
    const vf e = vf_abs(odds);
    return (moments){with_sign_of(vf_mul(vf_sub(vf_splat(1), e), likelier), odds),
                     vf_mul(vf_mul(e, vf_splat(4)), vf_mul(likelier, likelier))};
}

SIMD_INLINE moments bit_moments(vf llr) {
    const vf odds = signed_odds(llr);
    return moments_of(odds, chance_of_likelier(odds));
}

/* A level is t (centre - inner), where `inner` is the level that the later bits give. */
SIMD_INLINE moments axis_moments(const vf *odds, const vf *likelier, int axis_bits) {
    moments level = {vf_splat(0), vf_splat(0)};
    UNROLLED (depth, axis_bits) {
        const moments t = moments_of(odds[axis_bits - 1 - depth], likelier[axis_bits - 1 - depth]);
        const vf centre = vf_splat(level_spacing(axis_bits) / 2 * (float)(1 << depth));
        const vf reach = vf_sub(centre, level.mean);
        level.mean = vf_mul(t.mean, reach);
        level.variance = vf_add(level.variance, vf_mul(t.variance, vf_mul(reach, reach)));
    }
    return level;
}

/* From an LLR to its moments is one long chain of dependent steps. In three loops over a run of
 * symbols, each part is short enough for the CPU to overlap it with the next. */
SIMD_INLINE void map_square(float *means, float *variances, const softbit_llr *llr, size_t count,
                            int axis_bits) {
    enum { STAGED = 24 }; /* vectors, by symbols, then by half and then by bit */
    const size_t bits = 2 * (size_t)axis_bits, run = STAGED / bits * V32_LANES;
    for (size_t first = 0; first < count; first += run) {
        const size_t end = min_size(first + run, count);
        vf odds[STAGED], likelier[STAGED];
        size_t staged = 0;
        for (size_t i = first; i < end; i += V32_LANES) {
            v16 by_bit[MOST_AXIS_BITS];
            load_axis_llrs(by_bit, llr + i * bits, axis_bits);
            UNROLLED (half, 2)
                UNROLLED (bit, axis_bits)
                    odds[staged++] = signed_odds(half_as_floats(by_bit[bit], half));
        }
        for (size_t at = 0; at < staged; at++)
            likelier[at] = chance_of_likelier(odds[at]);
        for (size_t i = first, at = 0; i < end; i += V32_LANES) {
            float axis_variances[V16_LANES];
            UNROLLED (half, 2) {
                const moments axis = axis_moments(odds + at, likelier + at, axis_bits);
                at += (size_t)axis_bits;
                vf_store(means + 2 * i + half * V32_LANES, axis.mean);
                vf_store(axis_variances + half * V32_LANES, axis.variance);
            }
            const vf_pair both = vf_load_pairs(axis_variances);
            vf_store(variances + i, vf_add(both.re, both.im));
        }
    }
}

static void map_bpsk(float *means, float *variances, const softbit_llr *llr, size_t count,
                     softbit_cf32 point) {
    for (size_t i = 0; i < count; i += V16_LANES)
        UNROLLED (half, 2) {
            const moments t = bit_moments(half_as_floats(v16_load(llr + i), half));
            const size_t at = i + half * V32_LANES;
            vf_store_pairs(means + 2 * at, vf_mul(t.mean, vf_splat(point.re)),
                           vf_mul(t.mean, vf_splat(point.im)));
            vf_store(variances + at, t.variance);
        }
}

/* The chance of each label of up to four bits. One below 2^-30 counts as 0, which keeps subnormals
 * out of later products: they are slow, and Armv7 lacks them. */
static void list_chances(vf *chances, const v16 *by_bit, int half, int bits) {
    chances[0] = vf_splat(1);
    for (int depth = 0; depth < bits; depth++) {
        const vf mean = bit_moments(half_as_floats(by_bit[bits - 1 - depth], half)).mean;
        const vf lean = vf_mul(vf_limit(mean, 1), vf_splat(0.5F));
        for (int label = 0; label < 1 << depth; label++) {
            chances[(1 << depth) + label] = vf_mul(chances[label], vf_sub(vf_splat(0.5F), lean));
            chances[label] = vf_mul(chances[label], vf_add(vf_splat(0.5F), lean));
        }
    }
    for (int label = 0; label < 1 << bits; label++)
        chances[label] =
            vf_select(vf_less(chances[label], vf_splat(0x1p-30F)), vf_splat(0), chances[label]);
}

typedef struct {
    vf re, im, energy;
} expectation;

SIMD_INLINE void add_outcome(expectation *sum, vf chance, vf re, vf im, vf energy) {
    sum->re = vf_add(sum->re, vf_mul(chance, re));
    sum->im = vf_add(sum->im, vf_mul(chance, im));
    sum->energy = vf_add(sum->energy, vf_mul(chance, energy));
}

static expectation expect_table(const v16 *by_bit, int half, const alphabet *table) {
    const int column_bits = column_bits_of(table->bits), row_bits = table->bits - column_bits;
    vf rows[MOST_COLUMNS], columns[MOST_COLUMNS];
    list_chances(rows, by_bit, half, row_bits);
    list_chances(columns, by_bit + row_bits, half, column_bits);

    const expectation nothing = {vf_splat(0), vf_splat(0), vf_splat(0)};
    expectation all = nothing;
    for (int row = 0; row < 1 << row_bits; row++) {
        expectation own = nothing;
        for (int column = 0; column < 1 << column_bits; column++) {
            const softbit_cf32 point = table->points[row << column_bits | column];
            add_outcome(&own, columns[column], vf_splat(point.re), vf_splat(point.im),
                        vf_splat(point.re * point.re + point.im * point.im));
        }
        add_outcome(&all, rows[row], own.re, own.im, own.energy);
    }
    return all;
}

static void map_table(float *means, float *variances, const softbit_llr *llr, size_t count,
                      const alphabet *table) {
    for (size_t i = 0; i < count; i += V16_LANES) {
        v16 by_bit[PART_LANES];
        load_table_llrs(by_bit, llr + i * table->bits, table->bits);
        for (int half = 0; half < 2; half++) {
            const expectation x = expect_table(by_bit, half, table);
            const vf power = vf_add(vf_mul(x.re, x.re), vf_mul(x.im, x.im));
            const size_t at = i + half * V32_LANES;
            vf_store_pairs(means + 2 * at, x.re, x.im);
            vf_store(variances + at, vf_max(vf_sub(x.energy, power), vf_splat(0)));
        }
    }
}

static void soft_map(float *means, float *variances, const softbit_llr *llr, size_t count,
                     const alphabet *of) {
    if (of->modulation == SOFTBIT_TABLE)
        map_table(means, variances, llr, count, of);
    else if (of->bits == 1)
        map_bpsk(means, variances, llr, count, of->points[0]);
    else
        WITH_AXIS_BITS(axis_bits, of->bits / 2, map_square(means, variances, llr, count, axis_bits))
}

SIMD_DEFINE(soft_map_kernel) = soft_map;
