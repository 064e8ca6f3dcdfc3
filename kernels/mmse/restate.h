/* For a receiver that keeps its filters while its priors improve. */
#ifndef SOFTBIT_MMSE_RESTATE_H
#define SOFTBIT_MMSE_RESTATE_H

#include <softbit/mmse.h>

/* From now on, the prepared filters x = W y + M m state the variances that they have with these
 * priors, [count][streams]: N0 |W_i|^2 + the sum over j of |M_ij|^2 v_j. */
void softbit_mmse_restate(softbit_mmse *mmse, const float *prior_variances);

#endif
