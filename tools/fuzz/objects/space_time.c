#include <softbit/space_time.h>

#include "base/common.h"
#include "fuzz/objects.h"

static softbit_space_time_config pick_config(trial *self) {
    static const softbit_modulation modulations[] = {SOFTBIT_QPSK,      SOFTBIT_BPSK,
                                                     SOFTBIT_BPSK_REAL, SOFTBIT_QAM16,
                                                     SOFTBIT_QAM1024,   SOFTBIT_TABLE};
    softbit_space_time_config config = {.size = pick_size(self, sizeof config)};
    config.isa = pick_isa(self);
    config.antennas = pick_rashly(self, 1, SOFTBIT_MMSE_MAX_ANTENNAS);
    config.streams = pick_rashly(self, 1, SOFTBIT_MMSE_MAX_STREAMS);
    config.fading_blocks = pick_rashly(self, 1, 4);
    config.modulation = modulations[pick(self, 0, COUNT_OF(modulations) - 1)];
    return config;
}

static softbit_space_time_options pick_options(trial *self) {
    const softbit_turbo_options turbo = pick_turbo_options(self);
    softbit_space_time_options options = {.size = pick_size(self, sizeof options),
                                          .algorithm = turbo.algorithm,
                                          .iterations = turbo.iterations,
                                          .stop = turbo.stop,
                                          .scale_q15 = turbo.scale_q15};
    options.cancellations = pick(self, 0, 2);
    options.canceller = (softbit_canceller)pick_rashly(self, 0, SOFTBIT_CANCEL_NEW_FILTER);
    return options;
}

void space_time_trial(trial *self) {
    const softbit_space_time_config config = pick_config(self);
    const size_t streams = config.streams ? config.streams : SOFTBIT_MMSE_MAX_STREAMS;
    const size_t antennas = config.antennas ? config.antennas : streams,
                 blocks = max_size(1, config.fading_blocks);
    const size_t bits_each =
        softbit_bits_per_symbol(&(softbit_constellation){.modulation = config.modulation});
    const size_t fitting = streams % 32 * (blocks % 8) * bits_each * pick(self, 1, 6);
    const size_t length = pick(self, 0, 7) < 7 ? fitting : pick(self, 0, 200);
    softbit_turbo_code code = {.size = sizeof code};
    uint32_t *tables = TRIAL_BUFFER(self, uint32_t, 3 * length / 2);
    if (softbit_space_time_code(&code, tables, length, pick(self, 0, 2), 1) != SOFTBIT_OK)
        return;
    softbit_space_time_transmitter *transmitter;
    softbit_space_time_receiver *receiver;
    TRIAL_OBJECT(self, softbit_space_time_transmitter, transmitter, &code, &config);
    TRIAL_OBJECT(self, softbit_space_time_receiver, receiver, &code, &config);
    size_t vectors;
    MUST(softbit_space_time_vectors(&vectors, &code, &config) == SOFTBIT_OK);

    uint8_t *bits = TRIAL_BUFFER(self, uint8_t, bytes_for_bits(code.k));
    softbit_llr *soft = TRIAL_BUFFER(self, softbit_llr, code.k);
    MUST(softbit_space_time_transmit_ci16(
             transmitter, TRIAL_BUFFER(self, softbit_ci16, vectors * streams), bits) == SOFTBIT_OK);
    const softbit_space_time_options options = pick_options(self);
    const float variance = pick_float(self);
    const size_t samples = vectors * antennas, gains = blocks * antennas * streams;
    const softbit_ci16 *fixed = TRIAL_BUFFER(self, softbit_ci16, samples);
    const softbit_cf32 *floats = pick(self, 0, 1) ? trial_cf32(self, samples) : NULL;
    const softbit_status status =
        floats ? softbit_space_time_receive_cf32(receiver, bits, soft, NULL, floats,
                                                 trial_cf32(self, gains), variance, &options)
               : softbit_space_time_receive_ci16(receiver, bits, soft, NULL, fixed,
                                                 TRIAL_BUFFER(self, softbit_ci16, gains), variance,
                                                 &options);
    MUST(status != SOFTBIT_OK || are_signs_of(bits, soft, code.k, 1));
}
