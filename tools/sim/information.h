/* The mutual information between bits and their LLRs, in bits, over a symmetric channel. */
#ifndef SOFTBIT_SIM_INFORMATION_H
#define SOFTBIT_SIM_INFORMATION_H

#include <softbit/core.h>

enum { INFORMATION_BINS = 128 };

/* By an LLR's magnitude, how often its sign was right and wrong. So the LLRs need not be true. */
typedef struct {
    uint64_t counts[INFORMATION_BINS][2];
} llr_histogram;

void histogram_add(llr_histogram *histogram, const softbit_llr *llr, const uint8_t *bits,
                   size_t count);
double histogram_information(const llr_histogram *histogram);

/* The Es/N0, as a ratio, at which BPSK in Gaussian noise carries this much: from 0 to below 1. */
double esn0_for_information(double information);

#endif
