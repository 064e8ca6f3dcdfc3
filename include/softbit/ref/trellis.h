/** The reference of <softbit/trellis.h>. */
#ifndef SOFTBIT_REF_TRELLIS_H
#define SOFTBIT_REF_TRELLIS_H

#include <softbit/ref/core.h>
#include <softbit/trellis.h>

SOFTBIT_BEGIN_DECLS

/** softbit_siso_input for one block, in nats. An impossible state costs INFINITY. */
typedef struct softbit_ref_siso_input {
    uint32_t size;
    softbit_ends ends;
    const double *input_llr, *code_llr, *metrics;
    const double *start_costs, *end_costs;
} softbit_ref_siso_input;

/** With every field but `size` at zero, this is the ideal decoder. See docs/trellis.md. */
typedef struct softbit_ref_siso_arithmetic {
    uint32_t size;
    uint32_t window; /**< Steps per window. Default: the whole block. */
    /** Steps run on either side of a window. Without them, a tail-biting block is decoded exactly,
     *  once from each state. */
    uint32_t warm_up;
    uint32_t period; /**< Steps between normalisations. Default 1. */
    /** Nats per integer step. Inputs and scaled extrinsics round to it, ties
     *  upward. Default: no rounding. */
    double step;
    /* Limits, in nats. Default: none. */
    double llr_max;    /**< On an LLR that comes in. */
    double metric_max; /**< On one of the caller's metrics. */
    double path_max;   /**< Where sums of costs saturate: the cost of the impossible. */
    double drop_at;    /**< How far behind the best a state becomes impossible. */
    double output_max; /**< On an LLR that goes out. */
} softbit_ref_siso_arithmetic;

/**
 * Decodes one block. The ideal decoder gives a certain bit an infinite LLR.
 *
 * @param arithmetic NULL for the ideal decoder.
 * @return SOFTBIT_ERR_NAN if an input is NaN, SOFTBIT_ERR_RANGE if an LLR or metric is infinite.
 */
SOFTBIT_API softbit_status softbit_ref_siso_decode(double *input_soft, double *code_soft,
                                                   const softbit_trellis *trellis,
                                                   const softbit_ref_siso_input *input,
                                                   size_t steps,
                                                   const softbit_siso_options *options,
                                                   const softbit_ref_siso_arithmetic *arithmetic);

/**
 * The arithmetic that softbit_siso_decode() chooses for this block, in a batch of `blocks`. Given
 * that, the Max-Log reference has the kernel's output, bit for bit.
 */
SOFTBIT_API softbit_status softbit_ref_siso_kernel_arithmetic(
    softbit_ref_siso_arithmetic *arithmetic, const softbit_trellis *trellis,
    const softbit_ref_siso_input *input, size_t steps, size_t blocks,
    const softbit_siso_config *config, const softbit_siso_options *options);

SOFTBIT_END_DECLS
#endif
