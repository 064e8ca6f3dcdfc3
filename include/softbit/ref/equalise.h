/**
 * The reference of <softbit/equalise.h>. No value is limited, and a variance may be infinite. A
 * noise variance counts as at least 2^-100.
 */
#ifndef SOFTBIT_REF_EQUALISE_H
#define SOFTBIT_REF_EQUALISE_H

#include <softbit/equalise.h>
#include <softbit/ref/core.h>

SOFTBIT_BEGIN_DECLS

SOFTBIT_API softbit_status softbit_ref_estimate_channel(
    softbit_cf64 *channels, double *noise_variances, const softbit_cf64 *grid,
    const softbit_cf64 *pilots, const softbit_pilot_place *places, size_t pilot_symbols,
    size_t antennas, size_t symbols, const softbit_estimator_config *config);

/** @return SOFTBIT_ERR_NOISE_VARIANCE for one that is negative or NaN, here and below. */
SOFTBIT_API softbit_status softbit_ref_combine(softbit_cf64 *estimates, double *variances,
                                               const softbit_cf64 *samples,
                                               const softbit_cf64 *channels,
                                               const double *noise_variances, size_t count,
                                               size_t stride, size_t antennas, size_t ports);

SOFTBIT_API softbit_status softbit_ref_equalise_sc_fdma(softbit_cf64 *weighted,
                                                        double *symbol_variances,
                                                        const softbit_cf64 *estimates,
                                                        const double *variances, size_t subcarriers,
                                                        size_t symbols);

SOFTBIT_END_DECLS
#endif
