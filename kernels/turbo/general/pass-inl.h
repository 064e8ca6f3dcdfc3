/* The body of a pass: one constituent decoder's forward-backward algorithm.
 *
 * Parameters: RSC_STATES for compiled codes, or SWEEP_TABLES for any, as windows-inl.h has them. */
#ifndef SOFTBIT_TURBO_GENERAL_PASS_INL_H
#define SOFTBIT_TURBO_GENERAL_PASS_INL_H

#if !defined(RSC_STATES) && !defined(SWEEP_TABLES)
#error "define RSC_STATES or SWEEP_TABLES before including this template"
#else

#define SWEEP_EMIT emit_in_place

#include "turbo/bcjr/windows-inl.h"
#include "turbo/general/workspace.h"

typedef struct {
    const turbo_pass *pass;
    v16 *posterior; /* its trellis's input; a copy of the pointer can stay in a register */
} pass_context;

SIMD_INLINE void emit_in_place(const sweep *rows, size_t at, v16 posterior, v16 input) {
    (void)input;
    sweep_store(rows, ((const pass_context *)rows->context)->posterior + at, posterior);
}

SIMD_INLINE void run_pass(rsc_code code, const turbo_pass *pass) {
    const pass_context context = {.pass = pass, .posterior = pass->trellis.input};
    if (pass->kind == LOGMAP_16)
        window_decode(code, LOGMAP_16, pass->engine, &pass->trellis, &context,
                      pass->parity_posterior);
    else if (pass->kind == MAXLOG_16)
        window_decode(code, MAXLOG_16, pass->engine, &pass->trellis, &context,
                      pass->parity_posterior);
    else
        window_decode(code, MAXLOG_8, pass->engine, &pass->trellis, &context,
                      pass->parity_posterior);
}

static inline bool same_code(rsc_code a, rsc_code b) {
    return a.feedback == b.feedback && a.parity[0] == b.parity[0] && a.parity[1] == b.parity[1] &&
           a.parity[2] == b.parity[2];
}

#endif
#endif
