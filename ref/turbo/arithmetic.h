/* The rounding and the limits of softbit_ref_turbo_arithmetic. */
#ifndef SOFTBIT_REF_TURBO_ARITHMETIC_H
#define SOFTBIT_REF_TURBO_ARITHMETIC_H

#include <softbit/ref/iteration.h>

#include "core/iteration.h"
#include "ref/core/levels.h"

/* Checks the caller's arithmetic. NULL is the ideal one. */
softbit_status softbit_ref_read_arithmetic(softbit_ref_turbo_arithmetic *arithmetic,
                                           const softbit_ref_turbo_arithmetic *given);

/* Where a metric saturates, in nats; infinite if none does. */
double softbit_ref_metric_max(const softbit_ref_turbo_arithmetic *arithmetic);
/* A difference of metrics, saturated as a signed integer of their width. */
double softbit_ref_saturated(const softbit_ref_turbo_arithmetic *arithmetic, double llr);

double softbit_ref_channel_value(const softbit_ref_turbo_arithmetic *arithmetic, double llr);
double softbit_ref_extrinsic_value(const softbit_ref_turbo_arithmetic *arithmetic, double extrinsic,
                                   uint32_t scale_q15);
/* To -most..most, or to a finite value if `most` is 0. */
double softbit_ref_limited(double llr, double most);
double softbit_ref_soft_value(const softbit_ref_turbo_arithmetic *arithmetic, double posterior);

/* Packs the decisions, and returns the smallest magnitude: in eighths of a nat, rounded up. */
softbit_llr softbit_ref_decide(uint8_t *bits, const double *posterior, size_t k);

/* Packs the decisions of the latest step, and applies the stop rule to them. */
softbit_status softbit_ref_check_stop(stop_state *state, uint8_t *bits, const double *posterior,
                                      size_t k);

/* The survey of a block, with Log-MAP's fixed step if that is the algorithm. */
ref_survey softbit_ref_turbo_survey(const double *llr, size_t count, size_t k,
                                    softbit_algorithm algorithm);

#endif
