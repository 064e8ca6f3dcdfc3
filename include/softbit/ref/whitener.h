/** The reference of <softbit/whitener.h>. */
#ifndef SOFTBIT_REF_WHITENER_H
#define SOFTBIT_REF_WHITENER_H

#include <softbit/ref/core.h>
#include <softbit/whitener.h>

SOFTBIT_BEGIN_DECLS

SOFTBIT_API softbit_status softbit_ref_whiten(double *llr, softbit_noise_model *model,
                                              const softbit_cf64 *samples, const double *priors,
                                              size_t count,
                                              const softbit_constellation *constellation);

SOFTBIT_END_DECLS
#endif
