/** Between the kernels' LLRs and the references'. */
#ifndef SOFTBIT_REF_LLR_H
#define SOFTBIT_REF_LLR_H

#include <softbit/ref/core.h>

SOFTBIT_BEGIN_DECLS

/** Converts to nats, exactly. */
SOFTBIT_API softbit_status softbit_ref_llr_to_nats(double *nats, const softbit_llr *llr,
                                                   size_t count);

/** The reference of softbit_llr_from_float(). */
SOFTBIT_API softbit_status softbit_ref_llr_from_nats(softbit_llr *llr, const double *nats,
                                                     size_t count);

/** The reference of softbit_llr_from_float_block(). */
SOFTBIT_API softbit_status softbit_ref_llr_from_block(softbit_llr *llr, int *exponent,
                                                      const double *values, size_t count, size_t k);

SOFTBIT_END_DECLS
#endif
