/* The codes for 1 to 11 bits. `flips` has the scrambler's bits, one to a byte. */
#ifndef SOFTBIT_REF_NR_CONTROL_SMALL_H
#define SOFTBIT_REF_NR_CONTROL_SMALL_H

#include "spec/nr/control.h"

/* `payload` and `sent` have one bit to a byte too. */
void softbit_ref_nr_small_encode(uint8_t *sent, const uint8_t *payload, const uint8_t *flips,
                                 const softbit_nr_control *block);
softbit_polar_result softbit_ref_nr_small_decode(uint8_t *payload, const double *llr,
                                                 const uint8_t *flips,
                                                 const softbit_nr_control *block);

#endif
