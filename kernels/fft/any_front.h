/* The first pass and the transposition, for any size. plan.h draws the layout. The padding is 0. */
#ifndef SOFTBIT_FFT_ANY_FRONT_H
#define SOFTBIT_FFT_ANY_FRONT_H

#include "fft/butterflies.h"
#include "fft/plan.h"
#include "simd/parts.h"
#include "simd/wide.h"

/* Its lanes take their columns by turns from the first half and the second. */
SIMD_INLINE cell load_cell(const int16_t *parts) {
    const v16_mask odd = v16_less(v16_shift_left(v16_lane_numbers(), 15), v16_zero());
    const v16 a = v16_load(parts), b = v16_load(parts + V16_LANES);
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

SIMD_INLINE void first_pass(const softbit_fft *fft, const int16_t *input, int shift, int16_t gain,
                            int radix) {
    const bool half_bins = fft->half_bins;
    const size_t width = fft->width, butterflies = fft->height / (size_t)radix;
    const size_t stride = 2 * width * butterflies;
    cell *to = (cell *)fft->early, twiddles[4];
    for (size_t done = 0; done < width; done += V16_LANES) {
        const size_t column = column_at(done, width, V16_LANES);
        const v16 re_gain = in_columns(gain, width - done);
        const v16 im_gain = fft->inverse ? v16_sub(v16_zero(), re_gain) : re_gain;
        UNROLLED (p, radix - 1)
            if (half_bins)
                twiddles[p] = scaled(((const cell *)fft->twiddles)[p], re_gain);
        for (size_t i = 0; i < butterflies; i++, to += radix) {
            const int16_t *from = input + 2 * (fft->first_rows[i] * width + column);
            cell x[4];
            UNROLLED (p, radix)
                x[p] = load_cell(from + p * stride);
            if (shift > 0)
                UNROLLED (p, radix)
                    x[p] = (cell){v16_shift_left(x[p].re, shift), v16_shift_left(x[p].im, shift)};
            UNROLLED (p, radix)
                x[p] = half_bins && p > 0
                           ? product(x[p], twiddles[p - 1])
                           : (cell){v16_mul_q15(x[p].re, re_gain), v16_mul_q15(x[p].im, im_gain)};
            if (radix == 4)
                butterfly4(x);
            UNROLLED (p, radix)
                to[p] = x[p];
        }
    }
}

static inline void transpose(const softbit_fft *fft) {
    const size_t height = fft->height, width = fft->width, row = divide_up(height, V16_LANES);
    cell *late = (cell *)fft->late;
    size_t offsets[V16_PARTS];
    UNROLLED (part, V16_PARTS)
        offsets[part] = (size_t)part * PART_LANES * CELL_VALUES;
    for (size_t lane = 0; lane - lane % V16_LANES / 2 < width; lane += PART_LANES) {
        const int16_t *from =
            fft->early + lane / V16_LANES * height * CELL_VALUES + lane % V16_LANES;
        cell *to[PART_LANES];
        UNROLLED (i, PART_LANES)
            to[i] = late + fft->late_rows[lane + i] * row;
        for (size_t k = 0; k < row; k++, from += V16_LANES * CELL_VALUES)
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

#endif
