/* The code blocks of a transport block. */
#ifndef SOFTBIT_NR_SEGMENT_H
#define SOFTBIT_NR_SEGMENT_H

#include "core/object.h"
#include "spec/nr/arguments.h"

/* `transmission` is from read_nr_transmission(). */
softbit_nr_code_block softbit_nr_block_at(const softbit_nr_transmission *transmission,
                                          const softbit_nr_segmentation *segmentation,
                                          size_t index);

/* What an object must have room for, with any payload up to its largest. */
typedef struct {
    softbit_isa isa;
    uint32_t tbs, harq_bits;
    softbit_ldpc_code codes[2]; /* the largest of each base graph */
    size_t block_bytes;         /* of all the messages */
    size_t code_bits;           /* of one codeword */
    size_t all_code_bits;
} nr_limits;

softbit_status softbit_nr_read_limits(nr_limits *limits, const softbit_nr_config *config);

/* Takes from the arena an LDPC encoder or decoder that serves both of those codes. */
OBJECT_INLINE softbit_status take_ldpc_object(object_builder *build, void *handle, arena *memory,
                                              const nr_limits *limits) {
    const softbit_ldpc_config config = {.size = sizeof config, .isa = limits->isa};
    size_t bytes[2];
    for (size_t i = 0; i < 2; i++)
        TRY(object_size(build, &bytes[i], &limits->codes[i], &config));
    set_handle(handle, memory->base ? memory->base + memory->used : NULL);
    return build(memory, &limits->codes[bytes[1] > bytes[0]], &config);
}

object_builder softbit_nr_encoder_build, softbit_nr_decoder_build, softbit_nr_harq_build;

#endif
