/* The usual constituent codes of 4 and 8 states, with their metrics in registers. */
#define RSC_STATES 8

#include "turbo/general/pass-inl.h"

#define RSC_7_5 ((rsc_code){.memory = 2, .feedback = 07, .parities = 1, .parity = {05}})

static void pass_7_5(const turbo_pass *pass) { run_pass(RSC_7_5, pass); }
static void pass_13_15(const turbo_pass *pass) { run_pass(RSC_LTE, pass); }

static turbo_pass_function *pass_for(rsc_code code) {
    return same_code(code, RSC_7_5) ? pass_7_5 : same_code(code, RSC_LTE) ? pass_13_15 : NULL;
}

SIMD_DEFINE(turbo_small_passes) = {.pass_for = pass_for};
