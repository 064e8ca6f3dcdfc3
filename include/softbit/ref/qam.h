/** The references of <softbit/qam.h>. */
#ifndef SOFTBIT_REF_QAM_H
#define SOFTBIT_REF_QAM_H

#include <softbit/qam.h>
#include <softbit/ref/core.h>

SOFTBIT_BEGIN_DECLS

SOFTBIT_API softbit_status softbit_ref_map(softbit_cf64 *symbols, const uint8_t *bits, size_t count,
                                           const softbit_constellation *constellation);

/** `variances` may be NULL. */
SOFTBIT_API softbit_status softbit_ref_soft_map(softbit_cf64 *means, double *variances,
                                                const double *llr, size_t count,
                                                const softbit_constellation *constellation);

/** As softbit_demap_options. */
typedef struct softbit_ref_demap_options {
    uint32_t size;
    softbit_algorithm algorithm;
    const double *variances;
    const softbit_cf64 *gains;
    const double *priors;
} softbit_ref_demap_options;

/** Its LLRs do not saturate, but they are finite: a variance below 2^-100 counts as that. */
SOFTBIT_API softbit_status softbit_ref_demap(double *llr, const softbit_cf64 *symbols, size_t count,
                                             const softbit_constellation *constellation,
                                             double noise_variance,
                                             const softbit_ref_demap_options *options);

SOFTBIT_API softbit_status softbit_ref_estimate_noise(double *noise_variance,
                                                      const softbit_cf64 *symbols, size_t count,
                                                      const softbit_constellation *constellation);

SOFTBIT_END_DECLS
#endif
