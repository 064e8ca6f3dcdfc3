/* The paper's link, for the tests of direction finding. */
#ifndef SOFTBIT_TESTS_DOA_LINK_H
#define SOFTBIT_TESTS_DOA_LINK_H

#include <math.h>

#include "links/stimuli/doa_finder.h"
#include "links/stimuli/doa_frame.h"
#include <softbit/ref/array.h>

#include "support.h"

#define PI 3.14159265358979323846
#define TWENTY_DEGREES (PI / 9)

enum { SNAPSHOTS = 206 };

typedef struct {
    softbit_position positions[SOFTBIT_ARRAY_MAX_ANTENNAS];
    softbit_doa_receiver_config config;
    softbit_doa_options options;
    softbit_turbo_code code;
    pool buffers;
    rng random;
    doa_sender sender;
    doa_finder finder;
    uint8_t bits[SNAPSHOTS * SOFTBIT_MAX_BITS_PER_SYMBOL / 8];
} doa_link;

/* Four antennas in a line, and 16-QAM. A test may change it before link_open(). */
static inline void link_describe(doa_link *link) {
    *link = (doa_link){.config = {.size = sizeof link->config,
                                  .modulation = SOFTBIT_QAM16,
                                  .antennas = 4,
                                  .max_snapshots = SNAPSHOTS,
                                  .positions = link->positions},
                       .options = {.size = sizeof link->options},
                       .random = {1}};
    ASSERT_OK(softbit_array_linear(link->positions, 4, 0.5F));
}

/* A rate of 0 is no code. */
static inline void link_open(doa_link *link, double rate, bool reference) {
    const size_t slots = (size_t)link->config.max_snapshots * link->config.modulation;
    if (rate > 0) {
        ASSERT_OK(doa_frame_code(&link->code, &link->buffers, slots, rate, 1));
        link->config.code = &link->code;
    }
    ASSERT_OK(doa_sender_start(&link->sender, &link->buffers, best_backend(), &link->config));
    ASSERT_OK(doa_finder_open(&link->finder, &link->config, reference));
}

static inline void link_close(doa_link *link) {
    doa_finder_close(&link->finder);
    cr_assert(pool_release(&link->buffers));
}

static inline softbit_doa_result link_receive(doa_link *link) {
    const bool aided = link->options.estimator == SOFTBIT_DOA_DATA_AIDED;
    softbit_doa_result result;
    ASSERT_OK(doa_find(&link->finder, link->config.code ? link->bits : NULL, &result,
                       link->sender.snapshots, aided ? link->sender.certain : NULL,
                       &link->options));
    return result;
}

static inline softbit_doa_result link_run(doa_link *link, double angle, double phase,
                                          double variance) {
    ASSERT_OK(doa_send_random(&link->sender, &link->random, angle, phase, variance));
    return link_receive(link);
}

static inline bool link_decoded(const doa_link *link) {
    size_t wrong = 0;
    for (size_t i = 0; i < link->code.k; i++)
        wrong += get_bit(link->bits, i) != get_bit(link->sender.block, i);
    return wrong == 0;
}

#endif
