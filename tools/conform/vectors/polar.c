#include <softbit/polar.h>

#include "base/common.h"
#include "conform/vector.h"

static const char *const list_names[] = {"list8",  "list1",  "list2", "list4",
                                         "list16", "list32", NULL};
static const uint32_t lists[] = {8, 1, 2, 4, 16, 32};

typedef struct {
    softbit_polar_code code;
    size_t bits;
    const uint8_t *payload;
    uint8_t *codeword;
} block;

static softbit_status draw_block(vector_run *run, block *sent) {
    const uint32_t length = run->settings.size;
    uint8_t *frozen = VECTOR_BUFFER(run, uint8_t, SOFTBIT_POLAR_MAX_LENGTH / 8);
    TRY(softbit_polar_frozen_set(frozen, length, length / 2));
    sent->code = (softbit_polar_code){.size = sizeof sent->code,
                                      .length = length,
                                      .frozen = frozen,
                                      .crc_bits = length >= 64 ? 11 : 0};
    TRY(softbit_polar_payload_bits(&sent->bits, &sent->code));
    sent->payload = vector_bits(run, sent->bits);
    sent->codeword = VECTOR_BUFFER(run, uint8_t, length / 8);
    VECTOR(run, INPUT, "frozen", frozen, length, NULL);
    return softbit_polar_encode(run->backend, sent->codeword, sent->payload, &sent->code);
}

static void encode(vector_run *run) {
    block sent = {0};
    VECTOR_TRY(run, draw_block(run, &sent));
    VECTOR(run, INPUT, "payload", sent.payload, sent.bits, NULL);
    VECTOR(run, OUTPUT, "codeword", sent.codeword, sent.code.length, NULL);
}

static void decode(vector_run *run) {
    block sent = {0};
    VECTOR_TRY(run, draw_block(run, &sent));
    const softbit_polar_decoder_config config = {.size = sizeof config,
                                                 .isa = run->isa,
                                                 .max_list = lists[run->settings.variant],
                                                 .one_at_a_time = true};
    const softbit_polar_options options = {.size = sizeof options, .list = config.max_list};
    softbit_polar_decoder *decoder;
    VECTOR_OBJECT(run, softbit_polar_decoder, decoder, &config);
    const softbit_llr *llr = vector_llrs(run, sent.codeword, sent.code.length);
    uint8_t *payload = VECTOR_BUFFER(run, uint8_t, bytes_for_bits(sent.bits));
    softbit_polar_result result;
    VECTOR_TRY(run, softbit_polar_decode(decoder, payload, &result, llr, 1, &sent.code, &options));
    const uint32_t passed = result.passed;
    VECTOR(run, INPUT, "llr", llr, sent.code.length, UNIT_LLR);
    VECTOR(run, OUTPUT, "payload", payload, sent.bits, NULL);
    VECTOR(run, OUTPUT, "passed", &passed, 1, NULL);
}

#define CODE "N = the size, NR's best N / 2 positions, and CRC11 from N = 64"

const vector_recipe polar_vectors[] = {
    {"polar-encode", "softbit_polar_encode(), with " CODE, encode, .sizes = {512, 16, 1024}},
    {"polar-decode",
     "softbit_polar_decode(), with " CODE,
     decode,
     {512, 16, 128},
     USES_SNR,
     -2,
     list_names},
    {0},
};
