/* A transmission as descrambled, de-interleaved and scaled LLRs. */
#ifndef SOFTBIT_LTE_SOURCE_H
#define SOFTBIT_LTE_SOURCE_H

#include "core/arena.h"
#include "lte/bands.h"
#include "lte/harq.h"
#include "lte/receive_kernels.h"
#include "transport/shared_front.h"

typedef struct {
    llr_front front;
    bands walk;
    softbit_lte_transmission transmission; /* from read_transmission() */
    size_t sent_strips, band_bits;
    /* A band, and after it one strip of half that size. Before the first band, a level_sample. */
    _Alignas(ARENA_ALIGNMENT) softbit_llr band[];
} llr_source;

/* The smallest band that is worth having: the sample needs as much room. */
enum { SMALL_BAND_BITS = BAND_BITS / 2 };

static inline size_t llr_source_bytes(size_t band_bits) {
    return sizeof(llr_source) +
           max_size((band_bits + band_bits / 2) * sizeof(softbit_llr), sizeof(level_sample));
}

/* With `front`, `transmission` and `band_bits` set. `before` is NULL if it is decoded alone. */
void softbit_lte_source_start(llr_source *source, received input, const sum_scale *before,
                              const softbit_lte_segmentation *segmentation);

/* Adds the next code block's LLRs to its soft buffer. */
softbit_status softbit_lte_source_combine(llr_source *source, softbit_llr *soft_buffer,
                                          const softbit_lte_code_block *block);

/* The same for a soft buffer that holds nothing of use, and that will be read only once. */
softbit_status softbit_lte_source_fill(llr_source *source, softbit_llr *soft_buffer,
                                       filled_run *filled, const softbit_lte_code_block *block);

#endif
