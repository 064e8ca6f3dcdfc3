/* The reference of kernels/mmse/restate.h. */
#ifndef SOFTBIT_REF_MMSE_RESTATE_H
#define SOFTBIT_REF_MMSE_RESTATE_H

#include <softbit/ref/mmse.h>

void softbit_ref_mmse_restate(softbit_ref_mmse *mmse, const double *prior_variances);

#endif
