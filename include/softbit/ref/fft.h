/** The reference of <softbit/fft.h>. It needs no object, and has no exponent. */
#ifndef SOFTBIT_REF_FFT_H
#define SOFTBIT_REF_FFT_H

#include <softbit/fft.h>
#include <softbit/ref/core.h>

SOFTBIT_BEGIN_DECLS

SOFTBIT_API softbit_status softbit_ref_fft_forward(softbit_cf64 *output, const softbit_cf64 *input,
                                                   size_t points, size_t count);
SOFTBIT_API softbit_status softbit_ref_fft_inverse(softbit_cf64 *output, const softbit_cf64 *input,
                                                   size_t points, size_t count);

SOFTBIT_END_DECLS
#endif
