/* The body of a pass. The includer first includes sweep.h or sweep_tabled.h. */
#ifndef SOFTBIT_TURBO_GENERAL_PASS_SINK_H
#define SOFTBIT_TURBO_GENERAL_PASS_SINK_H

#include "turbo/bcjr/windows.h"
#include "turbo/general/pass.h"

struct sweep_sink {
    const turbo_pass *pass;
    v16 *posterior;
};

SIMD_INLINE v16 sweep_input(const sweep_sink *sink, size_t at, v16 stored) {
    (void)sink, (void)at;
    return stored;
}

SIMD_INLINE void sweep_emit(const sweep_sink *sink, size_t at, v16 posterior, v16 input) {
    (void)input;
    sink->posterior[at] = posterior;
}

SIMD_INLINE void run_pass(rsc_code code, const turbo_pass *pass) {
    const sweep_sink sink = {pass, pass->trellis.input};
    if (pass->logmap)
        window_decode(code, true, pass->engine, &pass->trellis, &sink, pass->parity_posterior);
    else
        window_decode(code, false, pass->engine, &pass->trellis, &sink, pass->parity_posterior);
}

static inline bool same_code(rsc_code a, rsc_code b) {
    return a.feedback == b.feedback && a.parity[0] == b.parity[0] && a.parity[1] == b.parity[1] &&
           a.parity[2] == b.parity[2];
}

#endif
