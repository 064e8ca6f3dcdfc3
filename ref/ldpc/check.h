/* One parity check, as docs/ldpc.md defines it. All values are in steps. */
#ifndef SOFTBIT_REF_LDPC_CHECK_H
#define SOFTBIT_REF_LDPC_CHECK_H

#include <softbit/core.h>

typedef struct {
    softbit_algorithm algorithm;
    bool rounds;          /* corrections are whole steps */
    double steps_per_nat; /* as the corrections assume */
    double message_max;
} check_rules;

/* The magnitude of the LLR of two bits' sum. */
double softbit_ref_ldpc_combine(const check_rules *rules, double a, double b);

/* The magnitudes of the messages to `degree` bits, from those of their inputs. `own` is that of the
 * row's own column, or INFINITY if it has none. */
void softbit_ref_ldpc_check(double *out, const double *in, size_t degree, double own,
                            const check_rules *rules);

#endif
