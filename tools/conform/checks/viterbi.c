#include <softbit/ref/llr.h>
#include <softbit/ref/viterbi.h>
#include <string.h>

#include "base/common.h"
#include "conform/check.h"
#include "links/stimuli/trellises.h"

/* A codeword's signs, one in eight of them wrong, at a level of its own; or anything at all. */
static void draw_block(check_run *run, softbit_llr *llr, size_t length,
                       const softbit_conv_code *code, size_t k, softbit_ends ends) {
    uint8_t *bits = CHECK_BUFFER(run, uint8_t, bytes_for_bits(k));
    uint8_t *codeword = CHECK_BUFFER(run, uint8_t, bytes_for_bits(length));
    rng_bytes(&run->random, bits, bytes_for_bits(k));
    rng_extremes(&run->random, llr, length);
    if (rng_below(&run->random, 4) == 0 ||
        softbit_conv_encode(codeword, bits, code, k, ends) != SOFTBIT_OK)
        return;
    const uint32_t level = 8U << rng_below(&run->random, 12);
    for (size_t i = 0; i < length; i++) {
        const int value = (int)rng_below(&run->random, level) - (int)level / 8;
        llr[i] = (softbit_llr)(get_bit(codeword, i) ? -value : value);
    }
}

static void blocks_case(check_run *run, const softbit_conv_code *code, uint32_t max_k,
                        softbit_ends ends) {
    enum { BLOCKS = 2, LEAST_K = 7 };
    const softbit_viterbi_options options = {sizeof options, ends, true, SOFTBIT_CRC6};
    const uint32_t k[BLOCKS] = {LEAST_K + rng_below(&run->random, 8), LEAST_K + 8 + max_k};
    size_t lengths[BLOCKS] = {0};
    for (size_t block = 0; block < BLOCKS; block++)
        CHECK_OK(run, softbit_conv_code_length(&lengths[block], code, k[block], ends));
    softbit_llr *llr = CHECK_BUFFER(run, softbit_llr, lengths[0] + lengths[1]);
    uint8_t *bits = CHECK_BUFFER(run, uint8_t, bytes_for_bits(k[0]) + bytes_for_bits(k[1]));
    for (size_t block = 0; block < BLOCKS; block++)
        draw_block(run, llr + block * lengths[0], lengths[block], code, k[block], ends);

    const softbit_viterbi_config config = {sizeof config, run->isa, k[1]};
    softbit_viterbi *decoder = NULL;
    softbit_viterbi_result results[BLOCKS], expected;
    if (!CHECK_OBJECT(run, softbit_viterbi, &decoder, code, &config) ||
        !CHECK_OK(run,
                  softbit_viterbi_decode_batch(decoder, bits, results, llr, k, BLOCKS, &options)))
        return;
    for (size_t block = 0; block < BLOCKS; block++) {
        const size_t bytes = bytes_for_bits(k[block]);
        double *nats = CHECK_BUFFER(run, double, lengths[block]);
        uint8_t *want = CHECK_BUFFER(run, uint8_t, bytes);
        CHECK_OK(run, softbit_ref_llr_to_nats(nats, llr, lengths[block]));
        CHECK_OK(run, softbit_ref_viterbi_decode_bit_true(want, &expected, nats, code, k[block],
                                                          &options));
        CHECK(run, memcmp(bits, want, bytes) == 0);
        CHECK(run, memcmp(&results[block], &expected, sizeof expected) == 0);
        check_output(run, bits, bytes);
        llr += lengths[block];
        bits += bytes;
    }
}

/* Each memory with each kind of ends. The model is slow, so large trellises get short blocks. */
static void blocks_conform(check_run *run) {
    for (uint32_t turn = 0; turn < 28; turn++) {
        const uint32_t length = 3 + turn % 7;
        const softbit_ends ends = (softbit_ends)(turn % 4);
        softbit_conv_code code = random_viterbi_code(&run->random, length);
        if (length == 7 && ends == SOFTBIT_TAIL_BITING)
            code = (softbit_conv_code){sizeof code, 7, 0, {0133, 0171, 0165}};
        if (length > 7 && ends == SOFTBIT_TAIL_BITING)
            continue;
        const uint32_t longer = rng_below(&run->random, 4096U >> length);
        blocks_case(run, &code, length == 7 ? 25 + longer : longer, ends);
        check_end_case(run);
    }
}

/* A stream has no model. Joined late, turned, and with a few errors, it must give what was sent. */
static void stream_conforms(check_run *run) {
    enum { K = 1200, SKIPPED_STEPS = 3, SETTLED = 64 };
    const softbit_conv_code code = {sizeof code, 4, 0, {015, 017}};
    const softbit_viterbi_stream_config config = {sizeof config, run->isa, 2, {3, 2}};
    uint8_t sent[K / 8], codeword[2 * K / 8];
    rng_bytes(&run->random, sent, sizeof sent);
    CHECK_OK(run, softbit_conv_encode(codeword, sent, &code, K, SOFTBIT_TRUNCATED));
    const size_t count = 3 * (K - SKIPPED_STEPS) / 2;
    softbit_llr *llr = CHECK_BUFFER(run, softbit_llr, count);
    for (size_t bit = 2 * (size_t)SKIPPED_STEPS, i = 0; i < count; bit++) {
        if (bit % 4 == 3)
            continue;
        const int value = i % 50 == 25 ? -10 : 30 + (int)rng_below(&run->random, 30);
        llr[i] = (softbit_llr)(get_bit(codeword, bit) != i % 2 ? -value : value);
        i++;
    }

    uint8_t *bits = CHECK_BUFFER(run, uint8_t, SOFTBIT_VITERBI_STREAM_OUTPUT_BYTES(count));
    softbit_viterbi_stream *stream = NULL;
    softbit_viterbi_stream_state state = {.size = sizeof state};
    size_t first = 0, last = 0;
    if (!CHECK_OBJECT(run, softbit_viterbi_stream, &stream, &code, &config))
        return;
    CHECK_OK(run, softbit_viterbi_stream_decode(stream, bits, &first, llr, count));
    CHECK_OK(run, softbit_viterbi_stream_finish(stream, bits + first / 8, &last));
    CHECK_OK(run, softbit_viterbi_stream_get_state(stream, &state));
    CHECK(run, first + last == K - SKIPPED_STEPS && state.locked_bits == state.bits);
    for (size_t i = SETTLED; i + SETTLED < first + last; i++)
        CHECK(run, get_bit(bits, i) == get_bit(sent, i + SKIPPED_STEPS));
    CHECK(run, state.received == count && state.errors == (count + 24) / 50);
    check_output(run, bits, bytes_for_bits(first + last));
    check_end_case(run);
}

const check viterbi_checks[] = {
    {"viterbi", 0, blocks_conform},
    {"viterbi-stream", 0, stream_conforms},
    {0},
};
