#include "qam/lanes.h"
#include "simd/octets.h"

enum { PART_SYMBOLS = PART_LANES / 2 };

/* How each lane finds its bits among the bytes of its part's four symbols. */
typedef struct {
    v16 bytes;      /* the two that hold them, the earlier on top */
    v16 multiplier; /* a power of two, which moves the first to the top */
} bit_finder;

SIMD_INLINE bit_finder find_bits(int axis_bits) {
    const v16 lane = v16_and(v16_lane_numbers(), v16_splat(PART_LANES - 1));
    const v16 first_bit =
        v16_add(v16_mul(v16_shift_right(lane, 1), v16_splat((int16_t)(2 * axis_bits))),
                v16_and(lane, v16_splat(1)));
    static const uint8_t powers[16] = {1, 2, 4, 8, 16, 32, 64, 128};
    const v16 shift = v16_or(v16_and(first_bit, v16_splat(7)), v16_splat(0x0800));
    return (bit_finder){
        .bytes = v16_add(v16_mul(v16_shift_right(first_bit, 3), v16_splat(0x0101)), v16_splat(1)),
        .multiplier = v16_pick_bytes(v16_load_strided(powers, 0), shift),
    };
}

/* Each lane's bits, with its first on top and then in every other place. */
SIMD_INLINE v16 own_bits(const uint8_t *bits, bit_finder finder, int axis_bits) {
    if (SIMD_FAST_PICKS) {
        const v16 bytes = v16_load_strided(bits, PART_SYMBOLS * 2 * (size_t)axis_bits / 8);
        return v16_mul(v16_pick_bytes(bytes, finder.bytes), finder.multiplier);
    }
    int32_t symbols[V32_LANES];
    UNROLLED (i, V32_LANES) {
        const int first = 2 * axis_bits * i;
        const uint32_t i_bits =
            (uint16_t)((bits[first / 8] << 8 | bits[first / 8 + 1]) << first % 8);
        symbols[i] = (int32_t)(i_bits << 17 | i_bits);
    }
    return v32_pairs(v32_load(symbols));
}

/* The odd integers t0 (2^(m-1) - t2 (2^(m-2) - ...)) of V32_LANES symbols, with t = 1 - 2 bit. */
SIMD_INLINE v16 load_levels(const uint8_t *bits, bit_finder finder, int axis_bits) {
    const v16 never_zero = v16_or(own_bits(bits, finder, axis_bits), v16_splat(1));
    v16 level = v16_zero();
    UNROLLED (depth, axis_bits) {
        const v16 sign = v16_shift_left(never_zero, 2 * (axis_bits - 1 - depth));
        level = v16_times_sign(v16_sub(v16_splat((int16_t)(1 << depth)), level), sign);
    }
    return level;
}

SIMD_INLINE void square_to_ci16(int16_t *parts, const uint8_t *bits, size_t count, int axis_bits) {
    const bit_finder finder = find_bits(axis_bits);
    const float step = level_spacing(axis_bits) / 2 * SOFTBIT_SYMBOL_ONE;
    const int16_t whole = (int16_t)step, fraction_q15 = (int16_t)((step - whole) * 32768);
    for (size_t i = 0; i < count; i += V32_LANES) {
        const v16 level = load_levels(bits + i * axis_bits / 4, finder, axis_bits);
        v16_store(parts + 2 * i, v16_add(v16_mul(level, v16_splat(whole)),
                                         v16_mul_q15(level, v16_splat(fraction_q15))));
    }
}

SIMD_INLINE void square_to_cf32(float *parts, const uint8_t *bits, size_t count, int axis_bits) {
    const bit_finder finder = find_bits(axis_bits);
    const vf step = vf_splat(level_spacing(axis_bits) / 2);
    for (size_t i = 0; i < count; i += V32_LANES) {
        const v16 level = load_levels(bits + i * axis_bits / 4, finder, axis_bits);
        UNROLLED (half, 2)
            vf_store(parts + 2 * i + half * V32_LANES, vf_mul(half_as_floats(level, half), step));
    }
}

/* Where the V32_LANES bits from `first` on are 1. */
SIMD_INLINE v32_mask load_bit_mask(const uint8_t *bits, size_t first) {
    static const int32_t lane_bits[] = {0x8000, 0x4000, 0x2000, 0x1000, 0x800, 0x400, 0x200, 0x100,
                                        0x80,   0x40,   0x20,   0x10,   0x8,   0x4,   0x2,   0x1};
    const int32_t window = (bits[first / 8] << 8 | bits[first / 8 + 1]) << first % 8;
    return v32_less(v32_splat(0), v32_and(v32_splat(window), v32_load(lane_bits)));
}

/* The I of each lane's symbol, for a bit 0. */
SIMD_INLINE vf bpsk_real_parts(const alphabet *of) {
    static const float signs[] = {1, -1, 1, -1, 1, -1, 1, -1, 1, -1, 1, -1, 1, -1, 1, -1};
    return vf_mul(vf_splat(of->points->re), of->alternates ? vf_load(signs) : vf_splat(1));
}

static void bpsk_to_ci16(int16_t *parts, const uint8_t *bits, size_t count, const alphabet *of) {
    const v32 re = vf_round(vf_mul(bpsk_real_parts(of), vf_splat(SOFTBIT_SYMBOL_ONE)));
    const int32_t im = (int32_t)(of->points->im * SOFTBIT_SYMBOL_ONE);
    const v32 zero = v32_or(v32_splat(im << 16), v32_and(re, v32_splat(0xFFFF)));
    const v32 one = v32_from_pairs(v16_sub(v16_zero(), v32_pairs(zero)));
    for (size_t i = 0; i < count; i += V32_LANES)
        v16_store(parts + 2 * i, v32_pairs(v32_select(load_bit_mask(bits, i), one, zero)));
}

static void bpsk_to_cf32(float *parts, const uint8_t *bits, size_t count, const alphabet *of) {
    const vf re = bpsk_real_parts(of);
    const float im = of->points->im;
    for (size_t i = 0; i < count; i += V32_LANES) {
        const v32_mask ones = load_bit_mask(bits, i);
        vf_store_pairs(parts + 2 * i, vf_select(ones, vf_negate(re), re),
                       vf_select(ones, vf_splat(0 - im), vf_splat(im)));
    }
}

static void map(void *symbols, bool fixed, const uint8_t *bits, size_t count, const alphabet *of) {
    if (of->bits == 1 && fixed)
        bpsk_to_ci16(symbols, bits, count, of);
    else if (of->bits == 1)
        bpsk_to_cf32(symbols, bits, count, of);
    else if (fixed)
        WITH_AXIS_BITS(axis_bits, of->bits / 2, square_to_ci16(symbols, bits, count, axis_bits))
    else
        WITH_AXIS_BITS(axis_bits, of->bits / 2, square_to_cf32(symbols, bits, count, axis_bits))
}

SIMD_DEFINE(map_kernel) = map;
