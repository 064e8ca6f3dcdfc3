#include <softbit/ref/convolutional.h>
#include <softbit/ref/llr.h>
#include <string.h>

#include "base/common.h"
#include "conform/check.h"
#include "links/stimuli/trellises.h"

static void encoder_conforms(check_run *run) {
    for (uint32_t turn = 0; turn < 240; turn++) {
        const softbit_conv_code code = random_conv_code(&run->random, 2 + turn % 8);
        const softbit_ends ends = (softbit_ends)(turn % 3);
        const size_t k = 1 + rng_below(&run->random, turn % 5 ? 100 : 10);
        size_t length = 0;
        CHECK_OK(run, softbit_conv_code_length(&length, &code, k, ends));
        uint8_t *bits = CHECK_BUFFER(run, uint8_t, bytes_for_bits(k));
        uint8_t *got = CHECK_BUFFER(run, uint8_t, bytes_for_bits(length));
        uint8_t *want = CHECK_BUFFER(run, uint8_t, bytes_for_bits(length));
        rng_bytes(&run->random, bits, bytes_for_bits(k));
        const softbit_status status = softbit_ref_conv_encode(want, bits, &code, k, ends);
        CHECK(run, softbit_conv_encode(got, bits, &code, k, ends) == status);
        CHECK(run, status == SOFTBIT_ERR_NO_TAIL_BITING ||
                       memcmp(got, want, bytes_for_bits(length)) == 0);
        check_end_case(run);
    }
}

/* The longest tail-biting block that is decoded exactly, as docs/convolutional.md states it. */
static size_t longest_exact(const softbit_conv_code *code) {
    const size_t per_memory = code->generators[2] ? 6 : 7;
    return min_size(per_memory * (code->constraint_length - 1), 40) - 1;
}

/* The decoder is the trellis decoder, less the tail, and with decisions. */
static void decoder_case(check_run *run, const softbit_conv_code *code, size_t k, size_t blocks,
                         const softbit_conv_options *options) {
    softbit_trellis trellis;
    softbit_branch *branches =
        CHECK_BUFFER(run, softbit_branch, SOFTBIT_CONV_BRANCHES(code->constraint_length));
    size_t length = 0;
    CHECK_OK(run, softbit_conv_trellis(&trellis, branches, code));
    CHECK_OK(run, softbit_conv_code_length(&length, code, k, options->ends));
    const size_t steps = length / trellis.code_bits, bytes = bytes_for_bits(k);
    softbit_llr *llr = CHECK_BUFFER(run, softbit_llr, blocks * length);
    softbit_llr *soft = CHECK_BUFFER(run, softbit_llr, blocks * k);
    uint8_t *bits = CHECK_BUFFER(run, uint8_t, blocks * bytes);
    rng_extremes(&run->random, llr, blocks * length);

    const softbit_conv_decoder_config config = {sizeof config, run->isa, (uint32_t)k, 16};
    softbit_conv_decoder *decoder = NULL;
    CHECK_OK(run, softbit_conv_decoder_create(&decoder, code, &config));
    CHECK_OK(run, softbit_conv_decode(decoder, bits, soft, llr, k, blocks, options));
    softbit_conv_decoder_destroy(decoder);
    CHECK(run, are_signs_of(bits, soft, k, blocks));

    const size_t block = rng_below(&run->random, (uint32_t)blocks);
    double *nats = CHECK_BUFFER(run, double, length), *want = CHECK_BUFFER(run, double, steps);
    const softbit_ref_siso_input input = {sizeof input, options->ends, .code_llr = nats};
    const softbit_siso_config plan = {sizeof plan, .warm_up = config.warm_up};
    const softbit_siso_options how = {sizeof how, .output = SOFTBIT_POSTERIOR};
    softbit_ref_siso_arithmetic arithmetic;
    CHECK_OK(run, softbit_ref_llr_to_nats(nats, llr + block * length, length));
    CHECK_OK(run, softbit_ref_siso_kernel_arithmetic(&arithmetic, &trellis, &input, steps, blocks,
                                                     &plan, &how));
    if (options->ends == SOFTBIT_TAIL_BITING && k <= longest_exact(code)) {
        arithmetic.warm_up = 0; /* a pass from each state, none of which is dropped */
        arithmetic.drop_at = 0;
    }
    CHECK_OK(run, softbit_ref_siso_decode(want, NULL, &trellis, &input, steps, &how, &arithmetic));
    check_llrs(run, soft + block * k, want, k);
}

static void decoder_conforms(check_run *run) {
    for (uint32_t turn = 0; turn < 24; turn++) {
        const softbit_conv_code code = random_conv_code(&run->random, 2 + turn % 8);
        const softbit_conv_options options = {sizeof options, .ends = (softbit_ends)(turn % 3)};
        const size_t k = 1 + rng_below(&run->random, turn % 8 < 4 ? 500 : 50);
        const size_t blocks = rng_below(&run->random, 2) ? 1 : 1 + rng_below(&run->random, 40);
        decoder_case(run, &code, k, blocks, &options);
        check_end_case(run);
    }
}

static void short_tail_biting_conforms(check_run *run) {
    const softbit_conv_options options = {sizeof options, .ends = SOFTBIT_TAIL_BITING};
    for (uint32_t turn = 0; turn < 16; turn++) {
        const softbit_conv_code code = random_conv_code(&run->random, 2 + turn % 8);
        const size_t longest = longest_exact(&code);
        const size_t k = turn < 7 ? longest : 1 + rng_below(&run->random, (uint32_t)longest);
        decoder_case(run, &code, k, 1 + turn % 3, &options);
        check_end_case(run);
    }
}

const check convolutional_checks[] = {
    {"conv-encode", 0, encoder_conforms},
    {"conv-decode", 0, decoder_conforms},
    {"conv-decode-short", 0, short_tail_biting_conforms},
    {0},
};
