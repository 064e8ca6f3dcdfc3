/* The vector kernels of modulation. Most take floats, I and Q in turn, which the public functions
 * prepare a chunk at a time: so each algorithm exists once, whatever the formats around it. */
#ifndef SOFTBIT_QAM_KERNELS_H
#define SOFTBIT_QAM_KERNELS_H

#include "qam/shared.h"
#include "simd/dispatch.h"
#include "spec/qam/constellation.h"

/* A constellation that has been checked. */
typedef struct {
    softbit_modulation modulation;
    int bits;
    const softbit_cf32 *points; /* NULL for a square, which works per axis */
    bool alternates;            /* pi/2-BPSK, which is BPSK with the I of each odd symbol negated */
} alphabet;

softbit_status softbit_read_alphabet(alphabet *read, const softbit_constellation *constellation);

enum { INFINITY_BITS = 0x7F800000 }; /* only a NaN's magnitude lies above */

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
    /* Negates the I of each odd symbol. */
    void (*alternate)(float *values, size_t count);
} sample_kernels;
SIMD_DECLARE(sample_kernels);

enum { MAP_OVERREAD = 16 }; /* bytes that a mapper may read past its bits */

/* Squares and BPSK, to softbit_ci16 if `fixed`, and otherwise to softbit_cf32. */
typedef void (*map_kernel)(void *symbols, bool fixed, const uint8_t *bits, size_t count,
                           const alphabet *);
SIMD_DECLARE(map_kernel);

/* Equalised symbols, and what else is known of them. */
typedef struct {
    const float *values, *weights; /* two of each per symbol */
    const softbit_llr *priors;     /* or NULL */
    size_t count;
    const alphabet *alphabet;
    bool exact;
    float *nats; /* or NULL. A search writes its LLRs here too, before it rounds them */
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
