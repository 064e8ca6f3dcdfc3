/* NR's shared channels, on a block of 256-QAM at the highest rate, where an iteration is shortest
 * beside the rest of the chain. */
#include <math.h>
#include <softbit/ref/nr.h>
#include <string.h>

#include "bench/case.h"

enum { TBS = 102416, SYMBOLS = 13840, BITS = 8 * SYMBOLS, CODE_BLOCKS = 13, BLOCK_BITS = 7904 };
enum { BLOCK_SYMBOLS = 1064, BLOCK_SENT = 8 * BLOCK_SYMBOLS };

typedef struct {
    softbit_ci16 fixed[SYMBOLS];
    softbit_cf32 floats[SYMBOLS];
    softbit_cf64 exact[SYMBOLS];
    softbit_llr llr[BITS], rows[BLOCK_SENT], sums[SOFTBIT_LDPC_NR_MAX_CODE_BITS];
    double nats[2][BLOCK_SENT], exact_sums[SOFTBIT_LDPC_NR_MAX_CODE_BITS];
    uint8_t payload[TBS / 8], decoded[TBS / 8], blocks[CODE_BLOCKS * BLOCK_BITS / 8];
    uint8_t bits[BLOCK_SENT / 8], codeword[SOFTBIT_LDPC_NR_MAX_CODE_BITS / 8];
    softbit_nr_transmission sent;
    softbit_nr_code_block block;
    softbit_ldpc_code code;
    softbit_nr_result result;
    float variance;
    softbit_nr_encoder *encoder;
    softbit_nr_decoder *decoder;
    softbit_nr_harq *harq;
    softbit_ldpc_decoder *ldpc;
} channel;

static softbit_status prepare_with(bench_run *run, uint32_t harq_bits) {
    channel *data = run->data = memset(BENCH_BUFFER(run, channel, 1), 0, sizeof *data);
    run->items = (double)run->parameter;
    data->sent = (softbit_nr_transmission){.size = sizeof data->sent,
                                           .modulation = SOFTBIT_QAM256,
                                           .tbs = TBS,
                                           .symbols = SYMBOLS,
                                           .code_rate = 948.F / 1024,
                                           .c_init = 0x1234,
                                           .layers = 4};
    data->variance = 0.002F;
    rng_bytes(&run->random, data->payload, sizeof data->payload);
    rng_bytes(&run->random, data->codeword, sizeof data->codeword);
    const softbit_nr_config config = {sizeof config, run->isa, TBS, harq_bits};
    BENCH_OBJECT(run, softbit_nr_encoder, data->encoder, &config);
    BENCH_OBJECT(run, softbit_nr_decoder, data->decoder, &config);
    BENCH_OBJECT(run, softbit_nr_harq, data->harq, &config);
    TRY(softbit_nr_encode_cf32(data->encoder, data->floats, data->payload, &data->sent));
    const double deviation = sqrt((double)data->variance / 2);
    for (size_t i = 0; i < SYMBOLS; i++) {
        const double re = data->floats[i].re + deviation * rng_gaussian(&run->random);
        const double im = data->floats[i].im + deviation * rng_gaussian(&run->random);
        data->exact[i] = (softbit_cf64){re, im};
        data->floats[i] = (softbit_cf32){(float)re, (float)im};
        data->fixed[i] =
            (softbit_ci16){(int16_t)(re * SOFTBIT_SYMBOL_ONE), (int16_t)(im * SOFTBIT_SYMBOL_ONE)};
    }
    const softbit_constellation constellation = {.modulation = data->sent.modulation};
    TRY(softbit_demap_ci16(run->backend, data->llr, data->fixed, SYMBOLS, &constellation,
                           data->variance, NULL));
    return softbit_nr_code_block_get(&data->block, &data->sent, 0);
}

/* The parameter is the units of work. The SNR is 27 dB. */
static softbit_status prepare(bench_run *run) { return prepare_with(run, 16); }
static softbit_status prepare_8bit(bench_run *run) { return prepare_with(run, 8); }

/* The first code block's LLRs, as the LDPC decoder gets them. */
static softbit_status prepare_ldpc(bench_run *run) {
    TRY(prepare(run));
    channel *data = run->data;
    TRY(softbit_nr_deinterleave(run->backend, data->rows, data->llr, BLOCK_SYMBOLS,
                                data->sent.modulation));
    TRY(softbit_nr_combine(run->backend, data->sums, data->rows, &data->block));
    TRY(softbit_nr_code_get(&data->code, &data->block));
    const softbit_ldpc_config config = {.size = sizeof config, .isa = run->isa};
    BENCH_OBJECT(run, softbit_ldpc_decoder, data->ldpc, NULL, &config);
    return SOFTBIT_OK;
}

TIMED(encode, softbit_nr_encode_ci16(data->encoder, data->fixed, data->payload, &data->sent))
TIMED(ref_encode, softbit_ref_nr_encode(data->exact, data->payload, &data->sent))
TIMED(decode_ci16, softbit_nr_decode_ci16(data->decoder, NULL, data->decoded, &data->result,
                                          data->fixed, data->variance, &data->sent, NULL))
TIMED(decode_cf32, softbit_nr_decode_cf32(data->decoder, NULL, data->decoded, &data->result,
                                          data->floats, data->variance, &data->sent, NULL))
TIMED(ref_decode, softbit_ref_nr_decode(NULL, data->decoded, &data->result, data->exact,
                                        data->variance, &data->sent, NULL))
TIMED(segment,
      softbit_nr_segment(run->backend, data->blocks, data->payload, TBS, data->sent.code_rate))
TIMED(ref_segment, softbit_ref_nr_segment(data->blocks, data->payload, TBS, data->sent.code_rate))
TIMED(match, softbit_nr_rate_match(run->backend, data->bits, data->codeword, &data->block))
TIMED(ref_match, softbit_ref_nr_rate_match(data->bits, data->codeword, &data->block))
TIMED(combine, softbit_nr_combine(run->backend, data->sums, data->llr, &data->block))
TIMED(ref_combine, softbit_ref_nr_combine(data->exact_sums, data->nats[0], &data->block))
TIMED(interleave, softbit_nr_interleave(run->backend, data->bits, data->codeword, BLOCK_SYMBOLS,
                                        SOFTBIT_QAM256))
TIMED(ref_interleave,
      softbit_ref_nr_interleave(data->bits, data->codeword, BLOCK_SYMBOLS, SOFTBIT_QAM256))
TIMED(deinterleave,
      softbit_nr_deinterleave(run->backend, data->rows, data->llr, BLOCK_SYMBOLS, SOFTBIT_QAM256))
TIMED(ref_deinterleave,
      softbit_ref_nr_deinterleave(data->nats[1], data->nats[0], BLOCK_SYMBOLS, SOFTBIT_QAM256))

static softbit_status decode_with_harq(bench_run *run) {
    channel *data = run->data;
    TRY(softbit_nr_harq_reset(data->harq));
    return softbit_nr_decode_ci16(data->decoder, data->harq, data->decoded, &data->result,
                                  data->fixed, data->variance, &data->sent, NULL);
}

static softbit_status one_iteration(bench_run *run) {
    channel *data = run->data;
    const softbit_ldpc_options options = {.size = sizeof options, .iterations = 1};
    return softbit_nr_decode_ci16(data->decoder, NULL, data->decoded, &data->result, data->fixed,
                                  data->variance, &data->sent, &options);
}

/* With no stop tests, the difference between these two is four bare iterations. */
static softbit_status ldpc_only(const bench_run *run, uint32_t iterations) {
    channel *data = run->data;
    const softbit_ldpc_options options = {.size = sizeof options, .iterations = iterations};
    for (size_t block = 0; block < CODE_BLOCKS; block++)
        TRY(softbit_ldpc_decode(data->ldpc, data->blocks, NULL, NULL, data->sums, &data->code, 1,
                                &options));
    return SOFTBIT_OK;
}

static softbit_status ldpc_once(bench_run *run) { return ldpc_only(run, 1); }
static softbit_status ldpc_five_times(bench_run *run) { return ldpc_only(run, 5); }

const bench_case nr_cases[] = {
    {"nr-encode", "102416-256qam", "bits", TBS, prepare, encode, ref_encode},
    {"nr-decode", "102416-256qam-27dB", "bits", TBS, prepare, decode_ci16, ref_decode},
    {"nr-decode", "102416-256qam-27dB-cf32", "bits", TBS, prepare, decode_cf32, NULL},
    {"nr-decode", "102416-256qam-27dB-harq", "bits", TBS, prepare, decode_with_harq, NULL},
    {"nr-decode", "102416-256qam-27dB-harq8", "bits", TBS, prepare_8bit, decode_with_harq, NULL},
    {"nr-decode", "102416-256qam-1-iteration", "bits", TBS, prepare, one_iteration, NULL},
    {"nr-decode", "102416-256qam-ldpc-only-1", "bits", TBS, prepare_ldpc, ldpc_once, NULL},
    {"nr-decode", "102416-256qam-ldpc-only-5", "bits", TBS, prepare_ldpc, ldpc_five_times, NULL},
    {"nr-segment", "102416", "bits", TBS, prepare, segment, ref_segment},
    {"nr-rate-match", "8512-select", "bits", BLOCK_SENT, prepare, match, ref_match},
    {"nr-rate-match", "8512-combine", "LLRs", BLOCK_SENT, prepare, combine, ref_combine},
    {"nr-interleave", "256qam-bits", "bits", BLOCK_SENT, prepare, interleave, ref_interleave},
    {"nr-interleave", "256qam-llrs", "LLRs", BLOCK_SENT, prepare, deinterleave, ref_deinterleave},
    {0},
};
