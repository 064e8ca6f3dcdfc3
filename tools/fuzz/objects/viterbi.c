#include <softbit/viterbi.h>

#include "base/common.h"
#include "fuzz/objects.h"

static void try_block(trial *self, const softbit_conv_code *code) {
    softbit_viterbi_config config = {.size = pick_size(self, sizeof config)};
    config.isa = pick_isa(self);
    config.max_k = pick_rashly(self, 1, 600);
    softbit_viterbi *decoder;
    TRIAL_OBJECT(self, softbit_viterbi, decoder, code, &config);

    softbit_viterbi_options options = {.size = pick_size(self, sizeof options)};
    options.ends = (softbit_ends)pick_rashly(self, 0, SOFTBIT_UNKNOWN_START);
    options.has_crc = pick(self, 0, 1);
    options.crc = (softbit_crc_type)pick_rashly(self, 0, SOFTBIT_CRC6);
    size_t k = pick(self, 0, 600), length;
    k >>= pick(self, 0, 5);
    if (softbit_conv_code_length(&length, code, k, options.ends) != SOFTBIT_OK)
        return;
    uint8_t *bits = TRIAL_BUFFER(self, uint8_t, bytes_for_bits(k));
    const softbit_llr *llr = TRIAL_BUFFER(self, softbit_llr, length);
    softbit_viterbi_result result;
    if (softbit_viterbi_decode(decoder, bits, &result, llr, k, &options) == SOFTBIT_OK)
        MUST(result.errors <= result.received && result.received <= length);
}

static void try_stream(trial *self, const softbit_conv_code *code) {
    softbit_viterbi_stream_config config = {.size = pick_size(self, sizeof config)};
    config.isa = pick_isa(self);
    config.period = pick_rashly(self, 0, 3);
    for (size_t i = 0; config.period && i < COUNT_OF(config.puncturing) && code->generators[i]; i++)
        config.puncturing[i] = pick_rashly(self, 0, (1U << config.period % 4) - 1);
    softbit_viterbi_stream *stream;
    TRIAL_OBJECT(self, softbit_viterbi_stream, stream, code, &config);
    if (code->constraint_length > 5) /* legal, but slow to search */
        return;

    const size_t count = pick(self, 0, 1500);
    uint8_t *bits = TRIAL_BUFFER(self, uint8_t, SOFTBIT_VITERBI_STREAM_OUTPUT_BYTES(count));
    uint8_t *rest = TRIAL_BUFFER(self, uint8_t, SOFTBIT_VITERBI_STREAM_OUTPUT_BYTES(0));
    size_t first, last;
    const softbit_status status =
        pick(self, 0, 1) ? softbit_viterbi_stream_decode(
                               stream, bits, &first, TRIAL_BUFFER(self, softbit_llr, count), count)
                         : softbit_viterbi_stream_decode_float(stream, bits, &first,
                                                               trial_floats(self, count), count);
    softbit_viterbi_stream_state state = {.size = sizeof state};
    MUST(softbit_viterbi_stream_finish(stream, rest, &last) == SOFTBIT_OK);
    MUST(softbit_viterbi_stream_get_state(stream, &state) == SOFTBIT_OK);
    MUST(status != SOFTBIT_OK || (first % 8 == 0 && first + last == state.bits));
}

void viterbi_trial(trial *self) {
    const softbit_conv_code code = pick_conv_code(self);
    if (pick(self, 0, 3))
        try_block(self, &code);
    else
        try_stream(self, &code);
}
