/* Whole convolutional codes, counted in information bits. */
#include <softbit/ref/convolutional.h>
#include <softbit/ref/llr.h>

#include "base/common.h"
#include "bench/case.h"

typedef struct {
    softbit_conv_code code;
    softbit_ends ends;
    size_t k, blocks;
} workload;

enum { CCSDS, UMTS, LTE_BATCH };

static const workload workloads[] = {
    [CCSDS] = {{sizeof(softbit_conv_code), 7, 0, {0171, 0133}}, SOFTBIT_TERMINATED, 8920, 1},
    [UMTS] = {{sizeof(softbit_conv_code), 9, 0, {0557, 0663, 0711}}, SOFTBIT_TERMINATED, 504, 1},
    [LTE_BATCH] = {{sizeof(softbit_conv_code), 7, 0, {0133, 0171, 0165}},
                   SOFTBIT_TAIL_BITING,
                   40,
                   32},
};

typedef struct {
    const workload *work;
    softbit_conv_decoder *decoder;
    softbit_conv_options options;
    uint8_t *bits;
    softbit_llr *llr;
    double *nats;
} decoding;

static softbit_status prepare(bench_run *run) {
    const double snr_db = 0;
    const workload *work = &workloads[run->parameter];
    size_t length;
    TRY(softbit_conv_code_length(&length, &work->code, work->k, work->ends));
    decoding *d = run->data = BENCH_BUFFER(run, decoding, 1);
    *d = (decoding){.work = work,
                    .options = {.size = sizeof d->options, .ends = work->ends},
                    .bits = BENCH_BUFFER(run, uint8_t, work->blocks * bytes_for_bits(work->k)),
                    .llr = BENCH_BUFFER(run, softbit_llr, work->blocks * length),
                    .nats = BENCH_BUFFER(run, double, length)};
    uint8_t *codeword = BENCH_BUFFER(run, uint8_t, bytes_for_bits(length));
    for (size_t block = 0; block < work->blocks; block++) {
        rng_bytes(&run->random, d->bits, bytes_for_bits(work->k));
        TRY(softbit_conv_encode(codeword, d->bits, &work->code, work->k, work->ends));
        rng_bpsk_llrs(&run->random, d->llr + block * length, codeword, length, snr_db);
    }
    softbit_ref_llr_to_nats(d->nats, d->llr, length);
    run->items = (double)(work->k * (run->reference ? 1 : work->blocks));

    const softbit_conv_decoder_config config = {
        .size = sizeof config, .isa = run->isa, .max_k = (uint32_t)work->k};
    BENCH_OBJECT(run, softbit_conv_decoder, d->decoder, &work->code, &config);
    return SOFTBIT_OK;
}

static softbit_status decode(bench_run *run) {
    const decoding *d = run->data;
    return softbit_conv_decode(d->decoder, d->bits, NULL, d->llr, d->work->k, d->work->blocks,
                               &d->options);
}

static softbit_status decode_exactly(bench_run *run) {
    const decoding *d = run->data;
    return softbit_ref_conv_decode(d->bits, NULL, d->nats, &d->work->code, d->work->k, &d->options);
}

const bench_case convolutional_cases[] = {
    {"conv-decode", "ccsds-8920", "bits", CCSDS, prepare, decode, decode_exactly},
    {"conv-decode", "umts-504", "bits", UMTS, prepare, decode, decode_exactly},
    {"conv-decode", "lte-40-batch", "bits", LTE_BATCH, prepare, decode, decode_exactly},
    {0},
};
