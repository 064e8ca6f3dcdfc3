/* What the decoder asks of its vector kernels. */
#ifndef SOFTBIT_POLAR_KERNELS_H
#define SOFTBIT_POLAR_KERNELS_H

#include "polar/steps.h"
#include "simd/dispatch.h"
#include "spec/polar/arithmetic.h"

enum { WIDEST_ROW = 32 };    /* lanes, of a vector or of a list */
enum { LISTS_IN_BATCH = 4 }; /* of up to 8 paths */

/* From one block's LLRs to the next block's. The gap keeps them in different sets of the cache. */
static inline size_t channel_stride(size_t length) { return length + WIDEST_ROW; }

/* x^(K - 1 - i) modulo the CRC's generator: what bit i adds to the CRC's remainder. */
typedef struct {
    int16_t low, high;
} crc_column;

/* One group of blocks, side by side. A lane is one path of one block. */
typedef struct {
    const polar_layout *layout;
    const polar_step *steps;
    const crc_column *columns; /* [K] */
    const int16_t *channel;    /* [block][channel_stride()] The LLRs of d, above -32768. */
    size_t list;
    void *work;

    /* [N / 8 + 1][row_lanes] Eight bits in the top of each lane: of u from a list, and of d from
     * successive cancellation. */
    int16_t *octets;
    size_t row_lanes;
    /* Only from a list */
    int16_t metrics[WIDEST_ROW], remainders_low[WIDEST_ROW], remainders_high[WIDEST_ROW];
} polar_job;

typedef struct {
    void (*run)(polar_job *job);
} polar_list_kernel;

typedef polar_list_kernel polar_list8_kernel, polar_list16_kernel, polar_list32_kernel,
    polar_list_batch_kernel;
SIMD_DECLARE(polar_list8_kernel);
SIMD_DECLARE(polar_list16_kernel);
SIMD_DECLARE(polar_list32_kernel);
SIMD_DECLARE(polar_list_batch_kernel);

/* The int16 values of `work` for rows of `width` lanes: the LLRs, then two rows for each octet. */
static inline size_t list_work(size_t length, size_t width, size_t vector_lanes) {
    return length * width +
           2 * length / POLAR_OCTET * (width > vector_lanes ? width : vector_lanes);
}

/* Successive cancellation. */
typedef struct {
    size_t lanes;
    void (*run_one)(polar_job *job);   /* with a unit of `lanes` positions */
    void (*run_batch)(polar_job *job); /* of `lanes` blocks, with a unit of one position */
} polar_sc_kernels;
SIMD_DECLARE(polar_sc_kernels);

static inline size_t sc_batch_work(size_t length, size_t lanes) { return 3 * length * lanes; }

/* One block's sent LLRs, on their way to those of d. */
typedef struct {
    const polar_layout *layout;
    const softbit_llr *llr;
    const uint32_t *flips; /* the scrambler's bits, the first one lowest; or NULL */
    int16_t *scratch;      /* [channel_stride()] */
    int shift;             /* the last block's gain, and then this one's */
} polar_reception;

typedef struct {
    /* Returns how many LLRs are not 0 at the working scale. */
    size_t (*receive)(int16_t *channel, polar_reception *block);
} polar_receive_kernel;
SIMD_DECLARE(polar_receive_kernel);

#endif
