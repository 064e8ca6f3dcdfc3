/* The front of the receiver: a transmission as descrambled, de-interleaved and scaled LLRs. */
#ifndef SOFTBIT_LTE_SOURCE_H
#define SOFTBIT_LTE_SOURCE_H

#include "lte/bands.h"
#include "lte/harq.h"
#include "lte/receive_kernels.h"
#include "qam/shared.h"

typedef struct {
    channel_format format; /* AS_BITS: an LLR for each; AS_NATS: a float */
    const void *values;
    float noise_variance;
} received;

enum { SAMPLED_LLRS = 1024 }; /* show a transmission's levels */

typedef struct {
    demap_scratch scratch; /* too large for a small stack */
    softbit_llr band[BAND_BITS];
    union {
        softbit_llr column[BAND_BITS / 2];
        float sampled_nats[SAMPLED_LLRS];
    };
    const softbit_backend *backend;
    const lte_receive_kernels *kernels;
    bands walk;
    softbit_lte_transmission transmission; /* from read_transmission() */
    received input;
    sum_scale scale; /* with this transmission added */
    size_t sent_columns;
} llr_source;

/* With `backend`, `kernels` and `transmission` set. `before` is NULL if it will be decoded alone.
 */
void softbit_lte_source_start(llr_source *source, received input, const sum_scale *before,
                              const softbit_lte_segmentation *segmentation);

/* Adds the next code block's LLRs to its soft buffer. */
softbit_status softbit_lte_source_combine(llr_source *source, softbit_llr *soft_buffer,
                                          const softbit_lte_code_block *block);

/* The same for a soft buffer that holds nothing of use, and that will be read only once. */
softbit_status softbit_lte_source_fill(llr_source *source, softbit_llr *soft_buffer,
                                       filled_run *filled, const softbit_lte_code_block *block);

#endif
