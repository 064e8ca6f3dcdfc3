#include "links/stimuli/random_kernels.h"
#include "base/common.h"
#include "simd/wide.h"

SIMD_INLINE v32 rotate_left(v32 x, int bits) {
    return v32_or(v32_shift_left(x, bits), v32_shift_right_unsigned(x, 32 - bits));
}

/* xoshiro128++, by Blackman and Vigna. */
SIMD_INLINE v32 next_word(v32 s[4]) {
    const v32 word = v32_add(rotate_left(v32_add(s[0], s[3]), 7), s[0]);
    const v32 even = v32_xor(s[0], s[2]), odd = v32_xor(s[1], s[3]);
    s[2] = v32_xor(even, v32_shift_left(s[1], 9));
    s[1] = v32_xor(s[1], even);
    s[0] = v32_xor(s[0], odd);
    s[3] = rotate_left(odd, 11);
    return word;
}

static void draw_words(int32_t state[4][SIM_GENERATORS], int32_t *words, size_t count) {
    enum { VECTORS = SIM_GENERATORS / V32_LANES > 1 ? 2 : 1 };
    for (size_t first = 0; first < SIM_GENERATORS; first += VECTORS * V32_LANES) {
        v32 s[VECTORS][4];
        UNROLLED (v, VECTORS)
            UNROLLED (j, 4)
                s[v][j] = v32_load(state[j] + first + v * V32_LANES);
        for (size_t i = first; i < count; i += SIM_GENERATORS)
            UNROLLED (v, VECTORS)
                v32_store(words + i + v * V32_LANES, next_word(s[v]));
        UNROLLED (v, VECTORS)
            UNROLLED (j, 4)
                v32_store(state[j] + first + v * V32_LANES, s[v][j]);
    }
}

/* Estrin's scheme: c[0] + c[1] x + ..., for an even number of terms. */
SIMD_INLINE vf polynomial(vf x, const float *c, int terms) {
    const vf square = vf_mul(x, x);
    vf sum = vf_add(vf_splat(c[terms - 2]), vf_mul(x, vf_splat(c[terms - 1])));
    UNROLLED (pair, terms / 2 - 1) {
        const int low = terms - 4 - 2 * pair;
        sum =
            vf_add(vf_mul(sum, square), vf_add(vf_splat(c[low]), vf_mul(x, vf_splat(c[low + 1]))));
    }
    return sum;
}

/* -2 ln u, from u = (1 + f) 2^-e with 1 + f between sqrt(1/2) and sqrt(2). */
SIMD_INLINE vf squared_radius(v32 word) {
    static const float log_over_f[] = {-2.0000075F, 0.9997896F,   -0.66531812F,
                                       0.50866713F, -0.43931417F, 0.28043247F};
    const vf scaled_u = vf_add(vf_from_v32(v32_and(word, v32_splat(INT32_MAX))), vf_splat(0.5F));
    const v32 root_half = v32_splat(0x3F3504F3);
    const v32 shifted = v32_sub(vf_bits(scaled_u), root_half);
    const vf e = vf_from_v32(v32_sub(v32_splat(31), v32_shift_right(shifted, 23)));
    const vf f = vf_sub(vf_from_bits(v32_add(v32_and(shifted, v32_splat(0x7FFFFF)), root_half)),
                        vf_splat(1));
    return vf_add(vf_mul(e, vf_splat(1.3862944F)),
                  vf_mul(f, polynomial(f, log_over_f, COUNT_OF(log_over_f))));
}

/* scale sqrt(x), for x >= 0. Halving and negating the exponent gives 1 / sqrt(x) within 3.5%, and
 * each of two Newton steps squares the error. */
SIMD_INLINE vf scaled_root(vf x, float scale) {
    vf inverse = vf_from_bits(v32_sub(v32_splat(0x5F375A86), v32_shift_right(vf_bits(x), 1)));
    inverse = vf_mul(inverse, vf_sub(vf_splat(3), vf_mul(vf_mul(x, inverse), inverse)));
    const vf root = vf_mul(x, inverse); /* both are doubled */
    return vf_mul(vf_mul(root, vf_splat(scale / 16)), vf_sub(vf_splat(12), vf_mul(root, inverse)));
}

/* Each stage is a loop of its own: in one loop, the chain of dependent operations is longer than
 * the CPU looks ahead. Only the first `used` values of each group are touched. */
SIMD_INLINE void radii_of(float *radii, const int32_t *words, size_t count, float scale, int used) {
    for (size_t group = 0; group < count; group += SIM_GROUP)
        UNROLLED (v, used / V32_LANES) {
            const size_t i = group + v * V32_LANES;
            vf_store(radii + i, squared_radius(v32_load(words + i)));
        }
    for (size_t group = 0; group < count; group += SIM_GROUP)
        UNROLLED (v, used / V32_LANES) {
            const size_t i = group + v * V32_LANES;
            vf_store(radii + i, scaled_root(vf_load(radii + i), scale));
        }
}

static void rayleigh(float *radii, const int32_t *words, size_t count, float scale) {
    radii_of(radii, words, count, scale, SIM_GROUP);
}

static void gaussian(float *samples, const int32_t *words, size_t count, float deviation) {
    /* Of t pi / 2, for t from -1 to 1, in powers of t^2. */
    static const float sine_over_t[] = {1.5707951F, -0.64592572F, 0.079500007F, -0.0043705859F};
    static const float cosine[] = {0.9999932F, -1.2334828F, 0.25257577F, -0.019092757F};
    radii_of(samples, words, count, deviation, SIM_GENERATORS);
    for (size_t group = 0; group < count; group += SIM_GROUP)
        UNROLLED (v, SIM_GENERATORS / V32_LANES) {
            const size_t i = group + v * V32_LANES, j = i + SIM_GENERATORS;
            const v32 sign = v32_and(v32_load(words + i), v32_splat(INT32_MIN));
            const vf radius = vf_from_bits(v32_xor(vf_bits(vf_load(samples + i)), sign));
            const vf t = vf_mul(vf_from_v32(v32_load(words + j)), vf_splat(0x1p-31F));
            const vf square = vf_mul(t, t);
            vf_store(samples + i, vf_mul(radius, polynomial(square, cosine, 4)));
            vf_store(samples + j, vf_mul(vf_mul(radius, t), polynomial(square, sine_over_t, 4)));
        }
}

static void add(float *samples, const float *noise, size_t count) {
    for (size_t i = 0; i < count; i += V32_LANES)
        vf_store(samples + i, vf_add(vf_load(samples + i), vf_load(noise + i)));
}

static void add_bpsk(float *nats, const uint8_t *bits, const float *gains, size_t count,
                     float mean) {
#define BYTE_AT(n)                                                                                 \
    128U << (n), 64 << (n), 32 << (n), 16 << (n), 8 << (n), 4 << (n), 2 << (n), 1 << (n)
    static const uint32_t bit_in_word[SIM_GROUP] = {BYTE_AT(0), BYTE_AT(8), BYTE_AT(16),
                                                    BYTE_AT(24)};
    for (size_t group = 0; group < count; group += SIM_GROUP) {
        int32_t word;
        memcpy(&word, bits + group / 8, sizeof word);
        UNROLLED (v, SIM_GROUP / V32_LANES) {
            const size_t i = group + v * V32_LANES;
            const v32 bit =
                v32_and(v32_splat(word), v32_load((const int32_t *)bit_in_word + v * V32_LANES));
            /* Negating a power of two sets the sign bit, and negating 0 does not. */
            const v32 sign = v32_and(v32_sub(v32_splat(0), bit), v32_splat(INT32_MIN));
            const vf sent = vf_from_bits(v32_xor(vf_bits(vf_splat(mean)), sign));
            if (gains) {
                const vf gain = vf_load(gains + i);
                vf_store(nats + i, vf_mul(gain, vf_add(vf_load(nats + i), vf_mul(sent, gain))));
            } else {
                vf_store(nats + i, vf_add(vf_load(nats + i), sent));
            }
        }
    }
}

SIMD_DEFINE(random_kernels) = {
    .words = draw_words,
    .rayleigh = rayleigh,
    .gaussian = gaussian,
    .add = add,
    .add_bpsk = add_bpsk,
};
