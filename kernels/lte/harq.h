#ifndef SOFTBIT_LTE_HARQ_H
#define SOFTBIT_LTE_HARQ_H

#include <softbit/lte.h>

#include "transport/shared_scale.h"

struct softbit_lte_harq {
    uint32_t max_tbs;
    uint32_t tbs; /* 0 when empty: nothing below is then of use */
    sum_scale scale;
    bool decoded[SOFTBIT_LTE_MAX_CODE_BLOCKS];
    uint8_t *blocks; /* the decisions */
    /* One after another, in whichever is not NULL. */
    softbit_llr *soft_buffers;
    int8_t *compressed;
};

#endif
