/* Any constituent code, from a table of its branches. */
#include "turbo/bcjr/sweep_tabled.h"
#include "turbo/general/pass_sink.h"

SIMD_INLINE sweep_tables sweep_tables_of(const sweep_sink *sink) {
    return (sweep_tables){sink->pass->labels, sink->pass->spare};
}

static void pass_any(const turbo_pass *pass) { run_pass(pass->code, pass); }

static turbo_pass_function *pass_for(rsc_code code) {
    (void)code;
    return pass_any;
}

SIMD_DEFINE(turbo_tabled_passes) = {pass_for};
