#include <softbit/ref/crc.h>

#include "base/common.h"
#include "conform/check.h"

static void check_length(check_run *run, size_t count) {
    uint8_t *bits = CHECK_BUFFER(run, uint8_t, bytes_for_bits(count));
    rng_bytes(&run->random, bits, bytes_for_bits(count));
    for (softbit_crc_type type = SOFTBIT_CRC24A; type <= SOFTBIT_CRC6; type++) {
        uint32_t got = 0, want = 1;
        CHECK_OK(run, softbit_crc(run->backend, &got, bits, count, type));
        CHECK_OK(run, softbit_ref_crc(&want, bits, count, type));
        CHECK(run, got == want);
    }
    check_end_case(run);
}

static void crc_conforms(check_run *run) {
    for (size_t count = 0; count < 1700; count += count < 140 ? 1 : 7)
        check_length(run, count);
    check_length(run, 6144);
    check_length(run, 100003);
}

const check crc_checks[] = {{"crc", 0, crc_conforms}, {0}};
