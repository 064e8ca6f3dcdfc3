/* Between the public functions and the vector kernels. */
#ifndef SOFTBIT_MMSE_KERNELS_H
#define SOFTBIT_MMSE_KERNELS_H

#include <softbit/mmse.h>

#include "core/object.h"
#include "mmse/shared_noise.h"
#include "simd/dispatch.h"

enum { Q12_ONE = 4096 };

/* A prior variance is kept between these. The second is the most that a soft mapper gives. */
#define LEAST_PRIOR_VARIANCE 0x1p-24F
#define MOST_PRIOR_VARIANCE 128.F

typedef struct {
    size_t antennas, streams;
    bool fixed; /* the values are softbit_ci16, not softbit_cf32 */
} mmse_shape;

/* In bytes. */
static inline size_t value_size(mmse_shape shape) {
    return shape.fixed ? sizeof(softbit_ci16) : sizeof(softbit_cf32);
}

/* Entry (row, column) of a lower triangle that is stored by rows. */
static inline size_t triangle_at(size_t row, size_t column) { return row * (row + 1) / 2 + column; }

/* The vectors that group-inl.h lays out. */
#define MMSE_SPACE_VECTORS(antennas, streams)                                                      \
    (2 * ((antennas) + (streams) * ((antennas) + (streams) + 7)))

/* A stored filter is x = W y + M m, as rows of 32-bit words with two for each stream:
 *
 *     `antennas` rows        a column of W each
 *     `streams` rows         a column of M each
 *     ROW_RECEIVED_SCALES    in Q12, the float scale of each stream's W, twice
 *     ROW_MEAN_SCALES        the same for M
 *     ROW_VARIANCES          the streams' variances, then the part of them that is noise
 *
 * A float entry is (re, im). A Q12 entry is (re, -im) and (im, re): its dot products with a value
 * are the parts of their complex product. */
enum { ROW_RECEIVED_SCALES, ROW_MEAN_SCALES, ROW_VARIANCES, FILTER_EXTRA_ROWS };

static inline size_t filter_row(mmse_shape shape, size_t row) { return 2 * shape.streams * row; }
static inline size_t filter_extra_row(mmse_shape shape, size_t row) {
    return filter_row(shape, shape.antennas + shape.streams + row);
}
static inline size_t filter_words(mmse_shape shape) {
    return filter_extra_row(shape, FILTER_EXTRA_ROWS);
}

/* For Q12 problems that lie along the rows of a grid, and not one after another. */
typedef struct {
    size_t count, stride; /* of the outputs' rows, and of the inputs' */
    uint32_t *variances_q24;
    antenna_gain gains[SOFTBIT_MMSE_MAX_ANTENNAS];
} mmse_grid;

/* One call's arguments. A kernel reads only those that it needs. */
typedef struct {
    mmse_shape shape;
    const struct mmse_any_size_kernels *any_size;
    void *space;      /* [MMSE_SPACE_VECTORS] */
    int32_t *filters; /* with a vector's room after the last */
    void *estimates;
    float *variances;
    const void *received, *channels, *means;
    const float *prior_variances;
    size_t vectors; /* for each filter */
    float noise_variance;
    const mmse_grid *grid; /* or NULL */
} mmse_job;

/* What went wrong in some lane. */
enum { FAULT_PRIORS = 1, FAULT_NAN = 2, FAULT_NOT_DEFINITE = 4 };

/* Works on the problems from `first` to before `end`, and returns its faults. */
typedef unsigned mmse_kernel(const mmse_job *job, size_t first, size_t end);

enum { LEAST_ALONE = 8 }; /* antennas and streams that make one problem worth all the lanes */

typedef struct mmse_any_size_kernels {
    size_t lanes;
    mmse_kernel *detect, *prepare, *solve;
    mmse_kernel *prepare_alone; /* for at least LEAST_ALONE antennas and streams */
} mmse_any_size_kernels;

/* The same arithmetic, unrolled. NULL for a shape that has no such kernel. */
typedef struct {
    mmse_kernel *(*detect)(mmse_shape shape);
    mmse_kernel *(*detect_grid)(mmse_shape shape);
    mmse_kernel *(*prepare)(mmse_shape shape);
    mmse_kernel *(*solve)(mmse_shape shape);
} mmse_small_kernels;

typedef struct {
    mmse_kernel *apply, *restate;
} mmse_filter_kernels;

SIMD_DECLARE(mmse_any_size_kernels);
SIMD_DECLARE(mmse_small_kernels);
SIMD_DECLARE(mmse_filter_kernels);

object_builder softbit_mmse_build;

#endif
