#include <softbit/ref/llr.h>
#include <softbit/ref/turbo.h>

#include "bench/case.h"

typedef enum {
    UMTS,
    UMTS_SHORT,
    CCSDS,
    CCSDS_SIXTH,
    FOUR_STATES,
    TABLED_16,
    TABLED_64,
    LONG,
    LONGER
} code_name;

enum { AT_8_BITS = 256 }; /* added to a code's name */

static const softbit_turbo_code codes[] = {
    [UMTS] = {.standard = SOFTBIT_TURBO_UMTS, .k = 5114},
    [UMTS_SHORT] = {.standard = SOFTBIT_TURBO_UMTS, .k = 400},
    [CCSDS] = {.standard = SOFTBIT_TURBO_CCSDS_1_3, .k = 8920},
    [CCSDS_SIXTH] = {.standard = SOFTBIT_TURBO_CCSDS_1_6, .k = 8920},
    [FOUR_STATES] = {.k = 2080, .constituents = {{07, {05}}, {07, {05}}}, .puncturing = "1,10,01"},
    [TABLED_16] = {.k = 8920, .constituents = {{037, {021}}, {037, {021}}}},
    [TABLED_64] = {.k = 6144, .constituents = {{0133, {0171}}, {0133, {0171}}}},
    [LONG] = {.k = 100000, .constituents = {{013, {015}}, {013, {015}}}},
    [LONGER] = {.k = 1000000, .constituents = {{013, {015}}, {013, {015}}}},
};

typedef struct {
    softbit_turbo_code code;
    softbit_turbo_options options;
    softbit_turbo_encoder *encoder;
    softbit_turbo_decoder *decoder;
    uint8_t *bits, *codeword;
    softbit_llr *llr, *extrinsic;
    double *nats;
    void *memory; /* the decoder's */
    size_t bytes;
} block;

static softbit_status prepare_encoder(bench_run *run) {
    block *data = run->data = BENCH_BUFFER(run, block, 1);
    softbit_turbo_code *code = &data->code;
    *code = codes[run->parameter % AT_8_BITS];
    code->size = sizeof *code;
    run->items = code->k;
    if (code->standard == SOFTBIT_TURBO_CUSTOM) {
        uint32_t *interleaver = BENCH_BUFFER(run, uint32_t, code->k);
        TRY(softbit_interleaver_random(interleaver, code->k, 1));
        code->interleaver = interleaver;
    }
    size_t length;
    TRY(softbit_turbo_code_length(&length, code));
    data->bits = BENCH_BUFFER(run, uint8_t, bytes_for_bits(code->k));
    data->codeword = BENCH_BUFFER(run, uint8_t, bytes_for_bits(length));
    rng_bytes(&run->random, data->bits, bytes_for_bits(code->k));
    BENCH_OBJECT(run, softbit_turbo_encoder, data->encoder, code);
    return SOFTBIT_OK;
}

static softbit_status encode(bench_run *run) {
    block *data = run->data;
    return softbit_turbo_encode(data->encoder, data->codeword, data->bits);
}

static softbit_status encode_reference(bench_run *run) {
    block *data = run->data;
    return softbit_ref_turbo_encode(data->codeword, data->bits, &data->code);
}

static softbit_turbo_decoder_config config_of(const bench_run *run) {
    return (softbit_turbo_decoder_config){.size = sizeof(softbit_turbo_decoder_config),
                                          .isa = run->isa,
                                          .metric_bits = run->parameter >= AT_8_BITS ? 8 : 16};
}

static softbit_status make_decoder(bench_run *run) {
    block *data = run->data;
    const softbit_turbo_decoder_config config = config_of(run);
    return softbit_turbo_decoder_init(&data->decoder, data->memory, data->bytes, &data->code,
                                      &config);
}

static softbit_status prepare(bench_run *run) {
    TRY(prepare_encoder(run));
    TRY(encode(run));
    block *data = run->data;
    size_t length;
    TRY(softbit_turbo_code_length(&length, &data->code));
    data->options = (softbit_turbo_options){.size = sizeof data->options, .iterations = 6};
    data->llr = BENCH_BUFFER(run, softbit_llr, length);
    data->extrinsic = BENCH_BUFFER(run, softbit_llr, length);
    rng_bpsk_llrs(&run->random, data->llr, data->codeword, length, -4.2);
    if (run->reference) {
        data->nats = BENCH_BUFFER(run, double, length);
        return softbit_ref_llr_to_nats(data->nats, data->llr, length);
    }
    const softbit_turbo_decoder_config config = config_of(run);
    TRY(softbit_turbo_decoder_size(&data->bytes, &data->code, &config));
    data->memory = BENCH_BUFFER(run, uint8_t, data->bytes);
    TRY(make_decoder(run));
    return softbit_turbo_begin(data->decoder, data->llr, &data->options);
}

static softbit_status prepare_logmap(bench_run *run) {
    TRY(prepare(run));
    ((block *)run->data)->options.algorithm = SOFTBIT_LOGMAP;
    return SOFTBIT_OK;
}

static softbit_status decode(bench_run *run) {
    block *data = run->data;
    return softbit_turbo_decode(data->decoder, data->bits, NULL, NULL, data->llr, &data->options);
}

static softbit_status decode_reference(bench_run *run) {
    block *data = run->data;
    softbit_ref_turbo_decoder *decoder;
    TRY(softbit_ref_turbo_decoder_create(&decoder, &data->code));
    const softbit_status status =
        softbit_ref_turbo_decode(decoder, data->bits, NULL, NULL, data->nats, &data->options, NULL);
    softbit_ref_turbo_decoder_destroy(decoder);
    return status;
}

/* One turn of an iterative receiver: new LLRs in, an iteration, and every code bit's extrinsic out.
 */
static softbit_status receiver_turn(bench_run *run) {
    block *data = run->data;
    TRY(softbit_turbo_update(data->decoder, data->llr));
    TRY(softbit_turbo_step(data->decoder, 0));
    TRY(softbit_turbo_step(data->decoder, 1));
    return softbit_turbo_read_codeword(data->decoder, NULL, data->extrinsic);
}

const bench_case turbo_cases[] = {
    {"turbo-decode", "umts-k5114", "bits", UMTS, prepare, decode, decode_reference},
    {"turbo-decode", "umts-k400", "bits", UMTS_SHORT, prepare, decode, NULL},
    {"turbo-decode", "ccsds-k8920", "bits", CCSDS, prepare, decode, decode_reference},
    {"turbo-decode", "ccsds-k8920-rate-1-6", "bits", CCSDS_SIXTH, prepare, decode, NULL},
    {"turbo-decode", "ccsds-k8920-logmap", "bits", CCSDS, prepare_logmap, decode, NULL},
    {"turbo-decode", "4-states-k2080", "bits", FOUR_STATES, prepare, decode, NULL},
    {"turbo-decode", "any-16-states", "bits", TABLED_16, prepare, decode, NULL},
    {"turbo-decode", "any-64-states", "bits", TABLED_64, prepare, decode, NULL},
    {"turbo-decode", "k100000", "bits", LONG, prepare, decode, NULL},
    {"turbo-decode", "k1000000", "bits", LONGER, prepare, decode, NULL},
    {"turbo-decode", "umts-k5114-8bit", "bits", UMTS + AT_8_BITS, prepare, decode, NULL},
    {"turbo-decode", "ccsds-k8920-8bit", "bits", CCSDS + AT_8_BITS, prepare, decode, NULL},
    {"turbo-decode", "any-16-states-8bit", "bits", TABLED_16 + AT_8_BITS, prepare, decode, NULL},
    {"turbo-receiver-turn", "umts-k400", "bits", UMTS_SHORT, prepare, receiver_turn, NULL},
    {"turbo-receiver-turn", "4-states-k2080", "bits", FOUR_STATES, prepare, receiver_turn, NULL},
    {"turbo-decoder-init", "umts-k5114", "bits", UMTS, prepare, make_decoder, NULL},
    {"turbo-encode", "umts-k5114", "bits", UMTS, prepare_encoder, encode, encode_reference},
    {"turbo-encode", "ccsds-k8920", "bits", CCSDS, prepare_encoder, encode, NULL},
    {0},
};
