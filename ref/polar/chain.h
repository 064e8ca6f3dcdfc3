/* One polar codeword, from its payload to the sent bits and back. Bits are one to a byte. */
#ifndef SOFTBIT_REF_POLAR_CHAIN_H
#define SOFTBIT_REF_POLAR_CHAIN_H

#include <softbit/ref/polar.h>

#include "core/common.h"
#include "spec/polar/layout.h"

typedef struct {
    polar_layout layout;
    size_t prefix_ones; /* that the CRC covers, but that are not sent */
    uint32_t crc_mask;
} ref_polar_chain;

/* The last byte is padded with zeros. */
static inline void ref_pack(uint8_t *packed, const uint8_t *bits, size_t count) {
    memset(packed, 0, bytes_for_bits(count));
    for (size_t i = 0; i < count; i++)
        set_bit(packed, i, bits[i]);
}

void softbit_ref_polar_send(uint8_t *sent, const uint8_t *payload, const ref_polar_chain *chain);

/* `flips` is 1 where a scrambler has inverted a bit; or NULL. */
softbit_status softbit_ref_polar_receive(uint8_t *payload, bool *passed, const double *llr,
                                         const uint8_t *flips, const ref_polar_chain *chain,
                                         size_t list, softbit_ref_polar_arithmetic arithmetic);

softbit_status softbit_ref_polar_read_options(softbit_polar_options *known,
                                              const softbit_polar_options *given,
                                              softbit_ref_polar_arithmetic arithmetic);

/* That of softbit_polar_result, from the two sums. */
static inline float ref_detection(double correlation, double energy) {
    return correlation > 0 ? (float)(correlation * correlation / energy) : 0;
}
/* The same for packed bits. */
float softbit_ref_polar_detection(const double *llr, const uint8_t *sent, size_t count);

#endif
