#include <softbit/nr.h>

#include "base/common.h"
#include "conform/vector.h"

static const char *const modulations[] = {"qpsk",    "16qam",   "64qam", "256qam",
                                          "1024qam", "pi2bpsk", NULL};
static const char *const versions[] = {"rv0", "rv1", "rv2", "rv3", NULL};

#define RATE 0.5F

static softbit_modulation modulation_of(const vector_run *run) {
    const uint32_t variant = run->settings.variant;
    return variant < 5 ? (softbit_modulation)(2 + 2 * variant) : SOFTBIT_PI2_BPSK;
}

static size_t symbol_bits_of(const vector_run *run) {
    return softbit_bits_per_symbol(&(softbit_constellation){.modulation = modulation_of(run)});
}

/* ---- The whole chain ---- */

typedef struct {
    softbit_nr_config config;
    softbit_nr_transmission transmission;
    uint8_t *payload;
    softbit_ci16 *symbols;
} transport_block;

static void transmit(vector_run *run, transport_block *sent) {
    const uint32_t tbs = run->settings.size;
    sent->config =
        (softbit_nr_config){.size = sizeof sent->config, .isa = run->isa, .max_tbs = tbs};
    sent->transmission = (softbit_nr_transmission){
        .size = sizeof sent->transmission,
        .modulation = modulation_of(run),
        .tbs = tbs,
        .symbols = (uint32_t)divide_up(2 * ((size_t)tbs + 24), symbol_bits_of(run)),
        .code_rate = RATE,
        .c_init = rng_below(&run->random, 1U << 31)};
    softbit_nr_encoder *encoder;
    VECTOR_TRY(run, softbit_nr_transmission_check(&sent->transmission));
    VECTOR_OBJECT(run, softbit_nr_encoder, encoder, &sent->config);
    sent->payload = vector_bits(run, tbs);
    sent->symbols = VECTOR_BUFFER(run, softbit_ci16, sent->transmission.symbols);
    VECTOR_TRY(run,
               softbit_nr_encode_ci16(encoder, sent->symbols, sent->payload, &sent->transmission));
    VECTOR(run, INPUT, "c_init", &sent->transmission.c_init, 1, NULL);
}

static void encode(vector_run *run) {
    transport_block sent = {0};
    transmit(run, &sent);
    VECTOR_TRY(run, run->status);
    VECTOR(run, INPUT, "payload", sent.payload, sent.transmission.tbs, NULL);
    VECTOR(run, OUTPUT, "symbols", sent.symbols, sent.transmission.symbols, "Q12");
}

static void decode(vector_run *run) {
    transport_block sent = {0};
    transmit(run, &sent);
    VECTOR_TRY(run, run->status);
    softbit_nr_decoder *decoder;
    VECTOR_OBJECT(run, softbit_nr_decoder, decoder, &sent.config);
    const float variance = vector_noise_variance(run);
    const softbit_ci16 *symbols =
        vector_noisy(run, sent.symbols, sent.transmission.symbols, variance);
    const softbit_ldpc_options options = {.size = sizeof options,
                                          .algorithm = run->settings.algorithm,
                                          .iterations = run->settings.iterations};
    softbit_nr_result result;
    const softbit_cf32 *floats = vector_floats(run, symbols, sent.transmission.symbols);
    VECTOR_TRY(run, run->floats
                        ? softbit_nr_decode_cf32(decoder, NULL, sent.payload, &result, floats,
                                                 variance, &sent.transmission, &options)
                        : softbit_nr_decode_ci16(decoder, NULL, sent.payload, &result, symbols,
                                                 variance, &sent.transmission, &options));
    const uint32_t crc_ok = result.crc_ok;
    VECTOR(run, INPUT, "symbols", symbols, sent.transmission.symbols, "Q12");
    VECTOR(run, INPUT, "noise_variance", &variance, 1, NULL);
    VECTOR(run, OUTPUT, "payload", sent.payload, sent.transmission.tbs, NULL);
    VECTOR(run, OUTPUT, "crc_ok", &crc_ok, 1, NULL);
}

/* ---- Its steps. The scrambler's vectors are LTE's ---- */

static void segment(vector_run *run) {
    const size_t tbs = run->settings.size;
    softbit_nr_segmentation sizes;
    VECTOR_TRY(run, softbit_nr_segmentation_get(&sizes, tbs, RATE));
    const size_t bytes = sizes.code_blocks * bytes_for_bits(sizes.block_bits);
    const uint8_t *payload = vector_bits(run, tbs);
    uint8_t *blocks = VECTOR_BUFFER(run, uint8_t, bytes);
    VECTOR_TRY(run, softbit_nr_segment(run->backend, blocks, payload, tbs, RATE));
    VECTOR(run, INPUT, "payload", payload, tbs, NULL);
    VECTOR(run, OUTPUT, "code_blocks", blocks, 8 * bytes, NULL);
}

static softbit_nr_code_block code_block_of(const vector_run *run) {
    const uint32_t z = run->settings.size;
    return (softbit_nr_code_block){.graph = 1,
                                   .lifting = z,
                                   .fillers = z / 2,
                                   .sent_bits = 44 * z,
                                   .rv = run->settings.variant};
}

static void rate_match(vector_run *run) {
    const softbit_nr_code_block block = code_block_of(run);
    const size_t code_bits = 66 * (size_t)block.lifting;
    VECTOR_TRY(run, softbit_nr_code_get(&(softbit_ldpc_code){0}, &block));
    const uint8_t *codeword = vector_bits(run, code_bits);
    uint8_t *sent = VECTOR_BUFFER(run, uint8_t, bytes_for_bits(block.sent_bits));
    VECTOR_TRY(run, softbit_nr_rate_match(run->backend, sent, codeword, &block));
    VECTOR(run, INPUT, "codeword", codeword, code_bits, NULL);
    VECTOR(run, OUTPUT, "sent", sent, block.sent_bits, NULL);
}

static void combine(vector_run *run) {
    const softbit_nr_code_block block = code_block_of(run);
    const size_t code_bits = 66 * (size_t)block.lifting;
    VECTOR_TRY(run, softbit_nr_code_get(&(softbit_ldpc_code){0}, &block));
    const softbit_llr *llr = vector_llrs(run, vector_bits(run, block.sent_bits), block.sent_bits);
    softbit_llr *sums = vector_llrs(run, vector_bits(run, code_bits), code_bits);
    VECTOR(run, INPUT, "earlier", sums, code_bits, UNIT_LLR);
    VECTOR(run, INPUT, "llr", llr, block.sent_bits, UNIT_LLR);
    VECTOR_TRY(run, softbit_nr_combine(run->backend, sums, llr, &block));
    VECTOR(run, OUTPUT, "codeword", sums, code_bits, UNIT_LLR);
}

static void interleave(vector_run *run) {
    const size_t symbols = run->settings.size, count = symbols * symbol_bits_of(run);
    const uint8_t *bits = vector_bits(run, count);
    uint8_t *interleaved = VECTOR_BUFFER(run, uint8_t, bytes_for_bits(count));
    VECTOR_TRY(run,
               softbit_nr_interleave(run->backend, interleaved, bits, symbols, modulation_of(run)));
    VECTOR(run, INPUT, "bits", bits, count, NULL);
    VECTOR(run, OUTPUT, "interleaved", interleaved, count, NULL);
}

static void deinterleave(vector_run *run) {
    const size_t symbols = run->settings.size, count = symbols * symbol_bits_of(run);
    const softbit_llr *interleaved = vector_llrs(run, vector_bits(run, count), count);
    softbit_llr *llr = VECTOR_BUFFER(run, softbit_llr, count);
    VECTOR_TRY(
        run, softbit_nr_deinterleave(run->backend, llr, interleaved, symbols, modulation_of(run)));
    VECTOR(run, INPUT, "interleaved", interleaved, count, UNIT_LLR);
    VECTOR(run, OUTPUT, "llr", llr, count, UNIT_LLR);
}

const vector_recipe nr_vectors[] = {
    {"nr-encode",
     "softbit_nr_encode_ci16(), at rate 1/2 and rv 0; the size is the payload's",
     encode,
     {8456, 256},
     .variants = modulations},
    {"nr-decode",
     "softbit_nr_decode_ci16(), at rate 1/2 and rv 0; the size is the payload's",
     decode,
     {1032},
     USES_ALGORITHM | USES_ITERATIONS | USES_SNR | USES_FLOATS,
     6,
     modulations},
    {"nr-segment", "softbit_nr_segment(), at rate 1/2; the size is the payload's", segment,
     .sizes = {16896, 24, 3840}},
    {"nr-rate-match",
     "softbit_nr_rate_match(), on graph 1 with Z / 2 fillers, to E = 44 Z; the size is Z",
     rate_match,
     {384, 7},
     .variants = versions},
    {"nr-combine",
     "softbit_nr_combine(), on graph 1 with Z / 2 fillers, from E = 44 Z; the size is Z",
     combine,
     {52, 7},
     USES_SNR,
     0,
     versions},
    {"nr-interleave",
     "softbit_nr_interleave(); the size is in symbols",
     interleave,
     {600, 11},
     .variants = modulations},
    {"nr-deinterleave",
     "softbit_nr_deinterleave(); the size is in symbols",
     deinterleave,
     {200, 11},
     USES_SNR,
     0,
     modulations},
    {0},
};
