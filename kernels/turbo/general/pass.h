/* What a constituent decoder's pass is given. It leaves the posteriors in place of its input. */
#ifndef SOFTBIT_TURBO_GENERAL_PASS_H
#define SOFTBIT_TURBO_GENERAL_PASS_H

#include "turbo/bcjr/window_state.h"
#include "turbo/general/decoder_kernels.h"

struct turbo_pass {
    rsc_code code;
    bool logmap;
    const window_engine *engine;
    window_trellis trellis;
    v16 *const *parity_posterior; /* as window_decode() takes it */
    const uint8_t *labels;        /* as in sweep_tables, and likewise: */
    v16 *spare;
};

#endif
