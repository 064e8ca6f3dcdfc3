#include <softbit/ref/llr.h>
#include <softbit/ref/lte_turbo.h>

#include "bench/case.h"

typedef struct {
    softbit_llr llr[SOFTBIT_LTE_CODE_BITS(SOFTBIT_LTE_MAX_K)];
    double nats[SOFTBIT_LTE_CODE_BITS(SOFTBIT_LTE_MAX_K)];
    uint8_t bits[SOFTBIT_LTE_MAX_K / 8], *code;
    softbit_lte_turbo_decoder *decoder;
    softbit_turbo_options options;
} block;

static softbit_status encode(bench_run *run) {
    block *data = run->data;
    return softbit_lte_turbo_encode(run->backend, data->code, data->bits, run->parameter);
}

static softbit_status encode_reference(bench_run *run) {
    block *data = run->data;
    return softbit_ref_lte_turbo_encode(data->code, data->bits, run->parameter);
}

static softbit_status prepare_block(bench_run *run, uint32_t metric_bits, bool low_memory) {
    const size_t k = run->parameter, count = SOFTBIT_LTE_CODE_BITS(k);
    block *data = run->data = BENCH_BUFFER(run, block, 1);
    run->items = (double)k;
    data->options = (softbit_turbo_options){.size = sizeof data->options, .iterations = 6};

    data->code = BENCH_BUFFER(run, uint8_t, SOFTBIT_LTE_CODE_BYTES(k));
    rng_bytes(&run->random, data->bits, k / 8);
    TRY(encode(run));
    rng_bytes(&run->random, data->llr, sizeof data->llr);
    rng_bpsk_llrs(&run->random, data->llr, data->code, count, -4.2);
    TRY(softbit_ref_llr_to_nats(data->nats, data->llr, count));

    const softbit_lte_turbo_decoder_config config = {.size = sizeof config,
                                                     .isa = run->isa,
                                                     .metric_bits = metric_bits,
                                                     .low_memory = low_memory};
    BENCH_OBJECT(run, softbit_lte_turbo_decoder, data->decoder, &config);
    return SOFTBIT_OK;
}

static softbit_status prepare(bench_run *run) { return prepare_block(run, 16, false); }
static softbit_status prepare_8bit(bench_run *run) { return prepare_block(run, 8, false); }
static softbit_status prepare_low_memory(bench_run *run) { return prepare_block(run, 16, true); }

static softbit_status prepare_logmap(bench_run *run) {
    TRY(prepare(run));
    ((block *)run->data)->options.algorithm = SOFTBIT_LOGMAP;
    return SOFTBIT_OK;
}

/* The block has no CRC, so all 12 tests for a stop are made. */
static softbit_status prepare_crc_tests(bench_run *run) {
    TRY(prepare(run));
    ((block *)run->data)->options.stop = SOFTBIT_STOP_CRC24B;
    return SOFTBIT_OK;
}

static softbit_status decode_size(bench_run *run, size_t k) {
    block *data = run->data;
    return softbit_lte_turbo_decode(data->decoder, data->bits, NULL, NULL, data->llr, k,
                                    &data->options);
}

static softbit_status decode(bench_run *run) { return decode_size(run, run->parameter); }

static size_t next_smaller(const bench_run *run) {
    return softbit_lte_k_at_most(run->parameter - 1);
}

static softbit_status prepare_two_sizes(bench_run *run) {
    TRY(prepare(run));
    run->items += (double)next_smaller(run);
    return SOFTBIT_OK;
}

static softbit_status decode_two_sizes(bench_run *run) {
    TRY(decode(run));
    return decode_size(run, next_smaller(run));
}

static softbit_status decode_reference(bench_run *run) {
    block *data = run->data;
    return softbit_ref_lte_turbo_decode(data->bits, NULL, NULL, data->nats, run->parameter,
                                        &data->options, NULL);
}

typedef struct {
    softbit_llr *llr;
    uint8_t *bits;
    softbit_lte_turbo_batch *batch;
    softbit_turbo_options options;
} many_blocks;

enum { BATCH_BLOCKS = 64 };

static softbit_status prepare_blocks(bench_run *run, uint32_t metric_bits) {
    TRY(prepare(run));
    const block *one = run->data;
    const size_t k = run->parameter, count = SOFTBIT_LTE_CODE_BITS(k);
    many_blocks *data = run->data = BENCH_BUFFER(run, many_blocks, 1);
    run->items *= BATCH_BLOCKS;
    data->options = one->options;
    data->llr = BENCH_BUFFER(run, softbit_llr, BATCH_BLOCKS * count);
    data->bits = BENCH_BUFFER(run, uint8_t, BATCH_BLOCKS * k / 8);
    uint8_t *code = BENCH_BUFFER(run, uint8_t, BATCH_BLOCKS * count / 8);
    rng_bytes(&run->random, code, BATCH_BLOCKS * count / 8); /* time does not depend on the bits */
    rng_bpsk_llrs(&run->random, data->llr, code, BATCH_BLOCKS * count, -4.2);

    const softbit_lte_turbo_decoder_config config = {
        .size = sizeof config, .isa = run->isa, .metric_bits = metric_bits};
    BENCH_OBJECT(run, softbit_lte_turbo_batch, data->batch, &config);
    return SOFTBIT_OK;
}

static softbit_status prepare_batch(bench_run *run) { return prepare_blocks(run, 16); }
static softbit_status prepare_8bit_batch(bench_run *run) { return prepare_blocks(run, 8); }

static softbit_status decode_batch(bench_run *run) {
    const many_blocks *data = run->data;
    return softbit_lte_turbo_batch_decode(data->batch, data->bits, NULL, NULL, data->llr,
                                          run->parameter, BATCH_BLOCKS, &data->options);
}

const bench_case lte_turbo_cases[] = {
    {"lte-turbo-decode", "k6144", "bits", 6144, prepare, decode, decode_reference},
    {"lte-turbo-decode", "k3136", "bits", 3136, prepare, decode, NULL},
    {"lte-turbo-decode", "k2112", "bits", 2112, prepare, decode, NULL},
    {"lte-turbo-decode", "k1056", "bits", 1056, prepare, decode, NULL},
    {"lte-turbo-decode", "k1024", "bits", 1024, prepare, decode, NULL},
    {"lte-turbo-decode", "k512", "bits", 512, prepare, decode, NULL},
    {"lte-turbo-decode", "k40", "bits", 40, prepare, decode, decode_reference},
    {"lte-turbo-decode", "changing-k", "bits", 6144, prepare_two_sizes, decode_two_sizes, NULL},
    {"lte-turbo-decode", "changing-k1024", "bits", 1056, prepare_two_sizes, decode_two_sizes, NULL},
    {"lte-turbo-decode", "low-memory-k1024", "bits", 1024, prepare_low_memory, decode, NULL},
    {"lte-turbo-decode", "crc-tests", "bits", 6144, prepare_crc_tests, decode, NULL},
    {"lte-turbo-decode", "logmap", "bits", 6144, prepare_logmap, decode, decode_reference},
    {"lte-turbo-decode", "8bit-k6144", "bits", 6144, prepare_8bit, decode, NULL},
    {"lte-turbo-decode", "8bit-k3136", "bits", 3136, prepare_8bit, decode, NULL},
    {"lte-turbo-decode", "8bit-k2112", "bits", 2112, prepare_8bit, decode, NULL},
    {"lte-turbo-batch", "k40", "bits", 40, prepare_batch, decode_batch, NULL},
    {"lte-turbo-batch", "k104", "bits", 104, prepare_batch, decode_batch, NULL},
    {"lte-turbo-batch", "k256", "bits", 256, prepare_batch, decode_batch, NULL},
    {"lte-turbo-batch", "k512", "bits", 512, prepare_batch, decode_batch, NULL},
    {"lte-turbo-batch", "k1024", "bits", 1024, prepare_batch, decode_batch, NULL},
    {"lte-turbo-batch", "k2016", "bits", 2016, prepare_batch, decode_batch, NULL},
    {"lte-turbo-batch", "k2112", "bits", 2112, prepare_batch, decode_batch, NULL},
    {"lte-turbo-batch", "8bit-k40", "bits", 40, prepare_8bit_batch, decode_batch, NULL},
    {"lte-turbo-batch", "8bit-k104", "bits", 104, prepare_8bit_batch, decode_batch, NULL},
    {"lte-turbo-batch", "8bit-k512", "bits", 512, prepare_8bit_batch, decode_batch, NULL},
    {"lte-turbo-batch", "8bit-k1024", "bits", 1024, prepare_8bit_batch, decode_batch, NULL},
    {"lte-turbo-batch", "8bit-k2016", "bits", 2016, prepare_8bit_batch, decode_batch, NULL},
    {"lte-turbo-encode", "k6144", "bits", 6144, prepare, encode, encode_reference},
    {"lte-turbo-encode", "k512", "bits", 512, prepare, encode, encode_reference},
    {"lte-turbo-encode", "k40", "bits", 40, prepare, encode, encode_reference},
    {0},
};
