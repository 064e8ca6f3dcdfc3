/* Bringing integer or unnormalised symbols to the scale of their constellation. */
#ifndef SOFTBIT_IO_SYMBOL_GAIN_H
#define SOFTBIT_IO_SYMBOL_GAIN_H

#include <softbit/qam.h>

static inline bool is_silent(softbit_cf32 symbol) { return symbol.re == 0 && symbol.im == 0; }

/* False if the symbols are far from unit energy, whatever noise they could bear. */
bool symbols_may_be_normalised(const softbit_cf32 *symbols, size_t count);

/* The factor that most likely gives their signal, without its noise, unit energy. The noise
 * variance is the one after scaling, or NaN if unknown. For any constellation but QPSK and square
 * QAM only the power is used, and unknown noise counts as none. Zeros and wild values are left
 * out. */
double symbol_gain(const softbit_cf32 *symbols, size_t count, softbit_modulation modulation,
                   double noise_variance);

void scale_symbols(softbit_cf32 *symbols, size_t count, double gain);

#endif
