/* Sums in 8 bits, for a HARQ buffer of half the size. A byte is a sign and a small float, so it
 * needs no gain, and a weak sum is as precise beside a strong one as it is alone:
 *
 *     code 8 e + m  stands for  (8 + m) 2^e - 8
 *
 * That is exact up to 8, and within a sixteenth of the magnitude plus 8 above. */
#ifndef SOFTBIT_TRANSPORT_SHARED_HARQ_BYTES_H
#define SOFTBIT_TRANSPORT_SHARED_HARQ_BYTES_H

#include "simd/dispatch.h"

typedef struct {
    /* To the nearest code, with ties away from zero. */
    void (*compress)(int8_t *codes, const softbit_llr *sums, size_t count);
    void (*expand)(softbit_llr *sums, const int8_t *codes, size_t count);
} harq_byte_kernels;

SIMD_DECLARE(harq_byte_kernels);

#endif
