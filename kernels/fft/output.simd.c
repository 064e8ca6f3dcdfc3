/* From the late cells to the caller's array, at the caller's exponent. */
#include "fft/butterflies.h"
#include "fft/plan.h"
#include "simd/across.h"

/* A noise-like signal has room to be raised by this many bits, so each has loops of its own. */
enum { USUAL_RAISE = 2 };

/* What happens to each output, in this order. */
typedef struct {
    const int16_t *factors; /* or NULL */
    size_t points;
    int16_t re_gain, im_gain;
    int raise;
} finish;

static inline int16_t lowered_gain(int gain_q15, int bits) {
    return (int16_t)(bits > 15 ? 0 : gain_q15 >> bits | 1);
}

SIMD_INLINE v16 doubled(v16 x) { return v16_add_sat(x, x); }

/* x * 2^bits, saturated, for 0 to 15 bits. */
SIMD_INLINE v16 raised(v16 x, int bits) {
    if (bits <= 2)
        return bits == 2 ? doubled(doubled(x)) : bits == 1 ? doubled(x) : x;
    return doubled(v16_shift_left(v16_limit(x, (int16_t)(1 << (15 - bits))), bits - 1));
}

SIMD_INLINE cell gained(cell x, int16_t re_gain, int16_t im_gain) {
    return (cell){v16_mul_q15(x.re, v16_splat(re_gain)), v16_mul_q15(x.im, v16_splat(im_gain))};
}

SIMD_INLINE void store_cell(softbit_ci16 *to, v16 re, v16 im, int raise) {
    const v16_pair parts = v16_interleave(raised(re, raise), raised(im, raise));
    v16_store((int16_t *)to, parts.first);
    v16_store((int16_t *)to + V16_LANES, parts.second);
}

/* The same, for a loop that is busy with arithmetic: stores that overlap replace moves. */
SIMD_INLINE void store_busy_cell(softbit_ci16 *output, v16 re, v16 im, int raise) {
    if (V16_PARTS != 2) {
        store_cell(output, re, im, raise);
        return;
    }
    const cell x = {raised(re, raise), raised(im, raise)};
    const v16 low = v16_zip_low(x.re, x.im), high = v16_zip_high(x.re, x.im);
    int16_t *to = (int16_t *)output;
    v16_store(to + V16_LANES, high);
    v16_store(to + PART_LANES, low);
    memcpy(to, &low, PART_LANES * sizeof *to);
    memcpy(to + PART_LANES, &high, PART_LANES * sizeof *to);
}

/* The pass that was put off, if it is not to be stored at once. */
static void last_pass_in_place(const softbit_fft *fft) {
    const size_t span = fft->passes[fft->pass_count - 1].span;
    const v16 gain = v16_splat(fft->last_gain);
    const cell *given = (const cell *)fft->last_twiddles;
    cell *cells = (cell *)fft->late, twiddles[3], x[MOST_RADIX];
    for (size_t i = 0; i < span; i++, cells++, given += 3) {
        scale_twiddles(twiddles, given, gain, 4);
        twiddled_butterfly(x, (legs){cells, span, twiddles, gain}, 4);
        UNROLLED (p, 4)
            cells[p * span] = x[p];
    }
}

/* That pass, straight to the caller's array. The output's gain comes between the butterfly's two
 * rounds of sums, and the second saturates. So the twiddles' gain need only allow for one round. */
SIMD_INLINE void store_last_pass(const softbit_fft *fft, softbit_ci16 *to, int16_t twiddle_gain,
                                 finish how, int raise) {
    const size_t span = fft->passes[fft->pass_count - 1].span, quarter = span * V16_LANES;
    const v16 gain = v16_splat(twiddle_gain);
    const cell *twiddles = (const cell *)fft->last_twiddles, *cells = (const cell *)fft->late;
    for (size_t i = 0; i < span; i++, cells++, twiddles += 3, to += V16_LANES) {
        cell x[4];
        UNROLLED (p, 3)
            x[p + 1] = product(pinned(cells[(p + 1) * span]), scaled(twiddles[p], gain));
        x[0] = scaled(cells[0], gain);
        const cell a = gained(plus(x[0], x[2]), how.re_gain, how.im_gain);
        const cell b = gained(minus(x[0], x[2]), how.re_gain, how.im_gain);
        const cell c = gained(plus(x[1], x[3]), how.re_gain, how.im_gain);
        /* Its parts change places below, so each takes the other's gain. */
        const cell d = gained(minus(x[1], x[3]), how.im_gain, how.re_gain);
        store_busy_cell(to, v16_add_sat(a.re, c.re), v16_add_sat(a.im, c.im), raise);
        store_busy_cell(to + 2 * quarter, v16_sub_sat(a.re, c.re), v16_sub_sat(a.im, c.im), raise);
        store_busy_cell(to + quarter, v16_add_sat(b.re, d.im), v16_sub_sat(b.im, d.re), raise);
        store_busy_cell(to + 3 * quarter, v16_sub_sat(b.re, d.im), v16_add_sat(b.im, d.re), raise);
    }
}

/* A late cell, whose first lane is output k. Rows have `row` outputs, and this is at `in_row`. */
typedef struct {
    const cell *at;
    size_t k, in_row, row;
} cursor;

SIMD_INLINE cursor store_cells_with(softbit_ci16 *to, cursor from, size_t stop, finish how,
                                    bool has_factors, int raise) {
    while (from.k < stop) {
        cell x = *from.at++;
        if (has_factors)
            x = product(pinned(x), pinned((cell){v16_load(how.factors + from.k),
                                                 v16_load(how.factors + how.points + from.k)}));
        x = gained(x, how.re_gain, how.im_gain);
        store_cell(to, x.re, x.im, raise);
        size_t used = V16_LANES;
        if (__builtin_expect((from.in_row += V16_LANES) >= from.row, 0)) {
            used -= from.in_row - from.row; /* the next row overwrites the padding */
            from.in_row = 0;
        }
        from.k += used;
        to += used;
    }
    return from;
}

/* The whole of each cell that starts before output `stop`. */
static void store_cells(softbit_ci16 *to, cursor *from, size_t stop, const finish *how) {
    if (how->raise > USUAL_RAISE)
        *from = store_cells_with(to, *from, stop, *how, how->factors, how->raise);
    UNROLLED (raise, USUAL_RAISE + 1) {
        if (raise == how->raise && how->factors)
            *from = store_cells_with(to, *from, stop, *how, true, raise);
        else if (raise == how->raise)
            *from = store_cells_with(to, *from, stop, *how, false, raise);
    }
}

/* The cells at the two ends go through a stage, so that nothing else is written. */
static void store_range(const softbit_fft *fft, softbit_ci16 *to, uint32_t first, size_t end,
                        const finish *how) {
    const uint32_t row = fft->height % V16_LANES ? fft->height : fft->points;
    const uint32_t in_row = first % row, skipped = in_row % V16_LANES;
    const cell *row_start = (const cell *)fft->late + first / row * divide_up(row, V16_LANES);
    cursor from = {row_start + in_row / V16_LANES, first - skipped, in_row - skipped, row};
    softbit_ci16 stage[2 * V16_LANES];
    if (skipped > 0) {
        store_cells(stage, &from, first, how);
        memcpy(to, stage + skipped, (min_size(from.k, end) - first) * sizeof *to);
    }
    if (from.k + V16_LANES <= end)
        store_cells(to + (from.k - first), &from, end - V16_LANES + 1, how);
    if (from.k < end) {
        const size_t k = from.k;
        store_cells(stage, &from, end, how);
        memcpy(to + (k - first), stage, (end - k) * sizeof *to);
    }
}

SIMD_INLINE finish finish_of(const softbit_fft *fft, const fft_reading *reading, int raise) {
    const int gain = lowered_gain(fft->gain_q15, raise < 0 ? -raise : 0);
    return (finish){.factors = reading->factors,
                    .points = fft->points,
                    .re_gain = (int16_t)(reading->negated ? -gain : gain),
                    .im_gain = (int16_t)(reading->negated != fft->inverse ? -gain : gain),
                    .raise = raise < 0    ? 0
                             : raise < 15 ? raise
                                          : 15};
}

static void read_outputs(softbit_fft *fft, softbit_ci16 *to, const fft_reading *reading) {
    const int raise = fft->exponent - reading->exponent;
    if (fft->last_twiddles && reading->count == fft->points && !reading->factors &&
        raise <= USUAL_RAISE) {
        const int spare_bit = fft->last_gain <= INT16_MAX / 2;
        const finish how = finish_of(fft, reading, raise - spare_bit);
        UNROLLED (bits, USUAL_RAISE + 1)
            if (bits == how.raise)
                store_last_pass(fft, to, (int16_t)(fft->last_gain << spare_bit), how, bits);
        return;
    }
    if (fft->last_twiddles)
        last_pass_in_place(fft);
    fft->last_twiddles = NULL;
    const finish how = finish_of(fft, reading, raise);
    store_range(fft, to, (uint32_t)reading->first, reading->first + reading->count, &how);
}

static void scale_down(softbit_ci16 *values, size_t count, int bits) {
    const v16 gain = v16_splat(lowered_gain(INT16_MAX, bits));
    int16_t *parts = (int16_t *)values;
    size_t left = 2 * count;
    for (; left >= V16_LANES; left -= V16_LANES, parts += V16_LANES)
        v16_store(parts, v16_mul_q15(v16_load(parts), gain));
    v16_store_first(parts, v16_mul_q15(v16_load_first(parts, left), gain), left);
}

SIMD_DEFINE(fft_output_kernels) = {read_outputs, scale_down};
