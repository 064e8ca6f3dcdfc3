#include <softbit/convolutional.h>

#include "base/common.h"
#include "fuzz/objects.h"

softbit_conv_code pick_conv_code(trial *self) {
    softbit_conv_code code = {.size = pick_size(self, sizeof code)};
    code.constraint_length = pick_rashly(self, 2, SOFTBIT_CONV_MAX_CONSTRAINT_LENGTH);
    const uint32_t top = 1U << (code.constraint_length - 1) % SOFTBIT_CONV_MAX_CONSTRAINT_LENGTH;
    code.feedback = pick(self, 0, 1) ? pick_rashly(self, top, 2 * top - 1) : 0;
    for (uint32_t i = 0, count = pick(self, 0, SOFTBIT_TRELLIS_MAX_BITS); i < count; i++)
        code.generators[i] = pick_rashly(self, 1, 2 * top - 1);
    return code;
}

void convolutional_trial(trial *self) {
    const softbit_conv_code code = pick_conv_code(self);
    softbit_conv_decoder_config config = {.size = pick_size(self, sizeof config)};
    config.isa = pick_isa(self);
    config.max_k = pick_rashly(self, 1, 600);
    config.warm_up = pick_rashly(self, 0, 100);
    softbit_conv_decoder *decoder;
    TRIAL_OBJECT(self, softbit_conv_decoder, decoder, &code, &config);

    softbit_conv_options options = {.size = pick_size(self, sizeof options)};
    options.algorithm = (softbit_algorithm)pick_rashly(self, 0, SOFTBIT_LOGMAP);
    options.ends = (softbit_ends)pick_rashly(self, 0, SOFTBIT_TAIL_BITING);
    const size_t k = pick(self, 0, 600) >> pick(self, 0, 5),
                 blocks = pick(self, 0, 35) >> pick(self, 0, 3);
    size_t length;
    if (config.warm_up > 1000 || /* legal, but slow */
        softbit_conv_code_length(&length, &code, k, options.ends) != SOFTBIT_OK)
        return;
    softbit_conv_encode(TRIAL_BUFFER(self, uint8_t, bytes_for_bits(length)),
                        TRIAL_BUFFER(self, uint8_t, bytes_for_bits(k)), &code, k, options.ends);
    uint8_t *bits = TRIAL_BUFFER(self, uint8_t, blocks * bytes_for_bits(k));
    softbit_llr *soft = TRIAL_BUFFER(self, softbit_llr, blocks * k);
    const softbit_llr *llr = TRIAL_BUFFER(self, softbit_llr, blocks * length);
    if (softbit_conv_decode(decoder, bits, soft, llr, k, blocks, &options) == SOFTBIT_OK)
        MUST(are_signs_of(bits, soft, k, blocks));
}
