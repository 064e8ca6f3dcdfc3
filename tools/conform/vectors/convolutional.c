#include <softbit/viterbi.h>

#include "base/common.h"
#include "conform/vector.h"

/* Named by their generators, in octal. */
static const char *const names[] = {
    "171,133", "133,171,165:tail-biting", "7,5", "13,15:recursive", "561,753", NULL};

typedef struct {
    softbit_conv_code code;
    softbit_ends ends;
} coding;

#define SIZE sizeof(softbit_conv_code)
static const coding codings[] = {
    {{SIZE, 7, 0, {0171, 0133}}, SOFTBIT_TERMINATED},
    {{SIZE, 7, 0, {0133, 0171, 0165}}, SOFTBIT_TAIL_BITING},
    {{SIZE, 3, 0, {07, 05}}, SOFTBIT_TERMINATED},
    {{SIZE, 4, 013, {013, 015}}, SOFTBIT_TERMINATED},
    {{SIZE, 9, 0, {0561, 0753}}, SOFTBIT_TERMINATED},
};

typedef struct {
    const coding *how;
    size_t k, length;
    const uint8_t *bits;
    uint8_t *codeword;
} block;

static block draw_block(vector_run *run) {
    block sent = {.how = &codings[run->settings.variant], .k = run->settings.size};
    if (vector_ok(
            run, softbit_conv_code_length(&sent.length, &sent.how->code, sent.k, sent.how->ends))) {
        sent.bits = vector_bits(run, sent.k);
        sent.codeword = VECTOR_BUFFER(run, uint8_t, bytes_for_bits(sent.length));
        vector_ok(run, softbit_conv_encode(sent.codeword, sent.bits, &sent.how->code, sent.k,
                                           sent.how->ends));
    }
    return sent;
}

static void encode(vector_run *run) {
    const block sent = draw_block(run);
    VECTOR(run, INPUT, "bits", sent.bits, sent.k, NULL);
    VECTOR(run, OUTPUT, "codeword", sent.codeword, sent.length, NULL);
}

static void decode(vector_run *run) {
    const block sent = draw_block(run);
    const softbit_conv_decoder_config config = {
        .size = sizeof config, .isa = run->isa, .max_k = run->settings.size};
    const softbit_conv_options options = {
        .size = sizeof options, .algorithm = run->settings.algorithm, .ends = sent.how->ends};
    softbit_conv_decoder *decoder;
    VECTOR_OBJECT(run, softbit_conv_decoder, decoder, &sent.how->code, &config);
    const softbit_llr *llr = vector_llrs(run, sent.codeword, sent.length);
    uint8_t *bits = VECTOR_BUFFER(run, uint8_t, bytes_for_bits(sent.k));
    softbit_llr *soft = VECTOR_BUFFER(run, softbit_llr, sent.k);
    VECTOR_TRY(run, softbit_conv_decode(decoder, bits, soft, llr, sent.k, 1, &options));
    VECTOR(run, INPUT, "llr", llr, sent.length, UNIT_LLR);
    VECTOR(run, OUTPUT, "bits", bits, sent.k, NULL);
    VECTOR(run, OUTPUT, "soft", soft, sent.k, UNIT_LLR);
}

static void viterbi(vector_run *run) {
    const block sent = draw_block(run);
    const softbit_viterbi_config config = {sizeof config, run->isa, run->settings.size};
    const softbit_viterbi_options options = {.size = sizeof options, .ends = sent.how->ends};
    softbit_viterbi *decoder;
    VECTOR_OBJECT(run, softbit_viterbi, decoder, &sent.how->code, &config);
    const softbit_llr *llr = vector_llrs(run, sent.codeword, sent.length);
    uint8_t *bits = VECTOR_BUFFER(run, uint8_t, bytes_for_bits(sent.k));
    softbit_viterbi_result result;
    VECTOR_TRY(run, softbit_viterbi_decode(decoder, bits, &result, llr, sent.k, &options));
    VECTOR(run, INPUT, "llr", llr, sent.length, UNIT_LLR);
    VECTOR(run, OUTPUT, "bits", bits, sent.k, NULL);
    VECTOR(run, OUTPUT, "errors", &result.errors, 1, NULL);
}

static void siso(vector_run *run) {
    const block sent = draw_block(run);
    const softbit_conv_code *code = &sent.how->code;
    softbit_trellis trellis = {.size = sizeof trellis};
    softbit_branch *branches =
        VECTOR_BUFFER(run, softbit_branch, SOFTBIT_CONV_BRANCHES(code->constraint_length));
    VECTOR_TRY(run, softbit_conv_trellis(&trellis, branches, code));
    const size_t steps = sent.length / trellis.code_bits;
    const softbit_siso_config config = {
        .size = sizeof config, .isa = run->isa, .max_steps = (uint32_t)steps};
    softbit_siso *decoder;
    VECTOR_OBJECT(run, softbit_siso, decoder, &trellis, &config);

    softbit_llr *priors = VECTOR_BUFFER(run, softbit_llr, steps);
    rng_bpsk_llrs(&run->random, priors, sent.bits, sent.k, -8);
    for (size_t i = sent.k; i < steps; i++)
        priors[i] = 0;
    const softbit_siso_input input = {.size = sizeof input,
                                      .ends = sent.how->ends,
                                      .input_llr = priors,
                                      .code_llr = vector_llrs(run, sent.codeword, sent.length)};
    const softbit_siso_options options = {.size = sizeof options,
                                          .algorithm = run->settings.algorithm};
    softbit_llr *input_soft = VECTOR_BUFFER(run, softbit_llr, steps);
    softbit_llr *code_soft = VECTOR_BUFFER(run, softbit_llr, sent.length);
    VECTOR_TRY(run,
               softbit_siso_decode(decoder, input_soft, code_soft, &input, steps, 1, &options));
    VECTOR(run, INPUT, "input_llr", priors, steps, UNIT_LLR);
    VECTOR(run, INPUT, "code_llr", input.code_llr, sent.length, UNIT_LLR);
    VECTOR(run, OUTPUT, "input_extrinsic", input_soft, steps, UNIT_LLR);
    VECTOR(run, OUTPUT, "code_extrinsic", code_soft, sent.length, UNIT_LLR);
}

const vector_recipe convolutional_vectors[] = {
    {"conv-encode", "softbit_conv_encode()", encode, {1000, 41}, .variants = names},
    {"conv-decode",
     "softbit_conv_decode()",
     decode,
     {1000, 41},
     USES_ALGORITHM | USES_SNR,
     -1,
     names},
    {"viterbi", "softbit_viterbi_decode()", viterbi, {1000, 41}, USES_SNR, -1, names},
    {"siso",
     "softbit_siso_decode(), on a convolutional code's trellis",
     siso,
     {300},
     USES_ALGORITHM | USES_SNR,
     -1,
     names},
    {0},
};
