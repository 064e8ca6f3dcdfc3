/* The sizes of a link, checked: the same for the kernels and the reference. */
#ifndef SOFTBIT_SPEC_SPACE_TIME_LINK_H
#define SOFTBIT_SPEC_SPACE_TIME_LINK_H

#include <softbit/space_time.h>

#include "spec/mmse/arguments.h"

typedef struct {
    softbit_mmse_config mmse; /* a filter for each fading block */
    softbit_constellation constellation;
    size_t length, symbols; /* of a frame */
    size_t block_vectors;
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
    link->constellation =
        (softbit_constellation){.modulation = config.modulation ? config.modulation : SOFTBIT_QPSK};
    const size_t bits = softbit_bits_per_symbol(&link->constellation);
    if (bits == 0)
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

#endif
