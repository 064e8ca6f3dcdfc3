/* Hard decisions on convolutional codes, counted in information bits. */
#include <softbit/ref/llr.h>
#include <softbit/ref/viterbi.h>

#include "base/common.h"
#include "bench/case.h"

typedef struct {
    softbit_conv_code code;
    softbit_ends ends;
    uint32_t k, blocks;
} workload;

enum { CCSDS, UMTS, LTE_BATCH, STREAM };

#define SIZE sizeof(softbit_conv_code)
static const workload workloads[] = {
    [CCSDS] = {{SIZE, 7, 0, {0171, 0133}}, SOFTBIT_TERMINATED, 8920, 1},
    [UMTS] = {{SIZE, 9, 0, {0557, 0663, 0711}}, SOFTBIT_TERMINATED, 504, 1},
    [LTE_BATCH] = {{SIZE, 7, 0, {0133, 0171, 0165}}, SOFTBIT_TAIL_BITING, 40, 44},
    [STREAM] = {{SIZE, 7, 0, {0171, 0133}}, SOFTBIT_TAIL_BITING, 8920, 1}, /* so that it repeats */
};

typedef struct {
    const workload *work;
    softbit_viterbi *decoder;
    softbit_viterbi_stream *stream;
    softbit_viterbi_options options;
    size_t length;
    uint32_t *k;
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
                    .length = length,
                    .k = BENCH_BUFFER(run, uint32_t, work->blocks),
                    .bits = BENCH_BUFFER(
                        run, uint8_t, SOFTBIT_VITERBI_STREAM_OUTPUT_BYTES(work->blocks * length)),
                    .llr = BENCH_BUFFER(run, softbit_llr, work->blocks * length),
                    .nats = BENCH_BUFFER(run, double, length)};
    uint8_t *codeword = BENCH_BUFFER(run, uint8_t, bytes_for_bits(length));
    for (size_t block = 0; block < work->blocks; block++) {
        d->k[block] = work->k;
        rng_bytes(&run->random, d->bits, bytes_for_bits(work->k));
        TRY(softbit_conv_encode(codeword, d->bits, &work->code, work->k, work->ends));
        rng_bpsk_llrs(&run->random, d->llr + block * length, codeword, length, snr_db);
    }
    softbit_ref_llr_to_nats(d->nats, d->llr, length);
    run->items = (double)work->k * (run->reference ? 1 : work->blocks);

    const softbit_viterbi_config config = {sizeof config, run->isa, work->k};
    const softbit_viterbi_stream_config endless = {.size = sizeof endless, .isa = run->isa};
    if (run->parameter == STREAM)
        BENCH_OBJECT(run, softbit_viterbi_stream, d->stream, &work->code, &endless);
    else
        BENCH_OBJECT(run, softbit_viterbi, d->decoder, &work->code, &config);
    return SOFTBIT_OK;
}

static softbit_status decode(bench_run *run) {
    const decoding *d = run->data;
    return softbit_viterbi_decode_batch(d->decoder, d->bits, NULL, d->llr, d->k, d->work->blocks,
                                        &d->options);
}

static softbit_status decode_stream(bench_run *run) {
    const decoding *d = run->data;
    size_t bit_count;
    return softbit_viterbi_stream_decode(d->stream, d->bits, &bit_count, d->llr, d->length);
}

static softbit_status decode_exactly(bench_run *run) {
    const decoding *d = run->data;
    return softbit_ref_viterbi_decode(d->bits, NULL, d->nats, &d->work->code, d->work->k,
                                      &d->options);
}

const bench_case viterbi_cases[] = {
    {"viterbi", "ccsds-8920", "bits", CCSDS, prepare, decode, decode_exactly},
    {"viterbi", "umts-504", "bits", UMTS, prepare, decode, decode_exactly},
    {"viterbi", "lte-44x40", "bits", LTE_BATCH, prepare, decode, decode_exactly},
    {"viterbi", "ccsds-stream", "bits", STREAM, prepare, decode_stream, NULL},
    {0},
};
