/* A transmission as descrambled, de-interleaved and scaled LLRs. */
#ifndef SOFTBIT_LTE_SOURCE_H
#define SOFTBIT_LTE_SOURCE_H

#include "lte/bands.h"
#include "lte/harq.h"
#include "lte/receive_kernels.h"
#include "transport/shared_front.h"

typedef struct {
    llr_front front;
    union {
        softbit_llr band[BAND_BITS];
        level_sample sample;
    };
    softbit_llr column[BAND_BITS / 2];
    bands walk;
    softbit_lte_transmission transmission; /* from read_transmission() */
    size_t sent_columns;
} llr_source;

/* With `front` and `transmission` set. `before` is NULL if it will be decoded alone. */
void softbit_lte_source_start(llr_source *source, received input, const sum_scale *before,
                              const softbit_lte_segmentation *segmentation);

/* Adds the next code block's LLRs to its soft buffer. */
softbit_status softbit_lte_source_combine(llr_source *source, softbit_llr *soft_buffer,
                                          const softbit_lte_code_block *block);

/* The same for a soft buffer that holds nothing of use, and that will be read only once. */
softbit_status softbit_lte_source_fill(llr_source *source, softbit_llr *soft_buffer,
                                       filled_run *filled, const softbit_lte_code_block *block);

#endif
