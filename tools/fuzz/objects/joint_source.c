#include <softbit/joint_source.h>

#include "base/common.h"
#include "fuzz/objects.h"

enum { MOST_WORDS = SOFTBIT_SOURCE_MAX_NODES + 3 };

/* A tree grown by splitting words, perhaps with a word dropped or spoilt. */
static softbit_source_code pick_source(trial *self) {
    softbit_source_word *words = TRIAL_BUFFER(self, softbit_source_word, MOST_WORDS);
    const uint32_t count = pick(self, 0, MOST_WORDS) >> pick(self, 0, 2);
    words[0] = (softbit_source_word){0, 0, 1};
    for (uint32_t i = 1; i < count; i++) {
        softbit_source_word *split = &words[pick(self, 0, i - 1)];
        const float share = split->probability * (float)pick(self, 1, 255) / 256;
        *split =
            (softbit_source_word){split->bits << 1, split->length + 1, split->probability - share};
        words[i] = (softbit_source_word){split->bits | 1, split->length, share};
    }
    softbit_source_word *odd = &words[pick(self, 0, count ? count - 1 : 0)];
    const uint32_t change = pick(self, 0, 15);
    if (change == 15)
        odd->length = pick_rashly(self, 1, 32);
    if (change == 14)
        odd->probability = pick_float(self);
    if (change == 13)
        odd->bits = pick_rashly(self, 0, 255);
    if (change >= 9 && change <= 12)
        odd->bits <<= 1, odd->length++;
    return (softbit_source_code){words, count};
}

void joint_source_trial(trial *self) {
    softbit_joint_source_config config = {.size = pick_size(self, sizeof config)};
    config.isa = pick_isa(self);
    config.k = 8 * pick_rashly(self, 5, 24);
    config.modulation = (softbit_modulation)(2 * pick_rashly(self, 1, 3));
    config.mapping = (softbit_bit_mapping)pick_rashly(self, 0, SOFTBIT_MAPPING_PRIORITISED);
    config.source = pick_source(self);
    softbit_joint_source_transmitter *transmitter;
    softbit_joint_source_receiver *receiver;
    TRIAL_OBJECT(self, softbit_joint_source_transmitter, transmitter, &config);
    TRIAL_OBJECT(self, softbit_joint_source_receiver, receiver, &config);
    if (config.k == 0 || config.modulation == 0) /* the defaults are slow */
        return;

    const size_t k = config.k, count = SOFTBIT_JOINT_SOURCE_SAMPLES(k, config.modulation);
    uint8_t *bits = TRIAL_BUFFER(self, uint8_t, k / 8);
    softbit_llr *soft = TRIAL_BUFFER(self, softbit_llr, k);
    softbit_ci16 *samples = TRIAL_BUFFER(self, softbit_ci16, count);
    MUST(softbit_joint_source_transmit_ci16(transmitter, samples, bits) == SOFTBIT_OK);
    softbit_joint_source_options options = {.size = pick_size(self, sizeof options)};
    options.algorithm = (softbit_algorithm)pick_rashly(self, 0, SOFTBIT_LOGMAP);
    options.iterations = pick(self, 1, 2);
    const softbit_status status =
        pick(self, 0, 1)
            ? softbit_joint_source_receive_ci16(receiver, bits, soft, NULL, samples,
                                                pick_float(self), &options)
            : softbit_joint_source_decode(receiver, bits, soft, NULL,
                                          TRIAL_BUFFER(self, softbit_llr, SOFTBIT_LTE_CODE_BITS(k)),
                                          &options);
    MUST(status != SOFTBIT_OK || are_signs_of(bits, soft, k, 1));
    size_t symbols;
    softbit_source_decode(TRIAL_BUFFER(self, uint8_t, k), &symbols, bits, &config.source, 0, k);
}
