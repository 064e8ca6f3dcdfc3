/* plan.h draws the layout. An inverse transform is the forward one between two conjugations. */
#include "fft/butterflies.h"
#include "fft/plan.h"
#include "simd/across.h"
#include "simd/streams.h"

/* ---- Levels ---- */

/* Each pass takes the largest gain, up to 1, that keeps every magnitude below the ceiling. The gain
 * goes into the twiddles, so it is nearly free. Rounding adds less than the slack. */
enum { CEILING = 32600, SLACK = 64 };

typedef struct {
    uint32_t bound; /* on the magnitudes */
    /* The values so far are mantissa * 2^exponent times those that lead to the unitary result. */
    uint32_t mantissa;
    int exponent;
} level;

/* From the largest part. 363 / 256 is above sqrt(2). */
static inline uint32_t magnitude_bound(uint32_t peak) { return peak * 363 / 256 + 1; }

static inline int16_t take_gain(level *now, uint32_t radix) {
    const uint32_t most = ((uint32_t)CEILING << 15) / (now->bound * radix);
    const uint32_t gain = most > INT16_MAX ? INT16_MAX : (most - 1) | 1;
    const uint64_t mantissa = (uint64_t)now->mantissa * gain;
    const int excess = 32 - __builtin_clz((uint32_t)(mantissa >> 32));
    now->bound = (now->bound * gain >> 15) * radix + SLACK;
    now->mantissa = (uint32_t)(mantissa >> excess);
    now->exponent += excess - 15;
    return (int16_t)gain;
}

typedef struct {
    v16 least, most;
} extremes;

SIMD_INLINE extremes including(extremes seen, v16 a, v16 b) {
    return (extremes){v16_min(seen.least, v16_min(a, b)), v16_max(seen.most, v16_max(a, b))};
}

SIMD_INLINE uint32_t peak_of(extremes seen) {
    int16_t lanes[V16_LANES];
    v16_store(lanes, v16_splat_least(v16_min(seen.least, v16_sub(v16_zero(), seen.most))));
    return (uint32_t)-lanes[0];
}

/* Of whole cells' worth of input. */
static uint32_t input_peak(const int16_t *parts, size_t points) {
    extremes seen[] = {{v16_zero(), v16_zero()}, {v16_zero(), v16_zero()}};
    const int16_t *last = parts + 2 * (round_up(points, V16_LANES) - V16_LANES);
    for (; parts <= last; parts += 2 * V16_LANES, last -= 2 * V16_LANES) {
        seen[0] = including(seen[0], v16_load(parts), v16_load(parts + V16_LANES));
        seen[1] = including(seen[1], v16_load(last), v16_load(last + V16_LANES));
    }
    return peak_of(including(seen[0], seen[1].least, seen[1].most));
}

/* ---- Passes ---- */

/* The lanes are those of column_in_lane(). */
SIMD_INLINE cell load_cell(const int16_t *parts, int shift) {
    const v16_mask odd = v16_less(v16_shift_left(v16_lane_numbers(), 15), v16_zero());
    const v16 a = v16_shift_left(v16_load(parts), shift);
    const v16 b = v16_shift_left(v16_load(parts + V16_LANES), shift);
    return (cell){v16_select(odd, v32_pairs(v32_shift_left(v32_from_pairs(b), 16)), a),
                  v16_select(odd, b, v32_pairs(v32_shift_right_unsigned(v32_from_pairs(a), 16)))};
}

/* `value` in the early lanes that hold one of the first `columns`, and 0 in the rest. */
SIMD_INLINE v16 in_columns(int16_t value, size_t columns) {
    const v16 lane = v16_lane_numbers();
    const v16 column = v16_add(v16_shift_right(lane, 1),
                               v16_mul(v16_and(lane, v16_splat(1)), v16_splat(V16_LANES / 2)));
    return v16_select(v16_less(column, v16_splat((int16_t)columns)), v16_splat(value), v16_zero());
}

SIMD_INLINE void first_pass_of(const softbit_fft *fft, const int16_t *input, int shift,
                               int16_t gain, int radix, bool half_bins) {
    const size_t width = fft->width, butterflies = fft->height / (size_t)radix;
    const size_t leg = 2 * width * butterflies;
    cell *to = (cell *)fft->early, twiddles[MOST_RADIX];
    for (size_t column = 0; column < width; column += V16_LANES) {
        const v16 re_gain = in_columns(gain, width - column);
        const v16 im_gain = fft->inverse ? v16_sub(v16_zero(), re_gain) : re_gain;
        UNROLLED (p, radix - 1)
            if (half_bins)
                twiddles[p] = scaled(((const cell *)fft->twiddles)[p], re_gain);
        for (size_t i = 0; i < butterflies; i++, to += radix) {
            const int16_t *from = input + 2 * (fft->first_rows[i] * width + column);
            cell x[MOST_RADIX];
            UNROLLED (p, radix) {
                const cell given = load_cell(from + p * leg, shift);
                x[p] = half_bins && p > 0
                           ? product(given, twiddles[p - 1])
                           : (cell){v16_mul_q15(given.re, re_gain), v16_mul_q15(given.im, im_gain)};
            }
            butterfly(x, radix);
            UNROLLED (p, radix)
                to[p] = x[p];
        }
    }
}

static void first_pass(const softbit_fft *fft, const int16_t *input, int shift, int16_t gain) {
    const int radix = fft->passes[0].radix;
    if (radix == 8 && !fft->half_bins)
        first_pass_of(fft, input, shift, gain, 8, false);
    else if (radix == 8)
        first_pass_of(fft, input, shift, gain, 8, true);
    else if (radix == 4)
        first_pass_of(fft, input, shift, gain, 4, fft->half_bins);
    else
        first_pass_of(fft, input, shift, gain, 1, false);
}

typedef struct {
    cell *cells;
    size_t count;
    const cell *twiddles;
} half;

/* Returns the peak, if it measures. */
SIMD_INLINE uint32_t pass_of(half on, size_t span, int16_t gain_q15, int radix, bool measures) {
    const v16 gain = v16_splat(gain_q15);
    extremes seen = {v16_zero(), v16_zero()};
    for (size_t first = 0; first < span; first++) {
        cell twiddles[MOST_RADIX], x[MOST_RADIX];
        UNROLLED (p, radix - 1)
            twiddles[p] = scaled(*on.twiddles++, gain);
        size_t i = first;
        do {
            cell *legs = on.cells + i;
            x[0] = scaled(legs[0], gain);
            UNROLLED (p, radix - 1)
                x[p + 1] = product(legs[(p + 1) * span], twiddles[p]);
            butterfly(x, radix);
            UNROLLED (p, radix) {
                legs[p * span] = x[p];
                if (measures)
                    seen = including(seen, x[p].re, x[p].im);
            }
            i += radix * span;
        } while (i < on.count);
    }
    return measures ? peak_of(seen) : 0;
}

SIMD_INLINE uint32_t pass_by_radix(half on, fft_pass pass, int16_t gain, bool measures) {
    return pass.radix == 4   ? pass_of(on, pass.span, gain, 4, measures)
           : pass.radix == 2 ? pass_of(on, pass.span, gain, 2, measures)
           : pass.radix == 3 ? pass_of(on, pass.span, gain, 3, measures)
                             : pass_of(on, pass.span, gain, 5, measures);
}

/* ---- From the early cells to the late ones ---- */

static void transpose(const softbit_fft *fft) {
    enum { CELL_PARTS = 2 * V16_LANES };
    const size_t height = fft->height, width = fft->width, row = divide_up(height, V16_LANES);
    cell *late = (cell *)fft->late;
    size_t offsets[V16_PARTS];
    UNROLLED (part, V16_PARTS)
        offsets[part] = (size_t)part * PART_LANES * CELL_PARTS;
    for (size_t lane = 0; lane - lane % V16_LANES / 2 < width; lane += PART_LANES) {
        const int16_t *from =
            fft->early + lane / V16_LANES * height * CELL_PARTS + lane % V16_LANES;
        cell *to[PART_LANES];
        UNROLLED (i, PART_LANES)
            to[i] = late + fft->late_rows[lane + i] * row;
        for (size_t k = 0; k < row; k++, from += V16_LANES * CELL_PARTS)
            UNROLLED (imaginary, 2) {
                v16 rows[PART_LANES];
                UNROLLED (i, PART_LANES)
                    rows[i] = v16_load_parts(from + (2 * i + imaginary) * V16_LANES, offsets);
                v16_transpose_parts(rows);
                UNROLLED (i, PART_LANES)
                    *(imaginary ? &to[i][k].im : &to[i][k].re) = rows[i];
            }
    }
    if (height % V16_LANES == 0)
        return;
    const v16_mask used = v16_less(v16_lane_numbers(), v16_splat((int16_t)(height % V16_LANES)));
    for (size_t i = row - 1; i < width * row; i += row)
        late[i] = (cell){v16_select(used, late[i].re, v16_zero()),
                         v16_select(used, late[i].im, v16_zero())};
}

static void run(softbit_fft *fft, const softbit_ci16 *input) {
    const int16_t *parts = (const int16_t *)input;
    if (fft->width % V16_LANES != 0) { /* a row's last cell would read past the input */
        parts = memcpy(fft->late, input, fft->points * sizeof *input);
        memset(fft->late + 2 * (size_t)fft->points, 0, sizeof(cell));
    }
    const uint32_t peak = input_peak(parts, fft->points) | 1;
    const int shift = peak > INT16_MAX ? 0 : __builtin_clz(peak) - 17;
    level now = {magnitude_bound(peak << shift), fft->root_q25, shift - 25};
    first_pass(fft, parts, shift, take_gain(&now, fft->passes[0].radix));

    half on = {(cell *)fft->early, fft->height * divide_up(fft->width, V16_LANES),
               (const cell *)fft->twiddles + fft->passes[0].radix - 1};
    for (size_t i = 1;; i++) {
        if (i == fft->early_passes) {
            transpose(fft);
            on.cells = (cell *)fft->late;
            on.count = fft->width * divide_up(fft->height, V16_LANES);
        }
        if (i == fft->pass_count)
            break;
        const fft_pass pass = fft->passes[i];
        const int16_t gain = take_gain(&now, pass.radix);
        if (pass.measures)
            now.bound = magnitude_bound(pass_by_radix(on, pass, gain, true));
        else
            pass_by_radix(on, pass, gain, false);
        on.twiddles += (size_t)pass.span * (pass.radix - 1U);
    }
    fft->gain_q15 = (int)((1U << 31) / ((now.mantissa >> 15) + 1));
    fft->exponent = -31 - now.exponent;
}

/* ---- Output ---- */

static inline int16_t lowered_gain(int gain_q15, int bits) {
    return (int16_t)(bits > 15 ? 0 : gain_q15 >> bits | 1);
}

/* x * 2^bits, saturated, for 1 to 15 bits. */
SIMD_INLINE v16 raised(v16 x, int bits) {
    const v16 halved = v16_shift_left(v16_limit(x, (int16_t)(1 << (15 - bits))), bits - 1);
    return v16_add_sat(halved, halved);
}

typedef struct {
    v16 re_gain, im_gain;
    int raise;
    const int16_t *factors;
    size_t points;
} finish;

/* The cell that starts at output k. */
SIMD_INLINE void store_cell(int16_t *to, cell x, size_t k, const finish *how) {
    if (how->factors)
        x = product(x,
                    (cell){v16_load(how->factors + k), v16_load(how->factors + how->points + k)});
    x = (cell){v16_mul_q15(x.re, how->re_gain), v16_mul_q15(x.im, how->im_gain)};
    if (how->raise > 0)
        x = (cell){raised(x.re, how->raise), raised(x.im, how->raise)};
    const v16_pair parts = v16_interleave(x.re, x.im);
    v16_store(to, parts.first);
    v16_store(to + V16_LANES, parts.second);
}

static void read_outputs(const softbit_fft *fft, softbit_ci16 *to, const fft_reading *reading) {
    const int raise = fft->exponent - reading->exponent;
    const int gain = lowered_gain(fft->gain_q15, raise < 0 ? -raise : 0);
    const finish how = {v16_splat((int16_t)(reading->negated ? -gain : gain)),
                        v16_splat((int16_t)(reading->negated != fft->inverse ? -gain : gain)),
                        raise < 15 ? raise : 15, reading->factors, fft->points};
    /* Rows without padding are as good as one. */
    const size_t row = fft->height % V16_LANES ? fft->height : fft->points;
    const size_t end = reading->first + reading->count;
    size_t k = reading->first, row_start = k - k % row, skipped = k % row % V16_LANES;
    const cell *from =
        (const cell *)fft->late + k / row * divide_up(row, V16_LANES) + k % row / V16_LANES;
    for (; k < end; row_start += row) {
        const size_t row_end = min_size(row_start + row, end);
        while (k < row_end) {
            if (skipped == 0 && k + V16_LANES <= end) { /* the next row overwrites any padding */
                const size_t stop = min_size(row_end, end - V16_LANES + 1);
                for (; k < stop; k += V16_LANES)
                    store_cell((int16_t *)(to + (k - reading->first)), *from++, k, &how);
                continue;
            }
            softbit_ci16 lanes[V16_LANES];
            const size_t count = min_size(V16_LANES - skipped, row_end - k);
            store_cell((int16_t *)lanes, *from++, k - skipped, &how);
            memcpy(to + (k - reading->first), lanes + skipped, count * sizeof *to);
            k += count;
            skipped = 0;
        }
        k = row_end;
    }
}

static void scale_down(softbit_ci16 *values, size_t count, int bits) {
    const v16 gain = v16_splat(lowered_gain(INT16_MAX, bits));
    int16_t *parts = (int16_t *)values;
    size_t left = 2 * count;
    for (; left >= V16_LANES; left -= V16_LANES, parts += V16_LANES)
        v16_store(parts, v16_mul_q15(v16_load(parts), gain));
    v16_store_first(parts, v16_mul_q15(v16_load_first(parts, left), gain), left);
}

SIMD_DEFINE(fft_kernels) = {V16_LANES, run, read_outputs, scale_down};
