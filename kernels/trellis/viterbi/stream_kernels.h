/* The vector steps that only a stream needs. */
#ifndef SOFTBIT_TRELLIS_VITERBI_STREAM_KERNELS_H
#define SOFTBIT_TRELLIS_VITERBI_STREAM_KERNELS_H

#include "simd/dispatch.h"

/* What undoes a turn or a mirror of QPSK. Even and odd count from the first value. */
typedef struct {
    enum { UNSWAPPED, SWAPPED_FROM_EVEN, SWAPPED_FROM_ODD, SWAPS } swap; /* where pairs start */
    bool negated[2]; /* the even values, and the odd */
} qpsk_phase;

typedef struct {
    /* It reads from[-1] to from[count], and both arrays up to a whole vector further. */
    void (*unturn)(softbit_llr *to, const softbit_llr *from, size_t count, qpsk_phase phase);
    /* In bits: noise fits one given codeword this well with a chance of at most 2^-evidence. */
    int32_t (*evidence)(const softbit_llr *llr, const uint8_t *codeword, size_t count, int shift);
} viterbi_stream_kernels;

SIMD_DECLARE(viterbi_stream_kernels);

#endif
