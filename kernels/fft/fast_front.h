/* The early half for a height of 32: a pass of radix 8 and one of radix 4, which do the
 * transposition between them.
 *
 * The first works on the input as it is, with real and imaginary parts by turns, so its eight legs
 * take only eight registers. Transposing those within each part separates the two. A part then has
 * the eight outputs of one column, and the second pass stores each part in its late row:
 *
 *                  part 0              part 1
 *     cell 0       column 0, k 0..7    column 4, k 0..7
 *     ...
 *     cell 3       column 3, k 0..7    column 7, k 0..7
 *     cell 4       column 8, k 0..7    column 12, k 0..7
 *
 * A row's padding repeats some of its columns, so it changes no peak. It goes to the spare row. */
#ifndef SOFTBIT_FFT_FAST_FRONT_H
#define SOFTBIT_FFT_FAST_FRONT_H

#include "fft/butterflies.h"
#include "fft/levels.h"
#include "fft/plan.h"
#include "simd/exchange.h"

enum { FAST_GROUP = V16_LANES / 2 }; /* columns in a vector */

SIMD_INLINE v16 by_turns(int re, int im) {
    return v32_pairs(v32_splat((int32_t)((uint16_t)re | (uint32_t)im << 16)));
}

SIMD_INLINE v16 by_cosine(v16 x, int cosine_q15) {
    return v16_mul_q15(x, v16_splat((int16_t)cosine_q15));
}
/* It also negates the real part, so that a swap of the parts completes a product with -j. */
SIMD_INLINE v16 by_sine(v16 x, int sine_q15) {
    return v16_mul_q15(x, by_turns(-sine_q15, sine_q15));
}

/* E - j O and E + j O, for O from by_sine(). */
SIMD_INLINE void put_pair(v16 *first, v16 *second, v16 even, v16 odd) {
    const v16 swapped = v16_of_bytes(v8_exchange(v8_of_pairs(odd), 2));
    *first = v16_add(even, swapped);
    *second = v16_sub(even, swapped);
}

/* Outputs k and 8 - k are E - j O and E + j O, where E sums cosines and O sines. */
SIMD_INLINE void interleaved_butterfly8(v16 x[8]) {
    const v16 minus_re = by_turns(-1, 1); /* for a sine of 1 */
    const v16 sum0 = v16_add(x[0], x[4]), difference0 = v16_sub(x[0], x[4]);
    const v16 sum2 = v16_add(x[2], x[6]), difference2 = v16_mul(v16_sub(x[2], x[6]), minus_re);
    const v16 sum1 = v16_add(x[1], x[7]), difference1 = v16_sub(x[1], x[7]);
    const v16 sum3 = v16_add(x[3], x[5]), difference3 = v16_sub(x[3], x[5]);
    const v16 cosines = by_cosine(v16_sub(sum1, sum3), SIN_45);
    const v16 sines = by_sine(v16_add(difference1, difference3), SIN_45);
    const v16 even[] = {v16_add(difference0, cosines), v16_sub(sum0, sum2),
                        v16_sub(difference0, cosines)};
    const v16 odd[] = {v16_add(sines, difference2),
                       v16_mul(v16_sub(difference1, difference3), minus_re),
                       v16_sub(sines, difference2)};
    x[0] = v16_add(v16_add(sum0, sum2), v16_add(sum1, sum3));
    x[4] = v16_sub(v16_add(sum0, sum2), v16_add(sum1, sum3));
    UNROLLED (k, 3)
        put_pair(x + 1 + k, x + 7 - k, even[k], odd[k]);
}

/* The same at the frequencies k + 1/2, where outputs k and 7 - k make a pair. x[4] has been
 * multiplied by its sine. */
SIMD_INLINE void half_bin_butterfly8(v16 x[8]) {
    enum { SIN_22 = 12539, SIN_67 = 30273 };
    const v16 sum1 = v16_add(x[1], x[7]), difference1 = v16_sub(x[1], x[7]);
    const v16 sum3 = v16_add(x[3], x[5]), difference3 = v16_sub(x[3], x[5]);
    const v16 cosine2 = by_cosine(v16_sub(x[2], x[6]), SIN_45);
    const v16 sine2 = by_sine(v16_add(x[2], x[6]), SIN_45);
    const v16 even_middles[] = {v16_add(x[0], cosine2), v16_sub(x[0], cosine2)};
    const v16 odd_spreads[] = {v16_add(sine2, x[4]), v16_sub(sine2, x[4])};
    const v16 even_spreads[] = {
        v16_add(by_cosine(difference1, SIN_67), by_cosine(difference3, SIN_22)),
        v16_sub(by_cosine(difference1, SIN_22), by_cosine(difference3, SIN_67))};
    const v16 odd_middles[] = {v16_add(by_sine(sum1, SIN_22), by_sine(sum3, SIN_67)),
                               v16_sub(by_sine(sum1, SIN_67), by_sine(sum3, SIN_22))};
    UNROLLED (k, 2) {
        put_pair(x + k, x + 7 - k, v16_add(even_middles[k], even_spreads[k]),
                 v16_add(odd_middles[k], odd_spreads[k]));
        put_pair(x + 3 - k, x + 4 + k, v16_sub(even_middles[k], even_spreads[k]),
                 v16_sub(odd_middles[k], odd_spreads[k]));
    }
}

/* One butterfly for each of FAST_GROUP columns. */
SIMD_INLINE void first_butterflies(v16 *to, const int16_t *from, size_t stride, int shift,
                                   v16 gains, int16_t gain, bool half_bins) {
    v16 x[8];
    UNROLLED (p, 8)
        x[p] = v16_load(from + p * stride);
    if (shift > 0)
        UNROLLED (p, 8)
            x[p] = v16_shift_left(x[p], shift);
    UNROLLED (p, 8)
        x[p] = half_bins && p == 4 ? by_sine(x[p], gain) : v16_mul_q15(x[p], gains);
    if (half_bins)
        half_bin_butterfly8(x);
    else
        interleaved_butterfly8(x);
    v16_transpose_parts(x);
    UNROLLED (i, 8)
        to[i] = x[i];
}

/* In cells, between the legs of the second pass. */
static inline size_t fast_span(const softbit_fft *fft) {
    return 4 * divide_up(fft->width, FAST_GROUP);
}

SIMD_INLINE void fast_first_pass(const softbit_fft *fft, const int16_t *input, int shift,
                                 int16_t gain, bool half_bins) {
    const size_t width = fft->width, span = fast_span(fft);
    const v16 gains = by_turns(gain, fft->inverse ? -gain : gain);
    cell *to = (cell *)fft->early;
    for (size_t done = 0; done < width; done += FAST_GROUP, to += 4) {
        const int16_t *from = input + 2 * column_at(done, width, FAST_GROUP);
        for (size_t row = 0; row < 4; row++)
            first_butterflies((v16 *)(to + row * span), from + 2 * row * width, 8 * width, shift,
                              gains, gain, half_bins);
    }
}

/* Returns the peak, if it measures. */
SIMD_INLINE uint32_t fast_second_pass(const softbit_fft *fft, int16_t gain_q15, bool measures) {
    const size_t span = fast_span(fft);
    const v16 gain = v16_splat(gain_q15);
    const cell *from = (const cell *)fft->early;
    const uint8_t *rows = fft->late_rows;
    int16_t *late = fft->late;
    cell twiddles[3], x[MOST_RADIX];
    scale_twiddles(twiddles, (const cell *)fft->twiddles + 7, gain, 4);
    v16 peaks = v16_zero();
    for (const cell *end = from + span; from < end; from++, rows += V16_PARTS) {
        size_t offsets[V16_PARTS];
        UNROLLED (part, V16_PARTS)
            offsets[part] = (size_t)rows[part] * 2 * FAST_HEIGHT;
        twiddled_butterfly(x, (legs){from, span, twiddles, gain}, 4);
        UNROLLED (q, 4) {
            int16_t *to = late + q / V16_PARTS * 2 * V16_LANES + q % V16_PARTS * PART_LANES;
            v16_store_parts(to, offsets, x[q].re);
            v16_store_parts(to + V16_LANES, offsets, x[q].im);
            if (measures)
                peaks = including(peaks, x[q].re, x[q].im);
        }
    }
    return measures ? peak_of(peaks) : 0;
}

#endif
