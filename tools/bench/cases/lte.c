/* The LTE transport channel, on the largest single-layer block of 64-QAM. */
#include <math.h>
#include <softbit/ref/lte.h>
#include <string.h>

#include "bench/case.h"

enum { TBS = 75376, SYMBOLS = 15000, BITS = 6 * SYMBOLS, CODE_BLOCKS = 13, K = 5824 };
enum { BROADCAST_K = 40, BROADCAST_BITS = 1920 };

typedef struct {
    softbit_ci16 fixed[SYMBOLS];
    softbit_cf32 floats[SYMBOLS];
    softbit_cf64 exact[SYMBOLS];
    softbit_llr llr[BITS], soft[SOFTBIT_LTE_SOFT_BUFFER_LLRS(K)],
        code_llr[SOFTBIT_LTE_CODE_BITS(K)];
    double nats[BITS], sums[SOFTBIT_LTE_CODE_BITS(K)];
    uint8_t payload[TBS / 8], decoded[TBS / 8], bits[BITS / 8], code[SOFTBIT_LTE_CODE_BYTES(K)];
    softbit_lte_transmission sent;
    softbit_lte_code_block block;
    softbit_lte_result result;
    float variance;
    softbit_lte_encoder *encoder;
    softbit_lte_decoder *decoder;
    softbit_lte_harq *harq;
    softbit_lte_turbo_decoder *turbo;
} channel;

/* The parameter is the units of work. The SNR is 20 dB. */
static softbit_status prepare_on(bench_run *run, softbit_lte_channel which) {
    channel *data = run->data = memset(BENCH_BUFFER(run, channel, 1), 0, sizeof *data);
    run->items = (double)run->parameter;
    data->sent = (softbit_lte_transmission){.size = sizeof data->sent,
                                            .channel = which,
                                            .modulation = SOFTBIT_QAM64,
                                            .tbs = TBS,
                                            .symbols = SYMBOLS,
                                            .c_init = 0x1234};
    data->variance = 0.01F;
    rng_bytes(&run->random, data->payload, sizeof data->payload);
    rng_bytes(&run->random, data->code, sizeof data->code);
    const softbit_lte_config config = {.size = sizeof config, .isa = run->isa, .max_tbs = TBS};
    BENCH_OBJECT(run, softbit_lte_encoder, data->encoder, &config);
    BENCH_OBJECT(run, softbit_lte_decoder, data->decoder, &config);
    BENCH_OBJECT(run, softbit_lte_harq, data->harq, &config);
    TRY(softbit_lte_encode_cf32(data->encoder, data->floats, data->payload, &data->sent));
    const double deviation = sqrt((double)data->variance / 2);
    for (size_t i = 0; i < SYMBOLS; i++) {
        const double re = data->floats[i].re + deviation * rng_gaussian(&run->random);
        const double im = data->floats[i].im + deviation * rng_gaussian(&run->random);
        data->exact[i] = (softbit_cf64){re, im};
        data->floats[i] = (softbit_cf32){(float)re, (float)im};
        data->fixed[i] =
            (softbit_ci16){(int16_t)(re * SOFTBIT_SYMBOL_ONE), (int16_t)(im * SOFTBIT_SYMBOL_ONE)};
    }
    return softbit_lte_code_block_get(&data->block, &data->sent, 0);
}

static softbit_status prepare(bench_run *run) { return prepare_on(run, SOFTBIT_LTE_DL_SCH); }

static softbit_status prepare_uplink(bench_run *run) { return prepare_on(run, SOFTBIT_LTE_UL_SCH); }

static softbit_status prepare_8bit(bench_run *run) {
    TRY(prepare(run));
    channel *data = run->data;
    const softbit_lte_config config = {
        .size = sizeof config, .isa = run->isa, .max_tbs = TBS, .metric_bits = 8, .harq_bits = 8};
    BENCH_OBJECT(run, softbit_lte_decoder, data->decoder, &config);
    BENCH_OBJECT(run, softbit_lte_harq, data->harq, &config);
    return SOFTBIT_OK;
}

/* The first code block's LLRs, as the turbo decoder gets them. */
static softbit_status prepare_turbo(bench_run *run) {
    TRY(prepare(run));
    channel *data = run->data;
    const softbit_constellation constellation = {.modulation = data->sent.modulation};
    TRY(softbit_demap_ci16(run->backend, data->llr, data->fixed, SYMBOLS, &constellation,
                           data->variance, NULL));
    TRY(softbit_lte_combine(run->backend, data->soft, data->llr, &data->block));
    TRY(softbit_lte_rate_dematch(run->backend, data->code_llr, data->soft, &data->block));
    const softbit_lte_turbo_decoder_config config = {.size = sizeof config, .isa = run->isa};
    BENCH_OBJECT(run, softbit_lte_turbo_decoder, data->turbo, &config);
    return SOFTBIT_OK;
}

TIMED(encode, softbit_lte_encode_ci16(data->encoder, data->fixed, data->payload, &data->sent))
TIMED(ref_encode, softbit_ref_lte_encode(data->exact, data->payload, &data->sent))
TIMED(decode_ci16, softbit_lte_decode_ci16(data->decoder, NULL, data->decoded, &data->result,
                                           data->fixed, data->variance, &data->sent, NULL))
TIMED(decode_cf32, softbit_lte_decode_cf32(data->decoder, NULL, data->decoded, &data->result,
                                           data->floats, data->variance, &data->sent, NULL))
TIMED(decode_integer,
      softbit_lte_decode_integer(data->decoder, NULL, data->decoded, &data->result, data->fixed,
                                 SOFTBIT_VARIANCE_ONE / 100, NULL, &data->sent, NULL))
TIMED(ref_decode, softbit_ref_lte_decode(NULL, data->decoded, &data->result, data->exact,
                                         data->variance, &data->sent, NULL))
TIMED(match, softbit_lte_rate_match(run->backend, data->bits, data->code, &data->block))
TIMED(ref_match, softbit_ref_lte_rate_match(data->bits, data->code, &data->block))
TIMED(combine, softbit_lte_combine(run->backend, data->soft, data->llr, &data->block))
TIMED(ref_combine, softbit_ref_lte_combine(data->sums, data->nats, &data->block))
TIMED(dematch, softbit_lte_rate_dematch(run->backend, data->code_llr, data->soft, &data->block))
TIMED(conv_match, softbit_lte_conv_rate_match(run->backend, data->bits, data->code, BROADCAST_K,
                                              BROADCAST_BITS))
TIMED(ref_conv_match,
      softbit_ref_lte_conv_rate_match(data->bits, data->code, BROADCAST_K, BROADCAST_BITS))
TIMED(conv_dematch, softbit_lte_conv_rate_dematch(run->backend, data->code_llr, data->llr,
                                                  BROADCAST_K, BROADCAST_BITS))
TIMED(ref_conv_dematch,
      softbit_ref_lte_conv_rate_dematch(data->sums, data->nats, BROADCAST_K, BROADCAST_BITS))
TIMED(scramble, softbit_lte_scramble(run->backend, data->bits, data->bits, BITS, 1))
TIMED(ref_scramble, softbit_ref_lte_scramble(data->bits, data->bits, BITS, 1))
TIMED(descramble, softbit_lte_descramble(run->backend, data->llr, data->llr, BITS, 1))
TIMED(ref_descramble, softbit_ref_lte_descramble(data->nats, data->nats, BITS, 1))

static softbit_status decode_with_harq(bench_run *run) {
    channel *data = run->data;
    TRY(softbit_lte_harq_reset(data->harq));
    return softbit_lte_decode_ci16(data->decoder, data->harq, data->decoded, &data->result,
                                   data->fixed, data->variance, &data->sent, NULL);
}

/* With another seed no block decodes, so each takes exactly one iteration. */
static softbit_status one_iteration(bench_run *run) {
    channel *data = run->data;
    const softbit_turbo_options options = {.size = sizeof options, .iterations = 1};
    data->sent.c_init = 0;
    return softbit_lte_decode_ci16(data->decoder, NULL, data->decoded, &data->result, data->fixed,
                                   data->variance, &data->sent, &options);
}

/* With no stop tests, the difference between these two is four bare iterations. */
static softbit_status turbo_only(const bench_run *run, uint32_t iterations) {
    channel *data = run->data;
    const softbit_turbo_options options = {.size = sizeof options, .iterations = iterations};
    for (size_t block = 0; block < CODE_BLOCKS; block++)
        TRY(softbit_lte_turbo_decode(data->turbo, data->decoded, NULL, NULL, data->code_llr, K,
                                     &options));
    return SOFTBIT_OK;
}

static softbit_status turbo_once(bench_run *run) { return turbo_only(run, 1); }
static softbit_status turbo_five_times(bench_run *run) { return turbo_only(run, 5); }

const bench_case lte_cases[] = {
    {"lte-encode", "75376-64qam", "bits", TBS, prepare, encode, ref_encode},
    {"lte-decode", "75376-64qam-20dB", "bits", TBS, prepare, decode_ci16, ref_decode},
    {"lte-decode", "75376-64qam-20dB-cf32", "bits", TBS, prepare, decode_cf32, NULL},
    {"lte-decode", "75376-64qam-20dB-harq", "bits", TBS, prepare, decode_with_harq, NULL},
    {"lte-decode", "75376-64qam-20dB-uplink", "bits", TBS, prepare_uplink, decode_ci16, NULL},
    {"lte-decode", "8bit-75376-64qam-20dB", "bits", TBS, prepare_8bit, decode_ci16, NULL},
    {"lte-decode", "8bit-75376-64qam-20dB-harq", "bits", TBS, prepare_8bit, decode_with_harq, NULL},
    {"lte-decode", "75376-64qam-1-iteration", "bits", TBS, prepare, one_iteration, NULL},
    {"lte-decode", "75376-64qam-turbo-only-1", "bits", TBS, prepare_turbo, turbo_once, NULL},
    {"lte-decode", "75376-64qam-turbo-only-5", "bits", TBS, prepare_turbo, turbo_five_times, NULL},
    {"lte-decode-integer", "75376-64qam-20dB", "bits", TBS, prepare, decode_integer, NULL},
    {"lte-rate-match", "5824", "bits", K, prepare, match, ref_match},
    {"lte-rate-dematch", "5824-combine", "bits", K, prepare, combine, ref_combine},
    {"lte-rate-dematch", "5824-transpose", "bits", K, prepare, dematch, NULL},
    {"lte-conv-rate-match", "40-to-1920", "bits", BROADCAST_K, prepare, conv_match, ref_conv_match},
    {"lte-conv-rate-match", "1920-to-40", "bits", BROADCAST_K, prepare, conv_dematch,
     ref_conv_dematch},
    {"lte-scramble", "bits", "bits", BITS, prepare, scramble, ref_scramble},
    {"lte-scramble", "llrs", "LLRs", BITS, prepare, descramble, ref_descramble},
    {0},
};
