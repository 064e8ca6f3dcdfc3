/* The vector kernels of modulation. Most take floats, I and Q in turn, which the public functions
 * prepare a chunk at a time: so each algorithm exists once, whatever the formats around it. */
#ifndef SOFTBIT_QAM_KERNELS_H
#define SOFTBIT_QAM_KERNELS_H

#include "simd/dispatch.h"
#include "spec/qam/constellation.h"

enum {
    GROUP = 32,  /* symbols: a kernel's `count` is a multiple of it, unless it says otherwise */
    CHUNK = 128, /* symbols prepared at a time */
    MOST_AXIS_BITS = SOFTBIT_MAX_BITS_PER_SYMBOL / 2,
    MOST_TABLE_BITS = 8,
};

/* A constellation that has been checked. */
typedef struct {
    softbit_modulation modulation;
    int bits;
    const softbit_cf32 *points; /* NULL for a square, which works per axis */
} alphabet;

softbit_status softbit_read_alphabet(alphabet *read, const softbit_constellation *constellation);

/* The distance between neighbouring levels of a square: sqrt(6 / (points - 1)). */
static inline float level_spacing(int axis_bits) {
    static const float spacings[MOST_AXIS_BITS] = {1.41421356F, 0.632455532F, 0.308606700F,
                                                   0.153392998F, 0.0765839575F};
    return spacings[axis_bits - 1];
}

/* Runs the statement with `name` as a constant equal to `value`, so that its loops unroll. */
#define WITH_AXIS_BITS(name, value, statement)                                                     \
    switch (value) {                                                                               \
        AXIS_BITS_CASE(name, 1, statement)                                                         \
        AXIS_BITS_CASE(name, 2, statement)                                                         \
        AXIS_BITS_CASE(name, 3, statement)                                                         \
        AXIS_BITS_CASE(name, 4, statement)                                                         \
        AXIS_BITS_CASE(name, 5, statement)                                                         \
    default:                                                                                       \
        break;                                                                                     \
    }
#define AXIS_BITS_CASE(name, constant, statement)                                                  \
    case constant: {                                                                               \
        const int(name) = constant;                                                                \
        statement;                                                                                 \
    } break;

enum { INFINITY_BITS = 0x7F800000 }; /* only a NaN's magnitude lies above */

/* Samples in either format: one pointer is NULL, or both are. */
typedef struct {
    const softbit_ci16 *ci16;
    const softbit_cf32 *cf32;
} samples;

/* Above this every LLR saturates, and costs would come near overflow. */
#define LARGEST_WEIGHT 0x1p40F

/* These take any count up to CHUNK, and pad their outputs to a whole GROUP. */
typedef struct {
    /* Samples `first` on, as floats within +-LARGEST_PART. False if it met a NaN. */
    bool (*read)(float *values, samples from, size_t first, size_t count);
    /* Q12, saturating. It does not pad. */
    void (*to_ci16)(softbit_ci16 *to, const float *values, size_t count);
    /* Divides the values by their gains h, and gives each part the weight |h|^2 / variance. Gains
     * and variances may be NULL; `variance` then serves. False for a negative or NaN variance. */
    bool (*weigh)(float *weights, float *values, const float *gains, const float *variances,
                  float variance, size_t count);
} sample_kernels;
SIMD_DECLARE(sample_kernels);

enum { MAP_OVERREAD = 16 }; /* bytes that a mapper may read past its bits */

/* Squares and BPSK. */
typedef struct {
    void (*to_ci16)(softbit_ci16 *symbols, const uint8_t *bits, size_t count, const alphabet *);
    void (*to_cf32)(softbit_cf32 *symbols, const uint8_t *bits, size_t count, const alphabet *);
} map_kernels;
SIMD_DECLARE(map_kernels);

/* Equalised symbols, and what else is known of them. */
typedef struct {
    const float *values, *weights; /* two of each per symbol */
    const softbit_llr *priors;     /* or NULL */
    size_t count;
    const alphabet *alphabet;
    bool exact;
} observations;

typedef void (*demap_kernel)(softbit_llr *llr, const observations *seen);
/* Max-Log without priors; also all of BPSK and QPSK, where no bit bears on another. */
typedef demap_kernel closed_form_kernel;
typedef demap_kernel axis_search_kernel, table_search_kernel;
SIMD_DECLARE(closed_form_kernel);
SIMD_DECLARE(axis_search_kernel);
SIMD_DECLARE(table_search_kernel);

typedef void (*soft_map_kernel)(float *means, float *variances, const softbit_llr *llr,
                                size_t count, const alphabet *);
SIMD_DECLARE(soft_map_kernel);

/* Symbol i adds to entry i % TALLY_WIDTH, so that no sum depends on the number of lanes. */
enum { TALLY_WIDTH = 16 };
typedef struct {
    float squared_distances[TALLY_WIDTH], symbols[TALLY_WIDTH];
} tally;

typedef struct {
    /* Adds each symbol's squared distance to its nearest point, but for those that are 0. */
    void (*measure)(tally *sums, const float *values, size_t count, const alphabet *);
    /* The mean of that distance, in noise of this deviation per axis. */
    float (*expect)(float deviation, const alphabet *);
} noise_kernels;
SIMD_DECLARE(noise_kernels);

#endif
