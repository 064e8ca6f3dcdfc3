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

SIMD_INLINE void store_interleaved(int16_t *to, v16 re, v16 im) {
    if (V16_PARTS == 2) { /* stores that overlap cost less than moves between the parts */
        const v16 low = v16_zip_low(re, im), high = v16_zip_high(re, im);
        v16_store(to + V16_LANES, high);
        v16_store(to + PART_LANES, low);
        memcpy(to, &low, PART_LANES * sizeof *to);
        memcpy(to + PART_LANES, &high, PART_LANES * sizeof *to);
        return;
    }
    const v16_pair parts = v16_interleave(re, im);
    v16_store(to, parts.first);
    v16_store(to + V16_LANES, parts.second);
}

SIMD_INLINE void store_cell(softbit_ci16 *to, const cell *x, finish how, int raise) {
    store_interleaved((int16_t *)to, raised(v16_mul_q15(x->re, v16_splat(how.re_gain)), raise),
                      raised(v16_mul_q15(x->im, v16_splat(how.im_gain)), raise));
}

/* The pass that was put off. It works in place, or else it stores all of the outputs. */
SIMD_INLINE void last_pass(const softbit_fft *fft, softbit_ci16 *to, finish how, bool in_place,
                           int raise) {
    const size_t span = fft->passes[fft->pass_count - 1].span;
    const v16 gain = v16_splat(fft->last_gain);
    const cell *twiddles = (const cell *)fft->last_twiddles;
    cell *cells = (cell *)fft->late, x[4];
    for (size_t i = 0; i < span; i++, cells++, twiddles += 3) {
        UNROLLED (p, 3)
            x[p + 1] = product(pinned(cells[(p + 1) * span]), scaled(twiddles[p], gain));
        x[0] = scaled(cells[0], gain);
        butterfly4(x);
        UNROLLED (p, 4) {
            if (in_place)
                cells[p * span] = x[p];
            else
                store_cell(to + (i + p * span) * V16_LANES, &x[p], how, raise);
        }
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
        store_cell(to, &x, how, raise);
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

static void read_outputs(softbit_fft *fft, softbit_ci16 *to, const fft_reading *reading) {
    const int raise = fft->exponent - reading->exponent;
    const int gain = lowered_gain(fft->gain_q15, raise < 0 ? -raise : 0);
    const finish how = {.factors = reading->factors,
                        .points = fft->points,
                        .re_gain = (int16_t)(reading->negated ? -gain : gain),
                        .im_gain = (int16_t)(reading->negated != fft->inverse ? -gain : gain),
                        .raise = raise < 0    ? 0
                                 : raise < 15 ? raise
                                              : 15};
    if (fft->last_twiddles && reading->count == fft->points && !how.factors &&
        raise <= USUAL_RAISE) {
        UNROLLED (bits, USUAL_RAISE + 1)
            if (bits == how.raise)
                last_pass(fft, to, how, false, bits);
        return;
    }
    if (fft->last_twiddles)
        last_pass(fft, NULL, how, true, 0);
    fft->last_twiddles = NULL;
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
