/* What the receiver and its reference share: argument checks and the code. */
#ifndef SOFTBIT_SPEC_COLOURED_NOISE_FRAME_H
#define SOFTBIT_SPEC_COLOURED_NOISE_FRAME_H

#include <softbit/coloured_noise.h>
#include <softbit/convolutional.h>

#include "core/iteration.h"

enum {
    CODE_MEMORY = 4,
    MOST_ORDER = SOFTBIT_NOISE_MAX_ORDER,
    MOST_BRANCHES = 2 << (CODE_MEMORY + MOST_ORDER),
};

/* A prediction must leave this share of the last order's error: float can resolve little less. */
#define LEAST_ERROR_SHARE 1e-6F
#define LARGEST_SAMPLE 32768.0F

/* These fill in the defaults, and clear the taps past the order. */
softbit_status softbit_coloured_read_config(softbit_coloured_noise_config *config,
                                            const softbit_coloured_noise_config *given);
softbit_status softbit_coloured_read_model(softbit_noise_model *model,
                                           const softbit_noise_model *given);

/* The runs of k samples that each constituent decoder has. */
static inline size_t runs_each(const softbit_coloured_noise_config *config) {
    return config->modulation == SOFTBIT_QPSK ? 1 : 2;
}

/* The constituent code, with a register that is longer by `order`: systematic bit, then parity.
 * Branch b of its trellis implies, l steps earlier, the code bits of branch b >> l. */
static inline softbit_conv_code supertrellis_code(uint32_t order) {
    return (softbit_conv_code){.size = sizeof(softbit_conv_code),
                               .constraint_length = CODE_MEMORY + 1 + order,
                               .feedback = 031U << order,
                               .generators = {031U << order, 027U << order}};
}

/* An estimate takes this share of the signal's power for white noise, at first twice the scatter of
 * its autocorrelation: it must not trust a gap in the spectrum that is only that scatter. It
 * doubles the share until the model is stable, as it is from 1 on. */
static inline float first_loading(size_t samples) {
    size_t root = 1;
    while (root * root < samples)
        root++;
    return 2.0F / (float)root;
}

#endif
