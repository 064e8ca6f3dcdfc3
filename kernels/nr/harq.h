#ifndef SOFTBIT_NR_HARQ_H
#define SOFTBIT_NR_HARQ_H

#include <softbit/nr.h>

#include "transport/shared_scale.h"

struct softbit_nr_harq {
    uint32_t max_tbs;
    uint32_t tbs; /* 0 when empty: nothing below is then of use */
    uint32_t graph;
    uint32_t rows; /* the most that any transmission has reached. Later sums are not yet cleared */
    sum_scale scale;
    bool decoded[SOFTBIT_NR_MAX_CODE_BLOCKS];
    uint8_t *blocks; /* the decisions */
    /* Room for each block's whole codeword, in whichever is not NULL. */
    softbit_llr *sums;
    int8_t *compressed;
};

#endif
