/* The sizes of a link and the options of its receiver, checked: the same for the kernels and the
 * reference. */
#ifndef SOFTBIT_SPEC_SPACE_TIME_LINK_H
#define SOFTBIT_SPEC_SPACE_TIME_LINK_H

#include <softbit/space_time.h>

#include "core/iteration.h"
#include "spec/mmse/arguments.h"

typedef struct {
    softbit_mmse_config mmse; /* a filter for each fading block */
    softbit_constellation constellation;
    size_t length, symbols; /* of a frame */
    size_t block_vectors;
    uint32_t metric_bits;
} space_time_link;

static inline softbit_status read_space_time_link(space_time_link *link,
                                                  const softbit_turbo_code *code,
                                                  const softbit_space_time_config *given) {
    softbit_space_time_config config;
    TRY(READ_CONFIG(config, given));
    const softbit_mmse_config mmse = {sizeof mmse, config.isa, config.antennas,
                                      config.streams ? config.streams : SOFTBIT_MMSE_MAX_STREAMS,
                                      config.fading_blocks};
    TRY(read_mmse_config(&link->mmse, &mmse));
    link->metric_bits = config.metric_bits;
    TRY(read_metric_bits(&link->metric_bits));
    link->constellation =
        (softbit_constellation){.modulation = config.modulation ? config.modulation : SOFTBIT_QPSK};
    const size_t bits = softbit_bits_per_symbol(&link->constellation);
    if (bits == 0 || config.modulation == SOFTBIT_PI2_BPSK)
        return SOFTBIT_ERR_MODULATION;
    TRY(softbit_turbo_code_length(&link->length, code));
    if (link->length % (bits * mmse.streams) != 0)
        return SOFTBIT_ERR_FRAME_SIZE;
    link->symbols = link->length / bits;
    const size_t vectors = link->symbols / mmse.streams;
    if (vectors % link->mmse.max_filters != 0)
        return SOFTBIT_ERR_FADING_BLOCKS;
    link->block_vectors = vectors / link->mmse.max_filters;
    return SOFTBIT_OK;
}

static inline softbit_status read_space_time_options(softbit_space_time_options *options,
                                                     softbit_turbo_options *turbo,
                                                     const softbit_space_time_options *given) {
    static const uint32_t published_scales_q15[] = {29491, 26214, 24576}; /* 0.9, 0.8, 0.75 */
    TRY(READ_CONFIG(*options, given));
    if (options->cancellations > SOFTBIT_SPACE_TIME_MAX_CANCELLATIONS ||
        (unsigned)options->canceller > SOFTBIT_CANCEL_NEW_FILTER)
        return SOFTBIT_ERR_RANGE;
    const softbit_turbo_options wanted = {
        .size = sizeof wanted,
        .algorithm = options->algorithm,
        .iterations = options->iterations ? options->iterations : 10,
        .stop = options->stop,
        .scale_q15 = options->scale_q15 ? options->scale_q15
                                        : published_scales_q15[min_size(options->cancellations, 2)],
    };
    return read_turbo_options(turbo, &wanted);
}

#endif
