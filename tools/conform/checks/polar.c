#include "conform/checks/polar.h"

#include <softbit/ref/llr.h>
#include <softbit/ref/polar.h>
#include <string.h>

#include "base/common.h"
#include "links/stimuli/polar_codes.h"

static void encoder_conforms(check_run *run) {
    for (size_t turn = 0; turn < 64; turn++) {
        const size_t length = (size_t)8 << turn % 8;
        const softbit_polar_code code =
            random_polar_code(&run->random, CHECK_BUFFER(run, uint8_t, length / 8), length);
        size_t bits = 0;
        CHECK_OK(run, softbit_polar_payload_bits(&bits, &code));
        uint8_t *payload = CHECK_BUFFER(run, uint8_t, bytes_for_bits(bits));
        uint8_t *got = CHECK_BUFFER(run, uint8_t, length / 8), want[SOFTBIT_POLAR_MAX_LENGTH / 8];
        rng_bytes(&run->random, payload, bytes_for_bits(bits));
        CHECK_OK(run, softbit_polar_encode(run->backend, got, payload, &code));
        CHECK_OK(run, softbit_ref_polar_encode(want, payload, &code));
        CHECK(run, memcmp(got, want, length / 8) == 0);
        check_output(run, got, length / 8);
        check_end_case(run);
    }
}

static void check_blocks(check_run *run, softbit_polar_decoder *decoder, size_t length,
                         uint32_t list, size_t blocks) {
    const softbit_polar_code code =
        random_polar_code(&run->random, CHECK_BUFFER(run, uint8_t, length / 8), length);
    const softbit_polar_options options = {sizeof options, list, rng_below(&run->random, 2)};
    size_t bits = 0;
    CHECK_OK(run, softbit_polar_payload_bits(&bits, &code));
    const size_t bytes = bytes_for_bits(bits);
    uint8_t *got = CHECK_BUFFER(run, uint8_t, blocks * bytes);
    softbit_polar_result *results = CHECK_BUFFER(run, softbit_polar_result, blocks);
    softbit_llr *llr = CHECK_BUFFER(run, softbit_llr, blocks * length);
    double *nats = CHECK_BUFFER(run, double, length);
    uint8_t want[SOFTBIT_POLAR_MAX_LENGTH / 8], codeword[sizeof want];
    for (size_t i = 0; i < blocks; i++) {
        rng_bytes(&run->random, want, bytes);
        if (rng_below(&run->random, 4) == 0) /* the word that silence gives too */
            memset(want, 0, bytes);
        CHECK_OK(run, softbit_polar_encode(run->backend, codeword, want, &code));
        random_polar_llrs(&run->random, llr + i * length, codeword, length, bits);
    }
    if (!CHECK_OK(run, softbit_polar_decode(decoder, got, results, llr, blocks, &code, &options)))
        return;
    for (size_t i = 0; i < blocks; i++) {
        softbit_polar_result result = {0};
        softbit_ref_llr_to_nats(nats, llr + i * length, length);
        CHECK_OK(run, softbit_ref_polar_decode(want, &result, nats, &code, &options,
                                               SOFTBIT_REF_POLAR_BIT_TRUE));
        CHECK(run, memcmp(got + i * bytes, want, bytes) == 0);
        check_polar_result(run, results[i], result);
    }
    check_output(run, got, blocks * bytes);
}

/* Each decoder is just large enough, and takes two codes, the second after the first's tables. */
static void check_list(check_run *run, uint32_t length, uint32_t list, size_t blocks) {
    const softbit_polar_decoder_config config = {sizeof config, run->isa, length, list,
                                                 .one_at_a_time = blocks == 1};
    softbit_polar_decoder *decoder;
    if (CHECK_OBJECT(run, softbit_polar_decoder, &decoder, &config)) {
        CHECK(run, run->object_bytes <= SOFTBIT_POLAR_DECODER_BYTES(length, list, blocks == 1));
        check_blocks(run, decoder, length, list, blocks);
        check_blocks(run, decoder, length, list, blocks);
    }
    check_end_case(run);
}

static void one_path_conforms(check_run *run) {
    for (uint32_t turn = 0; turn < 48; turn++)
        check_list(run, 8U << turn % 8, 1, turn < 40 ? 1 : turn < 45 ? 51 : 19);
}

static void lists_conform(check_run *run) {
    static const uint32_t lists[] = {2, 3, 4, 7, 8, 9, 16, 23, 32};
    for (uint32_t turn = 0; turn < 36; turn++) {
        const uint32_t length = 8U << turn % 8, list = lists[turn % COUNT_OF(lists)];
        check_list(run, length, list, list > 8 || turn % 3 == 0 ? 1 : 3 + turn / 3 % 4);
    }
}

const check polar_checks[] = {
    {"polar-encode", 0, encoder_conforms},
    {"polar-decode-sc", 0, one_path_conforms},
    {"polar-decode-list", 0, lists_conform},
    {0},
};
