/* The receiver's options, checked: the same for the kernels and the reference. */
#ifndef SOFTBIT_SPEC_ROTATED_OPTIONS_H
#define SOFTBIT_SPEC_ROTATED_OPTIONS_H

#include "spec/rotated/code.h"

/* What SOFTBIT_SCALED multiplies by. The outer code's 9/16 stands for 3/4 in each direction: with
 * 3/4 alone, a fifth more frames fail. */
enum { OUTER_SCALE_Q15 = 18432, FEEDBACK_SCALE_Q15 = 24576 };

/* Checks the caller's options, and fills in the defaults. */
static inline softbit_status read_rotated_options(softbit_rotated_options *options,
                                                  softbit_equaliser equaliser,
                                                  const softbit_rotated_options *given) {
    enum { USUAL_PASSES = 3, USUAL_ITERATIONS = 10, MOST = 1000 };
    TRY(READ_CONFIG(*options, given));
    if ((unsigned)options->algorithm > SOFTBIT_LOGMAP)
        return SOFTBIT_ERR_ALGORITHM;
    const unsigned last_feedback =
        equaliser == SOFTBIT_EQUALISER_EXACT ? SOFTBIT_EXTRINSIC : SOFTBIT_POSTERIOR;
    if (options->passes > MOST || options->iterations > MOST ||
        (unsigned)options->feedback > last_feedback || options->carry_over > 1)
        return SOFTBIT_ERR_RANGE;
    options->passes = options->passes ? options->passes : USUAL_PASSES;
    options->iterations = options->iterations ? options->iterations : USUAL_ITERATIONS;
    return SOFTBIT_OK;
}

#endif
