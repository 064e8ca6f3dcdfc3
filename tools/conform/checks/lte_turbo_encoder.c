#include <softbit/ref/lte_turbo.h>
#include <string.h>

#include "conform/check.h"

static void encoder_conforms(check_run *run) {
    for (size_t k = SOFTBIT_LTE_MIN_K; k; k = softbit_lte_k_at_least(k + 1)) {
        const size_t bytes = SOFTBIT_LTE_CODE_BYTES(k);
        uint8_t *bits = CHECK_BUFFER(run, uint8_t, k / 8);
        uint8_t *got = CHECK_BUFFER(run, uint8_t, bytes), *want = CHECK_BUFFER(run, uint8_t, bytes);
        rng_bytes(&run->random, bits, k / 8);
        rng_bytes(&run->random, got, bytes);
        CHECK_OK(run, softbit_lte_turbo_encode(run->backend, got, bits, k));
        CHECK_OK(run, softbit_ref_lte_turbo_encode(want, bits, k));
        CHECK(run, memcmp(got, want, bytes) == 0);
        check_end_case(run);
    }
}

const check lte_turbo_encoder_checks[] = {{"lte-turbo-encode", 0, encoder_conforms}, {0}};
