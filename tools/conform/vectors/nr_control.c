#include <softbit/nr_control.h>

#include "base/common.h"
#include "conform/vector.h"

/* The size is A, except for BCH. The name has E. */
static const char *const names[] = {"dci-432",  "dci-216", "dci-1728", "uci-216",
                                    "uci-2400", "bch",     NULL};
static const struct {
    softbit_nr_control_channel channel;
    uint32_t sent_bits;
} formats[] = {{SOFTBIT_NR_DCI, 432}, {SOFTBIT_NR_DCI, 216},  {SOFTBIT_NR_DCI, 1728},
               {SOFTBIT_NR_UCI, 216}, {SOFTBIT_NR_UCI, 2400}, {SOFTBIT_NR_BCH, 864}};

typedef struct {
    softbit_nr_control block;
    const uint8_t *payload;
    uint8_t *sent;
} transmission;

static softbit_status draw_block(vector_run *run, transmission *out) {
    const softbit_nr_control_channel channel = formats[run->settings.variant].channel;
    out->block =
        (softbit_nr_control){.size = sizeof out->block,
                             .channel = channel,
                             .payload_bits = channel == SOFTBIT_NR_BCH ? 32 : run->settings.size,
                             .sent_bits = formats[run->settings.variant].sent_bits,
                             .c_init = 500,
                             .rnti = 0x4601,
                             .ssb_max = 8,
                             .ssb_index = 5,
                             .bits_per_symbol = 2};
    TRY(softbit_nr_control_check(&out->block));
    out->payload = vector_bits(run, out->block.payload_bits);
    out->sent = VECTOR_BUFFER(run, uint8_t, bytes_for_bits(out->block.sent_bits));
    return softbit_nr_control_encode(run->backend, out->sent, out->payload, &out->block);
}

static void encode(vector_run *run) {
    transmission one = {0};
    VECTOR_TRY(run, draw_block(run, &one));
    VECTOR(run, INPUT, "payload", one.payload, one.block.payload_bits, NULL);
    VECTOR(run, OUTPUT, "sent", one.sent, one.block.sent_bits, NULL);
}

static void decode(vector_run *run) {
    transmission one = {0};
    VECTOR_TRY(run, draw_block(run, &one));
    const softbit_polar_decoder_config config = {
        .size = sizeof config, .isa = run->isa, .one_at_a_time = true};
    softbit_polar_decoder *decoder;
    VECTOR_OBJECT(run, softbit_polar_decoder, decoder, &config);
    const softbit_llr *llr = vector_llrs(run, one.sent, one.block.sent_bits);
    uint8_t *payload = VECTOR_BUFFER(run, uint8_t, bytes_for_bits(one.block.payload_bits));
    softbit_polar_result result;
    VECTOR_TRY(run, softbit_nr_control_decode(decoder, payload, &result, llr, 1, &one.block, NULL));
    const uint32_t passed = result.passed;
    VECTOR(run, INPUT, "llr", llr, one.block.sent_bits, UNIT_LLR);
    VECTOR(run, OUTPUT, "payload", payload, one.block.payload_bits, NULL);
    VECTOR(run, OUTPUT, "passed", &passed, 1, NULL);
}

#define FIELDS "c_init 500, RNTI 0x4601, QPSK, and for BCH block 5 of 8"

const vector_recipe nr_control_vectors[] = {
    {"nr-control-encode",
     "softbit_nr_control_encode(), with " FIELDS,
     encode,
     {40, 15, 7},
     .variants = names},
    {"nr-control-decode",
     "softbit_nr_control_decode(), with a list of 8, " FIELDS,
     decode,
     {40, 15, 7},
     USES_SNR,
     -7,
     names},
    {0},
};
