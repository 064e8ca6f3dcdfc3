#include <softbit/ref/ldpc.h>
#include <softbit/ref/llr.h>

#include "bench/case.h"

/* A case's parameter. */
#define CODE(graph, lifting, rows) (((graph)*100 + (rows)) * 1000 + (lifting))

enum { BATCH_BLOCKS = 128 };

typedef struct {
    softbit_ldpc_code code;
    softbit_ldpc_options options;
    softbit_ldpc_encoder *encoder;
    softbit_ldpc_decoder *decoder;
    size_t blocks;
    uint8_t *bits, *codeword;
    softbit_llr *llr, *soft;
    double *nats;
} job;

static softbit_status encode(bench_run *run) {
    const job *data = run->data;
    return softbit_ldpc_encode(data->encoder, data->codeword, data->bits, &data->code);
}

static softbit_status encode_reference(bench_run *run) {
    const job *data = run->data;
    return softbit_ref_ldpc_encode(data->codeword, data->bits, &data->code);
}

static softbit_status prepare_blocks(bench_run *run, size_t blocks) {
    const uint32_t number = (uint32_t)run->parameter;
    job *data = run->data = BENCH_BUFFER(run, job, 1);
    *data = (job){.code = {.size = sizeof data->code,
                           .graph = number / 100000,
                           .lifting = number % 1000,
                           .rows = number / 1000 % 100},
                  .options = {.size = sizeof data->options, .iterations = 6},
                  .blocks = blocks};
    size_t k, length;
    TRY(softbit_ldpc_code_sizes(&k, &length, NULL, &data->code));
    run->items = (double)(blocks * k);
    const softbit_ldpc_config config = {.size = sizeof config, .isa = run->isa};
    BENCH_OBJECT(run, softbit_ldpc_encoder, data->encoder, NULL, &config);
    BENCH_OBJECT(run, softbit_ldpc_decoder, data->decoder, NULL, &config);

    data->bits = BENCH_BUFFER(run, uint8_t, blocks * bytes_for_bits(k));
    data->codeword = BENCH_BUFFER(run, uint8_t, bytes_for_bits(length));
    data->llr = BENCH_BUFFER(run, softbit_llr, blocks * length);
    data->nats = BENCH_BUFFER(run, double, length);
    const double esn0_db = 13 * (double)k / (double)length - 8; /* near the waterfall */
    for (size_t block = 0; block < blocks; block++) {
        rng_bytes(&run->random, data->bits, bytes_for_bits(k));
        TRY(encode(run));
        rng_bpsk_llrs(&run->random, data->llr + block * length, data->codeword, length, esn0_db);
    }
    return softbit_ref_llr_to_nats(data->nats, data->llr, length);
}

static softbit_status prepare(bench_run *run) { return prepare_blocks(run, 1); }
static softbit_status prepare_batch(bench_run *run) { return prepare_blocks(run, BATCH_BLOCKS); }

static softbit_status prepare_logmap(bench_run *run) {
    TRY(prepare(run));
    ((job *)run->data)->options.algorithm = SOFTBIT_LOGMAP;
    return SOFTBIT_OK;
}

/* The block has no CRC, so all six tests for a stop are made. */
static softbit_status prepare_crc_tests(bench_run *run) {
    TRY(prepare(run));
    ((job *)run->data)->options.stop = SOFTBIT_STOP_CRC24B;
    return SOFTBIT_OK;
}

static softbit_status prepare_soft(bench_run *run) {
    TRY(prepare(run));
    job *data = run->data;
    size_t count;
    TRY(softbit_ldpc_code_sizes(NULL, NULL, &count, &data->code));
    data->soft = BENCH_BUFFER(run, softbit_llr, count);
    return SOFTBIT_OK;
}

static softbit_status decode(bench_run *run) {
    const job *data = run->data;
    return softbit_ldpc_decode(data->decoder, data->bits, data->soft, NULL, data->llr, &data->code,
                               data->blocks, &data->options);
}

static softbit_status decode_reference(bench_run *run) {
    const job *data = run->data;
    return softbit_ref_ldpc_decode(data->bits, NULL, NULL, data->nats, &data->code, &data->options,
                                   NULL);
}

/* One row fewer is another code, so every call plans anew. */
static softbit_status decode_changing(bench_run *run) {
    ((job *)run->data)->code.rows ^= 45 ^ 46;
    return decode(run);
}

const bench_case ldpc_cases[] = {
    {"ldpc-decode", "z384-46rows", "bits", CODE(1, 384, 46), prepare, decode, decode_reference},
    {"ldpc-decode", "z384-6rows", "bits", CODE(1, 384, 6), prepare, decode, NULL},
    {"ldpc-decode", "z208-46rows", "bits", CODE(1, 208, 46), prepare, decode, NULL},
    {"ldpc-decode", "z144-46rows", "bits", CODE(1, 144, 46), prepare, decode, NULL},
    {"ldpc-decode", "z16-46rows", "bits", CODE(1, 16, 46), prepare, decode, NULL},
    {"ldpc-decode", "graph2-z384", "bits", CODE(2, 384, 42), prepare, decode, NULL},
    {"ldpc-decode", "graph2-z96", "bits", CODE(2, 96, 42), prepare, decode, NULL},
    {"ldpc-decode", "changing-code", "bits", CODE(1, 384, 46), prepare, decode_changing, NULL},
    {"ldpc-decode", "crc-tests", "bits", CODE(1, 384, 46), prepare_crc_tests, decode, NULL},
    {"ldpc-decode", "soft", "bits", CODE(1, 384, 46), prepare_soft, decode, NULL},
    {"ldpc-decode", "logmap", "bits", CODE(1, 384, 46), prepare_logmap, decode, decode_reference},
    {"ldpc-batch", "z2", "bits", CODE(1, 2, 46), prepare_batch, decode, NULL},
    {"ldpc-batch", "z13", "bits", CODE(1, 13, 46), prepare_batch, decode, NULL},
    {"ldpc-batch", "z48", "bits", CODE(1, 48, 46), prepare_batch, decode, NULL},
    {"ldpc-encode", "z384", "bits", CODE(1, 384, 46), prepare, encode, encode_reference},
    {"ldpc-encode", "z52", "bits", CODE(1, 52, 46), prepare, encode, encode_reference},
    {0},
};
