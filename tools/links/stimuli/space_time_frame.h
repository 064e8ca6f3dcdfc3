/* A random frame of the space-time link, for checks, tests and benchmarks. */
#ifndef SOFTBIT_LINKS_STIMULI_SPACE_TIME_FRAME_H
#define SOFTBIT_LINKS_STIMULI_SPACE_TIME_FRAME_H

#include <softbit/ref/space_time.h>

#include "links/stimuli/mimo.h"

typedef struct {
    mimo_setting channel;
    softbit_modulation modulation;
    size_t blocks, block_vectors;
} space_time_setting;

typedef struct {
    softbit_turbo_code code;
    softbit_space_time_config config;
    mimo_problems samples; /* sent by the reference */
    uint8_t *sent, *decided;
    softbit_space_time_receiver *receiver;
} space_time_frame;

/* Everything lives in `buffers`. */
softbit_status space_time_draw(space_time_frame *frame, pool *buffers, rng *random,
                               space_time_setting setting, softbit_isa isa);

/* Each writes `decided`. */
softbit_status space_time_run(const space_time_frame *frame, bool q12, softbit_llr *soft,
                              softbit_space_time_result *result,
                              const softbit_space_time_options *options);
softbit_status space_time_run_reference(const space_time_frame *frame, double *soft,
                                        softbit_space_time_result *result,
                                        const softbit_space_time_options *options);

size_t space_time_bit_errors(const space_time_frame *frame);

#endif
