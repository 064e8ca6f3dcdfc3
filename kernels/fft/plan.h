/* The transform is a decimation in time, in passes of radix 2, 3, 4, 5 or 8. The size alone fixes
 * those passes, and so the bits.
 *
 * To fill the lanes, the input is read as a matrix. The early passes transform its columns, side by
 * side. It is then transposed, and the late passes do the same:
 *
 *     early:  `height` rows of `width`         late:  `width` rows of `height`
 *     x[0]      x[1]        ...                X[0]       X[1]         ...
 *     x[width]  x[width+1]  ...                X[height]  X[height+1]  ...
 *
 * Where the transposition comes depends on the lanes, and changes no arithmetic. A row is padded
 * to whole cells, a cell being a vector of real parts and one of imaginary parts. The early cells
 * are stored column by column, and the late ones row by row. Each half works in place, on rows that
 * were put in digit-reversed order on their way in.
 *
 * The early half is the front. From 512 points on, a multiple of 32 has a faster one, with its own
 * layout. */
#ifndef SOFTBIT_FFT_PLAN_H
#define SOFTBIT_FFT_PLAN_H

#include "core/object.h"
#include "fft/shared.h"

enum { MOST_PASSES = 9, MOST_HEIGHT = 64, MOST_WIDTH = 256, FAST_HEIGHT = 32 };

typedef struct {
    uint8_t radix;
    bool measures; /* finds its peak, from which the next passes take their gains */
    uint16_t span; /* cells between a butterfly's legs */
} fft_pass;

typedef struct {
    size_t lanes;
    void (*run)(softbit_fft *fft, const softbit_ci16 *input);
} fft_kernels;
SIMD_DECLARE(fft_kernels);

typedef struct {
    void (*read_outputs)(softbit_fft *fft, softbit_ci16 *to, const fft_reading *reading);
    void (*scale_down)(softbit_ci16 *values, size_t count, int bits);
} fft_output_kernels;
SIMD_DECLARE(fft_output_kernels);

struct softbit_fft {
    const fft_kernels *kernels;
    const fft_output_kernels *outputs;
    const softbit_backend *backend;
    /* The twiddles are in the order of use: [pass][span][radix - 1] cells. */
    int16_t *early, *late, *twiddles;
    uint16_t max_points;

    uint16_t points, height, width;
    bool half_bins;
    uint8_t pass_count, early_passes;
    uint32_t root_q25; /* sqrt(points) */
    /* The first has radix 1, 4 or 8, and reads the input. */
    fft_pass passes[MOST_PASSES];
    uint8_t first_rows[MOST_HEIGHT]; /* of each butterfly of that pass */
    uint8_t late_rows[MOST_WIDTH];   /* of each early column, in their order; `width` for padding */

    /* The result is `late` times gain_q15 * 2^exponent, conjugated for an inverse transform. */
    int gain_q15, exponent;
    bool inverse;
    /* After a fast front a last pass of radix 4 is put off until the result is read. */
    int16_t last_gain;
    const int16_t *last_twiddles; /* NULL if no pass is left */
};

/* Whether fast_front.h does the early half, or else any_front.h. Its rows must fill the widest
 * vector, which has 16 columns. */
static inline bool has_fast_front(const softbit_fft *fft) {
    return fft->points % FAST_HEIGHT == 0 && fft->points >= 512;
}

/* The columns are read in groups. Those left over are the first ones, and are read last, so that a
 * whole group from there still ends within the row. This is the column that is read `index`-th. */
static inline size_t column_at(size_t index, size_t width, size_t group) {
    const size_t column = index + width % group;
    return column < width ? column : column - width;
}

object_builder softbit_fft_build;

#endif
