/* Any constituent code, from a table of its branches. */
#define SWEEP_TABLES tables_of_pass

#include "turbo/general/pass-inl.h"

SIMD_INLINE sweep_tables tables_of_pass(const void *context) {
    const turbo_pass *pass = ((const pass_context *)context)->pass;
    return (sweep_tables){.labels = pass->labels, .spare = pass->spare};
}

static void pass_any(const turbo_pass *pass) { run_pass(pass->code, pass); }

SIMD_DEFINE(turbo_tabled_pass) = {.pass = pass_any};
