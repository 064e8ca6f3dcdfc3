/* The 16-state constituent codes of CCSDS, with their trellises unrolled. */
#define RSC_STATES 16

#include "turbo/general/pass-inl.h"

#define CCSDS(count, ...)                                                                          \
    ((rsc_code){.memory = 4, .feedback = 023, .parities = (count), .parity = {__VA_ARGS__}})
#define RSC_G1 CCSDS(1, 033)
#define RSC_G2_G3 CCSDS(2, 025, 037)
#define RSC_G1_G3 CCSDS(2, 033, 037)
#define RSC_G1_G2_G3 CCSDS(3, 033, 025, 037)

static void pass_g1(const turbo_pass *pass) { run_pass(RSC_G1, pass); }
static void pass_g2_g3(const turbo_pass *pass) { run_pass(RSC_G2_G3, pass); }
static void pass_g1_g3(const turbo_pass *pass) { run_pass(RSC_G1_G3, pass); }
static void pass_g1_g2_g3(const turbo_pass *pass) { run_pass(RSC_G1_G2_G3, pass); }

static turbo_pass_function *pass_for(rsc_code code) {
    if (SIMD_REGISTERS < 16) /* these would be mostly spills, and no faster than the tabled pass */
        return NULL;
    return same_code(code, RSC_G1)         ? pass_g1
           : same_code(code, RSC_G2_G3)    ? pass_g2_g3
           : same_code(code, RSC_G1_G3)    ? pass_g1_g3
           : same_code(code, RSC_G1_G2_G3) ? pass_g1_g2_g3
                                           : NULL;
}

SIMD_DEFINE(turbo_ccsds_passes) = {.pass_for = pass_for};
