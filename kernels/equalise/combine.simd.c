/* Each lane has one resource element. With its sample y and its channel h, summed over antennas,
 *
 *     x = conj(h) y / |h|^2,   of variance N / |h|^2.
 *
 * In Alamouti's code, with g the channel of the pair's second port and ' the pair's other element,
 *
 *     x = sqrt(2) (conj(h) y +- g' conj(y')) / (|h|^2 + |g'|^2),
 *
 * with the minus for the pair's second element. */
#include "equalise/combine.h"

#include "equalise/words.h"

enum { HALF_ROOT_TWO_Q31 = 1518500250 };

typedef struct {
    wide_complex matched;
    v32 energy;
} sums;

SIMD_INLINE void add_term(sums *all, v32 a, v32 b, v32 channel, int headroom) {
    const wide_complex half = rounding_for(headroom), term = add_conjugate_product(half, a, b);
    const v32 energy = v32_add_dot(half.re, v16_complex(channel), v16_complex(channel));
    all->matched.re = v32_add(all->matched.re, v32_shift_right(term.re, headroom));
    all->matched.im = v32_add(all->matched.im, v32_shift_right(term.im, headroom));
    all->energy = v32_add(all->energy, v32_shift_right(energy, headroom));
}

/* For each of the elements from `i` on, the value at the other element of its pair. */
SIMD_INLINE v32 load_partners(const softbit_ci16 *row, size_t i, size_t some) {
#ifdef SIMD_ONE_WORD
    return load_some(row + (i ^ 1), some);
#else
    return v32_swap_neighbours(load_some(row + i, some));
#endif
}

/* Where this bit is set in the numbers of the elements from `i` on. */
SIMD_INLINE v32_mask with_bit(size_t i, int32_t bit) {
    static const int32_t numbers[] = {0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3, 0, 1, 2, 3};
    return v32_less(v32_splat(0), v32_and(v32_load(numbers + i % 4), v32_splat(bit)));
}

SIMD_INLINE v32 whitened(v32 x, int shift, v32 gain) {
    if (__builtin_expect(shift > 0, 0))
        x = v32_of_halves(v32_shift_left(x, shift), v32_shift_left(v32_high_half(x), shift));
    return halves_mul_q15(x, gain);
}

SIMD_INLINE void add_antenna(sums *all, const combine_job *job, size_t a, size_t i, size_t some,
                             bool alamouti) {
    const softbit_ci16 *samples = job->samples + a * job->stride;
    const softbit_ci16 *channels = job->channels + a * job->stride;
    const size_t port = job->antennas * job->stride;
    const int shift = job->gains[a].shift;
    const v32 gain = v32_from_pairs(v16_splat(job->gains[a].gain_q15));
    v32 h = load_some(channels + i, some);
    if (alamouti) {
        v32 g = load_partners(channels + job->ports / 2 * port, i, some);
        if (job->ports == 4) {
            h = v32_select(with_bit(i, 2), load_some(channels + port + i, some), h);
            g = v32_select(with_bit(i, 2), load_partners(channels + 3 * port, i, some), g);
        }
        const v32 minus_gain = v32_from_pairs(v16_splat((int16_t)-job->gains[a].gain_q15));
        const v32 partners = whitened(load_partners(samples, i, some), shift,
                                      v32_select(with_bit(i, 1), minus_gain, gain));
        g = whitened(g, shift, gain);
        add_term(all, partners, g, g, job->headroom);
    }
    h = whitened(h, shift, gain);
    add_term(all, h, whitened(load_some(samples + i, some), shift, gain), h, job->headroom);
}

/* x 2^(12 - length), rounded and limited to a little more than an int16. */
SIMD_INLINE v32 aligned(v32 x, v32 length) {
    const v32 down = v32_max(v32_sub(length, v32_splat(13)), v32_splat(0));
    const v32 up = v32_max(v32_sub(v32_splat(13), length), v32_splat(0));
    const v32 twice = v32_shift_left_by(v32_clamp(v32_shift_right_by(x, down), -65536, 65536), up);
    return v32_shift_right(v32_add(twice, v32_splat(1)), 1);
}

SIMD_INLINE void divide(const combine_job *job, sums all, size_t i, size_t some, bool alamouti) {
    v32 energy = v32_max(all.energy, v32_splat(1)), length = v32_bit_length(energy);
    v32 bits = length; /* of `energy`, which stands for a number of `length` bits */
    if (alamouti) {
        energy = v32_mul_q31(v32_shift_left_by(energy, v32_sub(v32_splat(31), length)),
                             v32_splat(HALF_ROOT_TWO_Q31));
        bits = v32_bit_length(energy);
        length = v32_add(length, v32_sub(bits, v32_splat(31)));
    }
    const v32 reciprocal = reciprocal_q14(energy, bits);

    /* The reciprocal is 1 and a fraction. */
    const v32 x = halves_sat(aligned(all.matched.re, length), aligned(all.matched.im, length));
    const v32 fraction = v32_sub(v32_add(reciprocal, reciprocal), v32_splat(1 << 15));
    const v32 more = halves_mul_q15(x, v32_of_halves(fraction, fraction));
    const v32 estimate = v32_from_pairs(v16_add_sat(v32_pairs(x), v32_pairs(more)));

    const v32 ratio =
        v32_shift_left(halves_mul_q15(reciprocal, v32_splat(job->noise_mantissa)), 16);
    const v32 down = v32_add(length, v32_splat(6 + job->headroom - job->noise_length));
    const v32 variance = v32_shift_right_by(ratio, v32_clamp(down, 0, 31));
    const v32 margin = v32_min(v32_min(v32_add(down, v32_splat(1)), all.energy),
                               v32_sub(v32_splat(INFINITE_FROM_Q24), variance));
    const v32_mask heard = v32_less(v32_splat(0), margin);
    store_some(job->estimates + i, v32_select(heard, estimate, v32_splat(0)), some);
    store_some(job->variances_q24 + i,
               v32_select(heard, v32_max(variance, v32_splat(1)), v32_splat(-1)), some);
}

SIMD_INLINE void combine_vector(const combine_job *job, size_t i, size_t some, bool alamouti) {
    sums all = {{v32_splat(0), v32_splat(0)}, v32_splat(0)};
    for (size_t a = 0; a < job->antennas; a++)
        add_antenna(&all, job, a, i, some, alamouti);
    divide(job, all, i, some, alamouti);
}

static void combine(const combine_job *given) {
    const combine_job job = *given; /* which no store can then change */
    if (job.ports > 1)
        FOR_VECTORS(i, some, job.count, combine_vector(&job, i, some, true));
    else
        FOR_VECTORS(i, some, job.count, combine_vector(&job, i, some, false));
}

SIMD_DEFINE(combine_kernels) = {combine};
