/* The receiver's loop, which the kernels and the reference share. */
#ifndef SOFTBIT_SPEC_ROTATED_SCHEDULE_H
#define SOFTBIT_SPEC_ROTATED_SCHEDULE_H

#include "spec/rotated/code.h"

/* What SOFTBIT_SCALED multiplies by. The outer code's 9/16 stands for 3/4 in each direction: with
 * 3/4 alone, a fifth more frames fail. */
enum { OUTER_SCALE_Q15 = 18432, FEEDBACK_SCALE_Q15 = 24576 };

/* Checks the caller's options, and fills in the defaults. */
static inline softbit_status read_rotated_options(softbit_rotated_options *options,
                                                  softbit_equaliser equaliser,
                                                  const softbit_rotated_options *given) {
    enum { DEFAULT_PASSES = 3, DEFAULT_ITERATIONS = 10, MOST = 1000 };
    TRY(READ_CONFIG(*options, given));
    if ((unsigned)options->algorithm > SOFTBIT_LOGMAP)
        return SOFTBIT_ERR_ALGORITHM;
    const unsigned last_feedback =
        equaliser == SOFTBIT_EQUALISER_EXACT ? SOFTBIT_EXTRINSIC : SOFTBIT_POSTERIOR;
    if (options->passes > MOST || options->iterations > MOST ||
        (unsigned)options->feedback > last_feedback || options->carry_over > 1)
        return SOFTBIT_ERR_RANGE;
    options->passes = options->passes ? options->passes : DEFAULT_PASSES;
    options->iterations = options->iterations ? options->iterations : DEFAULT_ITERATIONS;
    return SOFTBIT_OK;
}

typedef struct {
    /* From the samples, and the last feedback unless `first`, to LLRs of the sent bits. */
    softbit_status (*equalise)(void *work, bool first);
    /* Clears the outer code's extrinsics. */
    void (*forget)(void *work);
    /* The accumulators, then the outer code; which also decides the bits if `last`. */
    softbit_status (*iterate)(void *work, bool last);
    /* The accumulators' LLRs of the sent bits. */
    softbit_status (*feed_back)(void *work);
} rotated_steps;

static inline softbit_status run_passes(const rotated_steps *steps, void *work,
                                        const softbit_rotated_options *options) {
    for (uint32_t pass = 1; pass <= options->passes; pass++) {
        if (pass > 1)
            TRY(steps->feed_back(work));
        TRY(steps->equalise(work, pass == 1));
        if (pass == 1 || !options->carry_over)
            steps->forget(work);
        for (uint32_t iteration = 1; iteration <= options->iterations; iteration++)
            TRY(steps->iterate(work, pass == options->passes && iteration == options->iterations));
    }
    return SOFTBIT_OK;
}

#endif
