#ifndef SOFTBIT_REF_CORE_BYTE_GAIN_H
#define SOFTBIT_REF_CORE_BYTE_GAIN_H

#include <softbit/core.h>

/* LLRs in eighths of a nat are multiplied by 2^shift / divisor. */
typedef struct {
    int shift, divisor;
} ref_byte_gain;

/* For `count` LLRs in nats that carry `k` bits. `shift` is that of their survey. */
ref_byte_gain softbit_ref_byte_gain(const double *llr, size_t count, size_t k, int shift);

#endif
