/* The scale at which min-sum takes a block, as docs/ldpc.md defines it. */
#ifndef SOFTBIT_REF_LDPC_STEP_H
#define SOFTBIT_REF_LDPC_STEP_H

#include "spec/ldpc/code.h"

/* What one step is, in the unit of `llr`. If `bounded`, it is in the range that serves int16. */
double softbit_ref_ldpc_step(const double *llr, const ldpc_shape *shape, bool bounded);

#endif
