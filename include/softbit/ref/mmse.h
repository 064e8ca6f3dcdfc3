/**
 * The reference of <softbit/mmse.h>: one solve for each stream, straight from the definition. The
 * noise variance counts as at least 2^-44 of the sum of |H_ai|^2 v_i.
 */
#ifndef SOFTBIT_REF_MMSE_H
#define SOFTBIT_REF_MMSE_H

#include <softbit/mmse.h>
#include <softbit/ref/core.h>

SOFTBIT_BEGIN_DECLS

typedef struct softbit_ref_mmse softbit_ref_mmse;

SOFTBIT_API softbit_status softbit_ref_mmse_create(softbit_ref_mmse **mmse,
                                                   const softbit_mmse_config *config);
SOFTBIT_API void softbit_ref_mmse_destroy(softbit_ref_mmse *mmse);

SOFTBIT_API softbit_status softbit_ref_mmse_detect(softbit_ref_mmse *mmse, softbit_cf64 *estimates,
                                                   double *variances, const softbit_cf64 *samples,
                                                   const softbit_cf64 *channels,
                                                   const softbit_cf64 *means,
                                                   const double *prior_variances, size_t count,
                                                   double noise_variance);

SOFTBIT_API softbit_status softbit_ref_mmse_detect_grid(
    softbit_ref_mmse *mmse, softbit_cf64 *estimates, double *variances, const softbit_cf64 *samples,
    const softbit_cf64 *channels, const double *noise_variances, size_t count, size_t stride);

SOFTBIT_API softbit_status softbit_ref_mmse_prepare(softbit_ref_mmse *mmse,
                                                    const softbit_cf64 *channels,
                                                    const double *prior_variances, size_t count,
                                                    double noise_variance);
SOFTBIT_API softbit_status softbit_ref_mmse_apply(softbit_ref_mmse *mmse, softbit_cf64 *estimates,
                                                  double *variances, const softbit_cf64 *samples,
                                                  const softbit_cf64 *means, size_t vectors);
SOFTBIT_API softbit_status softbit_ref_mmse_restate(softbit_ref_mmse *mmse,
                                                    const double *prior_variances);

/** A matrix is not definite if a pivot is not above 2^-50 of its diagonal entry. */
SOFTBIT_API softbit_status softbit_ref_mmse_solve(softbit_ref_mmse *mmse, softbit_cf64 *solutions,
                                                  const softbit_cf64 *matrices,
                                                  const softbit_cf64 *right_sides, size_t count);

SOFTBIT_END_DECLS
#endif
