/** The reference of <softbit/signal.h>. Each function takes a whole stream. */
#ifndef SOFTBIT_REF_SIGNAL_H
#define SOFTBIT_REF_SIGNAL_H

#include <softbit/ref/core.h>
#include <softbit/signal.h>

SOFTBIT_BEGIN_DECLS

/** `step` and `phase` are in turns. */
SOFTBIT_API softbit_status softbit_ref_shift(softbit_cf64 *shifted, const softbit_cf64 *samples,
                                             size_t count, double step, double phase);

/** What softbit_resample() and softbit_resampler_finish() give between them. */
SOFTBIT_API softbit_status softbit_ref_resample(softbit_cf64 *resampled, size_t *written,
                                                const softbit_cf64 *samples, size_t count,
                                                const softbit_resampler_config *config,
                                                int32_t drift_ppb);

SOFTBIT_API softbit_status softbit_ref_correlate(softbit_cf64 *correlation,
                                                 const softbit_cf64 *samples,
                                                 const softbit_cf64 *pattern, size_t count,
                                                 size_t length);

SOFTBIT_END_DECLS
#endif
