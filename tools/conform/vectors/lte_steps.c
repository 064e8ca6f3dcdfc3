#include <softbit/lte.h>
#include <string.h>

#include "base/common.h"
#include "conform/vector.h"

static const char *const versions[] = {"rv0", "rv1", "rv2", "rv3", NULL};

static void segment(vector_run *run) {
    const size_t tbs = run->settings.size;
    softbit_lte_segmentation sizes;
    VECTOR_TRY(run, softbit_lte_segmentation_get(&sizes, tbs));
    const uint8_t *payload = vector_bits(run, tbs);
    uint8_t *blocks = VECTOR_BUFFER(run, uint8_t, sizes.bits / 8);
    VECTOR_TRY(run, softbit_lte_segment(run->backend, blocks, payload, tbs));
    VECTOR(run, INPUT, "payload", payload, tbs, NULL);
    VECTOR(run, OUTPUT, "code_blocks", blocks, sizes.bits, NULL);
}

static softbit_lte_code_block code_block_of(const vector_run *run) {
    const uint32_t k = run->settings.size;
    return (softbit_lte_code_block){.k = k, .sent_bits = 2 * k, .rv = run->settings.variant};
}

static void rate_match(vector_run *run) {
    const softbit_lte_code_block block = code_block_of(run);
    const uint8_t *code = vector_bits(run, SOFTBIT_LTE_CODE_BITS(block.k));
    uint8_t *sent = VECTOR_BUFFER(run, uint8_t, bytes_for_bits(block.sent_bits));
    VECTOR_TRY(run, softbit_lte_rate_match(run->backend, sent, code, &block));
    VECTOR(run, INPUT, "codeword", code, SOFTBIT_LTE_CODE_BITS(block.k), NULL);
    VECTOR(run, OUTPUT, "sent", sent, block.sent_bits, NULL);
}

static void rate_dematch(vector_run *run) {
    const softbit_lte_code_block block = code_block_of(run);
    const softbit_llr *llr = vector_llrs(run, vector_bits(run, block.sent_bits), block.sent_bits);
    softbit_llr *sums = VECTOR_BUFFER(run, softbit_llr, SOFTBIT_LTE_SOFT_BUFFER_LLRS(block.k));
    softbit_llr *code = VECTOR_BUFFER(run, softbit_llr, SOFTBIT_LTE_CODE_BITS(block.k));
    memset(sums, 0, SOFTBIT_LTE_SOFT_BUFFER_LLRS(block.k) * sizeof *sums);
    VECTOR_TRY(run, softbit_lte_combine(run->backend, sums, llr, &block));
    VECTOR_TRY(run, softbit_lte_rate_dematch(run->backend, code, sums, &block));
    VECTOR(run, INPUT, "llr", llr, block.sent_bits, UNIT_LLR);
    VECTOR(run, OUTPUT, "codeword", code, SOFTBIT_LTE_CODE_BITS(block.k), UNIT_LLR);
}

static void conv_rate_match(vector_run *run) {
    const size_t k = run->settings.size;
    const uint8_t *code = vector_bits(run, 3 * k);
    uint8_t *sent = VECTOR_BUFFER(run, uint8_t, k);
    VECTOR_TRY(run, softbit_lte_conv_rate_match(run->backend, sent, code, k, 8 * k));
    VECTOR(run, INPUT, "codeword", code, 3 * k, NULL);
    VECTOR(run, OUTPUT, "sent", sent, 8 * k, NULL);
}

static void conv_rate_dematch(vector_run *run) {
    const size_t k = run->settings.size;
    const softbit_llr *llr = vector_llrs(run, vector_bits(run, 8 * k), 8 * k);
    softbit_llr *code = VECTOR_BUFFER(run, softbit_llr, 3 * k);
    VECTOR_TRY(run, softbit_lte_conv_rate_dematch(run->backend, code, llr, k, 8 * k));
    VECTOR(run, INPUT, "llr", llr, 8 * k, UNIT_LLR);
    VECTOR(run, OUTPUT, "codeword", code, 3 * k, UNIT_LLR);
}

static uint32_t draw_c_init(vector_run *run) {
    const uint32_t c_init = rng_below(&run->random, 1U << 31);
    VECTOR(run, INPUT, "c_init", &c_init, 1, NULL);
    return c_init;
}

static void scramble(vector_run *run) {
    const size_t count = run->settings.size;
    uint8_t *bits = vector_bits(run, count);
    VECTOR(run, INPUT, "bits", bits, count, NULL);
    VECTOR_TRY(run, softbit_lte_scramble(run->backend, bits, bits, count, draw_c_init(run)));
    VECTOR(run, OUTPUT, "scrambled", bits, count, NULL);
}

static void descramble(vector_run *run) {
    const size_t count = run->settings.size;
    softbit_llr *llr = vector_llrs(run, vector_bits(run, count), count);
    VECTOR(run, INPUT, "scrambled", llr, count, UNIT_LLR);
    VECTOR_TRY(run, softbit_lte_descramble(run->backend, llr, llr, count, draw_c_init(run)));
    VECTOR(run, OUTPUT, "llr", llr, count, UNIT_LLR);
}

const vector_recipe lte_steps_vectors[] = {
    {"lte-segment", "softbit_lte_segment(); the size is the payload's", segment,
     .sizes = {12960, 16, 6200}},
    {"lte-rate-match",
     "softbit_lte_rate_match(), to E = 2 K",
     rate_match,
     {6144, 40, 1008},
     .variants = versions},
    {"lte-rate-dematch",
     "softbit_lte_combine() and softbit_lte_rate_dematch(), from E = 2 K",
     rate_dematch,
     {6144, 40, 1008},
     USES_SNR,
     0,
     versions},
    {"lte-conv-rate-match", "softbit_lte_conv_rate_match(), to E = 8 K", conv_rate_match,
     .sizes = {40, 333}},
    {"lte-conv-rate-dematch",
     "softbit_lte_conv_rate_dematch(), from E = 8 K",
     conv_rate_dematch,
     {40, 333},
     .uses = USES_SNR},
    {"lte-scramble", "softbit_lte_scramble()", scramble, .sizes = {7200, 131}},
    {"lte-descramble", "softbit_lte_descramble()", descramble, {7200, 131}, .uses = USES_SNR},
    {0},
};
