/* What the checks of the FFT and of OFDM share. */
#ifndef SOFTBIT_CONFORM_CHECKS_FFT_H
#define SOFTBIT_CONFORM_CHECKS_FFT_H

#include "conform/check.h"

/* In steps of the safe exponent: five deviations of an error 58 dB below an RMS of 3600. */
#define FFT_TOLERANCE 16
#define FFT_RMS_ERROR 1.5 /* over all of the cases, most of which are weaker */

typedef enum { NOISE, EXTREMES, CORNERS } signal_kind;

typedef struct {
    softbit_ci16 *fixed;
    softbit_cf64 *exact;
    size_t count;
} test_signal;

/* Noise has a level of its own in each block, and so has the whole. Corners are at full scale, with
 * the signs of a tone. */
test_signal draw_signal(check_run *run, signal_kind kind, size_t blocks, size_t length);

/* Records the errors against `wanted.exact`, saturated, in steps of the coarser exponent. */
void check_signal(check_run *run, test_signal wanted, int exponent, int safe_exponent);

#endif
