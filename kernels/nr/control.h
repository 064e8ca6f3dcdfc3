/* What the control channels' encoder, decoder and blind search share. */
#ifndef SOFTBIT_NR_CONTROL_INTERNAL_H
#define SOFTBIT_NR_CONTROL_INTERNAL_H

#include "polar/shared.h"
#include "spec/nr/control.h"

enum { MOST_SEGMENT_BYTES = SOFTBIT_POLAR_MAX_LENGTH / 8 };

/* What DCI's prefix of ones adds to its CRC. 0 for the other channels. */
uint32_t softbit_nr_crc_offset(const softbit_backend *backend, const control_format *format);

/* Between a BCH payload and the bits that its CRC covers. */
void softbit_nr_bch_scramble(uint8_t *scrambled, const uint8_t *payload,
                             const softbit_nr_control *block);
void softbit_nr_bch_descramble(uint8_t *payload, const uint8_t *scrambled,
                               const softbit_nr_control *block);

/* The detection figure of a decoded payload of a polar code. */
float softbit_nr_control_detection(const softbit_backend *backend, const uint8_t *payload,
                                   const softbit_llr *llr, const control_format *format);

#endif
