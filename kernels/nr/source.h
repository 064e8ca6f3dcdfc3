/* A transmission as the sums of each code block in turn. It is demapped and descrambled a band at a
 * time, whatever the blocks' bounds, and goes from there to its places in the codeword. */
#ifndef SOFTBIT_NR_SOURCE_H
#define SOFTBIT_NR_SOURCE_H

#include "nr/interleaver.h"
#include "transport/shared_front.h"

/* For every Qm, whole groups of the demapper and whole words of the scrambler. */
enum { BAND_LLRS = 3840 };

typedef struct {
    llr_front front;
    _Alignas(64) softbit_llr band[BAND_LLRS];
    union {
        softbit_llr rows[BAND_LLRS]; /* on their way to being added */
        level_sample sample;
    };
    gold scrambler;
    demap_plan plan;
    size_t symbols;
    size_t first, next, end; /* symbols: the band's, and the first that no block has taken */
} nr_source;

/* With `front` initialised. `before` is NULL if the transmission will be decoded alone. */
void softbit_nr_source_start(nr_source *source, received input, const sum_scale *before,
                             const softbit_nr_transmission *transmission,
                             const softbit_nr_code_block *longest);

/* Adds the next block's LLRs to its sums. */
softbit_status softbit_nr_source_add(nr_source *source, softbit_llr *sums,
                                     const softbit_nr_code_block *block);

/* The same for `count` sums that hold nothing yet, and need not have been cleared. */
softbit_status softbit_nr_source_fill(nr_source *source, softbit_llr *sums, size_t count,
                                      const softbit_nr_code_block *block);

#endif
