#ifndef SOFTBIT_POLAR_DECODER_H
#define SOFTBIT_POLAR_DECODER_H

#include "core/object.h"
#include "polar/kernels.h"
#include "polar/shared.h"

struct softbit_polar_decoder {
    const softbit_backend *backend;
    softbit_polar_decoder_config config;
    size_t lanes;

    /* The code, and what has been worked out for it so far */
    polar_layout layout;
    polar_shape shape;                            /* of an NR code; otherwise 0 */
    uint8_t frozen[SOFTBIT_POLAR_MAX_LENGTH / 8]; /* of a user's code */
    polar_step *steps;
    size_t steps_unit; /* 0 if there are no steps yet */
    bool steps_for_list;
    crc_column *columns; /* filled with a list's steps */

    /* The scrambler's bits that were needed last */
    polar_scrambling scrambling;
    size_t flip_count;
    uint32_t flips[POLAR_MOST_SENT / POLAR_WORD];

    /* The group */
    int16_t *channel;
    uint16_t heard[POLAR_LARGEST_GROUP];
    polar_reception reception;
    polar_job job;
};

softbit_status softbit_polar_decoder_build(arena *memory, const void *unused, const void *given);

/* Parity checks need a path's own history, which only the list kernels keep. */
static inline bool takes_list_kernel(const softbit_polar_decoder *decoder, size_t list) {
    return list > 1 || decoder->layout.has_checks;
}

#endif
