/* plan.h draws the layout. An inverse transform is the forward one between two conjugations. */
#include "fft/any_front.h"
#include "fft/fast_front.h"

typedef struct {
    cell *cells;
    size_t count;
    const cell *twiddles;
} half;

/* Returns the peak, if it measures. */
SIMD_INLINE uint32_t pass_of(half on, size_t span, int16_t gain_q15, int radix, bool measures) {
    const v16 gain = v16_splat(gain_q15);
    v16 peaks = v16_zero();
    for (size_t first = 0; first < span; first++, on.twiddles += radix - 1) {
        cell twiddles[MOST_RADIX], x[MOST_RADIX];
        scale_twiddles(twiddles, on.twiddles, gain, radix);
        size_t i = first;
        do {
            twiddled_butterfly(x, (legs){on.cells + i, span, twiddles, gain}, radix);
            UNROLLED (turn, radix) { /* a sum, and then its difference */
                const int p = radix % 2 ? turn : turn / 2 + turn % 2 * radix / 2;
                on.cells[i + p * span] = x[p];
                if (measures)
                    peaks = including(peaks, x[p].re, x[p].im);
            }
            i += radix * span;
        } while (i < on.count);
    }
    return measures ? peak_of(peaks) : 0;
}

SIMD_INLINE uint32_t pass_by_radix(half on, fft_pass pass, int16_t gain, bool measures) {
    return pass.radix == 4   ? pass_of(on, pass.span, gain, 4, measures)
           : pass.radix == 8 ? pass_of(on, pass.span, gain, 8, measures)
           : pass.radix == 2 ? pass_of(on, pass.span, gain, 2, measures)
           : pass.radix == 3 ? pass_of(on, pass.span, gain, 3, measures)
                             : pass_of(on, pass.span, gain, 5, measures);
}

/* Returns the twiddles after theirs. */
static const cell *run_passes(half on, const fft_pass *pass, const fft_pass *end, level *now) {
    for (; pass < end; pass++) {
        const int16_t gain = take_gain(now, pass->radix);
        if (pass->measures)
            now->bound = magnitude_bound(pass_by_radix(on, *pass, gain, true));
        else
            pass_by_radix(on, *pass, gain, false);
        on.twiddles += (size_t)pass->span * (pass->radix - 1U);
    }
    return on.twiddles;
}

/* From the input to the late cells. Returns the twiddles of those. */
static const cell *run_early_half(const softbit_fft *fft, const int16_t *input, int shift,
                                  level *now) {
    const int radix = fft->passes[0].radix;
    const int16_t gain = take_gain(now, (uint32_t)radix);
    const cell *twiddles = (const cell *)fft->twiddles + radix - 1;
    if (has_fast_front(fft)) {
        if (fft->half_bins)
            fast_first_pass(fft, input, shift, gain, true);
        else
            fast_first_pass(fft, input, shift, gain, false);
        const int16_t second_gain = take_gain(now, 4);
        if (fft->passes[1].measures)
            now->bound = magnitude_bound(fast_second_pass(fft, second_gain, true));
        else
            fast_second_pass(fft, second_gain, false);
        return twiddles + 3;
    }
    if (radix == 4)
        first_pass(fft, input, shift, gain, 4);
    else
        first_pass(fft, input, shift, gain, 1);
    const half early = {(cell *)fft->early, fft->height * divide_up(fft->width, V16_LANES),
                        twiddles};
    twiddles = run_passes(early, fft->passes + 1, fft->passes + fft->early_passes, now);
    transpose(fft);
    return twiddles;
}

static void run(softbit_fft *fft, const softbit_ci16 *input) {
    const int16_t *parts = (const int16_t *)input;
    if (!has_fast_front(fft) && fft->width < V16_LANES) { /* it would read past the input */
        parts = memcpy(fft->late, input, fft->points * sizeof *input);
        memset(fft->late + 2 * (size_t)fft->points, 0, sizeof(cell));
    }
    /* A weak input is shifted up until the first pass needs a gain below 1. */
    const uint32_t bound = input_bound(parts, max_size(fft->points, V16_LANES));
    const uint32_t grown = bound * (uint32_t)max_size(fft->passes[0].radix, 2);
    const int shift = grown > INT16_MAX ? 0 : __builtin_clz(grown) - 16;
    level now = {bound << shift, fft->root_q25, shift - 25};

    const half late = {(cell *)fft->late, fft->width * divide_up(fft->height, V16_LANES),
                       run_early_half(fft, parts, shift, &now)};
    const bool puts_off = has_fast_front(fft) && fft->passes[fft->pass_count - 1].radix == 4;
    const cell *twiddles = run_passes(late, fft->passes + fft->early_passes,
                                      fft->passes + fft->pass_count - puts_off, &now);
    fft->last_twiddles = puts_off ? (const int16_t *)twiddles : NULL;
    fft->last_gain = puts_off ? take_gain(&now, 4) : 0;
    fft->gain_q15 = (int)((1U << 31) / ((uint32_t)(now.mantissa >> 15) + 1));
    fft->exponent = -31 - now.exponent;
}

SIMD_DEFINE(fft_kernels) = {V16_LANES, run};
