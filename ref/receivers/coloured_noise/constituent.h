/* The part of the reference that the tests compare with an exhaustive search. */
#ifndef SOFTBIT_REF_COLOURED_NOISE_CONSTITUENT_H
#define SOFTBIT_REF_COLOURED_NOISE_CONSTITUENT_H

#include <softbit/ref/coloured_noise.h>

/**
 * One constituent decoder: a pass over the supertrellis, with the prediction errors as its metrics.
 *
 * @param extrinsic   [k] Output: the posterior less the prior, in that decoder's order, unscaled.
 * @param prior       [k] Or NULL.
 * @param samples     The whole frame.
 * @param constituent 0 or 1.
 */
softbit_status softbit_ref_coloured_noise_constituent(double *extrinsic, const double *prior,
                                                      const softbit_cf64 *samples,
                                                      const softbit_noise_model *model,
                                                      const softbit_coloured_noise_config *config,
                                                      unsigned constituent,
                                                      softbit_algorithm algorithm);

#endif
