#ifndef SOFTBIT_LTE_HARQ_H
#define SOFTBIT_LTE_HARQ_H

#include <softbit/lte.h>

/* The scale of a block's sums: they are true LLRs times 2^exponent. */
typedef struct {
    int exponent;
    float level; /* the true magnitude to expect of a sum, in eighths of a nat */
} sum_scale;

struct softbit_lte_harq {
    uint32_t max_tbs;
    uint32_t tbs; /* 0 when empty: nothing below is then of use */
    sum_scale scale;
    bool decoded[SOFTBIT_LTE_MAX_CODE_BLOCKS];
    uint8_t *blocks;           /* the decisions */
    softbit_llr *soft_buffers; /* one after another */
};

sum_scale softbit_lte_scale_empty(void);

/* Makes room for values of this true magnitude, each repeated up to `repeats` times. The exponent
 * only ever falls. `is_rounded` says that they are whole eighths of a nat already. */
sum_scale softbit_lte_scale_after(sum_scale before, float magnitude, size_t repeats,
                                  bool is_rounded);

float softbit_lte_scale_gain(sum_scale scale);

#endif
