#include <softbit/rotated.h>

#include "base/common.h"
#include "fuzz/objects.h"

static softbit_rotated_code pick_code(trial *self) {
    static const softbit_modulation modulations[] = {SOFTBIT_QPSK, SOFTBIT_BPSK_REAL, SOFTBIT_QAM16,
                                                     SOFTBIT_QAM64, SOFTBIT_QAM256};
    softbit_rotated_code code = {.size = pick_size(self, sizeof code)};
    code.blocks = pick_rashly(self, 1, SOFTBIT_ROTATED_MAX_BLOCKS) >> pick(self, 0, 2);
    code.modulation = modulations[pick(self, 0, COUNT_OF(modulations) - 1)];
    code.rotation = (softbit_rotation)pick_rashly(self, 0, SOFTBIT_ROTATION_FULL_DIVERSITY);
    code.constraint_length = pick_rashly(self, 2, SOFTBIT_ROTATED_MAX_CONSTRAINT_LENGTH);
    code.k = pick_rashly(self, SOFTBIT_ROTATED_MIN_K, 60);
    size_t vectors;
    for (uint32_t tries = pick(self, 0, 7) ? 50 : 0;
         tries > 0 && softbit_rotated_vectors(&vectors, &code) == SOFTBIT_ERR_FRAME_SIZE; tries--)
        code.k++;
    if (pick(self, 0, 15) == 15 && code.k < 1000)
        code.interleavers = TRIAL_BUFFER(self, uint32_t, 2 * ((size_t)code.k + 4));
    return code;
}

static softbit_rotated_options pick_options(trial *self) {
    softbit_rotated_options options = {.size = pick_size(self, sizeof options)};
    options.algorithm = (softbit_algorithm)pick_rashly(self, 0, SOFTBIT_LOGMAP);
    options.passes = pick(self, 1, 2);
    options.iterations = pick(self, 1, 2);
    options.feedback = (softbit_soft_output)pick_rashly(self, 0, SOFTBIT_POSTERIOR);
    options.carry_over = pick_rashly(self, 0, 1);
    return options;
}

void rotated_trial(trial *self) {
    const softbit_rotated_code code = pick_code(self);
    softbit_rotated_receiver_config config = {.size = pick_size(self, sizeof config)};
    config.isa = pick_isa(self);
    config.equaliser = (softbit_equaliser)pick_rashly(self, 0, SOFTBIT_EQUALISER_EXACT);
    config.metric_bits = pick_metric_bits(self);
    const softbit_rotated_transmitter_config sending = {.size = sizeof sending, .isa = config.isa};
    softbit_rotated_transmitter *transmitter;
    softbit_rotated_receiver *receiver;
    TRIAL_OBJECT(self, softbit_rotated_transmitter, transmitter, &code, &sending);
    TRIAL_OBJECT(self, softbit_rotated_receiver, receiver, &code, &config);
    size_t vectors;
    MUST(softbit_rotated_vectors(&vectors, &code) == SOFTBIT_OK);

    const size_t frames = pick(self, 1, 34) >> pick(self, 0, 4), gains = frames * code.blocks;
    uint8_t *bits = TRIAL_BUFFER(self, uint8_t, frames * bytes_for_bits(code.k));
    softbit_llr *soft = TRIAL_BUFFER(self, softbit_llr, frames * code.k);
    softbit_ci16 *received = TRIAL_BUFFER(self, softbit_ci16, vectors * gains);
    MUST(frames == 0 || softbit_rotated_transmit_ci16(transmitter, received, bits) == SOFTBIT_OK);
    const softbit_rotated_options options = pick_options(self);
    const float variance = pick_float(self);
    softbit_cf32 *floats = pick(self, 0, 1) ? trial_cf32(self, vectors * gains) : NULL;
    const softbit_status status =
        floats ? softbit_rotated_receive_cf32(receiver, bits, soft, floats, trial_cf32(self, gains),
                                              frames, variance, &options)
               : softbit_rotated_receive_ci16(receiver, bits, soft, received,
                                              TRIAL_BUFFER(self, softbit_ci16, gains), frames,
                                              variance, &options);
    MUST(status != SOFTBIT_OK || are_signs_of(bits, soft, code.k, frames));
}
