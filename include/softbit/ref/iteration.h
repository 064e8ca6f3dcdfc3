/** The ways in which a practical turbo decoder departs from the ideal one. */
#ifndef SOFTBIT_REF_ITERATION_H
#define SOFTBIT_REF_ITERATION_H

#include <softbit/iteration.h>
#include <softbit/ref/core.h>

/** With every field but `size` at zero, this is the ideal decoder. See docs/arithmetic.md. */
typedef struct softbit_ref_turbo_arithmetic {
    uint32_t size;
    uint32_t window; /**< Steps per window, the last one shorter. Default: the whole block. */
    uint32_t span;   /**< Steps per backward pass within a window. Default: the whole window. */
    /** Steps run before a window or after a span, from the last pass's metrics, to find those at
     *  its edge. With none, a window's forward recursion starts knowing nothing. */
    uint32_t warm_up;
    /** Nats per integer step. Channel values and extrinsics round to it, ties upward. Default:
     *  no rounding. */
    double step;
    double channel_max;   /**< The limit on a channel value, in nats. Default: none. */
    double extrinsic_max; /**< The limit on a scaled extrinsic, in nats. Default: none. */
    /** Nats per step of the soft output, which rounds away from zero and saturates at 32767
     *  steps. Default: neither. */
    double soft_step;
    /** For Log-MAP, ln(1 + e^-d) becomes (reach - d) / 4 up to d = reach nats, rounded down to a
     *  step. Default: the exact function. */
    double correction_reach;
    /* The next three are for <softbit/ref/turbo.h> alone. */
    /** The cost, in nats, of starting in a state other than 0, or of ending in one after an
     *  interleaved tail. Default: infinite. */
    double wrong_state_cost;
    double tail_max; /**< The limit on the posterior of a tail's bit, in nats. Default: none. */
    /** Zeros put before the block, not interleaved. They and their parities are received at the
     *  limit on a channel value. */
    uint32_t lead_in;
    /** From 4 to 48: the arithmetic of the 8-bit kernels, at this width. Metrics, posteriors and
     *  extrinsics saturate, the gain 1 / `step` has 15 bits, and the extrinsic scale is in
     *  sixteenths. It needs a `step`. Default: metrics are exact, as those of 16 bits are. */
    uint32_t saturating_bits;
} softbit_ref_turbo_arithmetic;

#endif
