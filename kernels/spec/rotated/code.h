/* The argument checks and the code's tables, which the kernels and the references share. */
#ifndef SOFTBIT_SPEC_ROTATED_CODE_H
#define SOFTBIT_SPEC_ROTATED_CODE_H

#include <softbit/convolutional.h>
#include <softbit/interleaver.h>
#include <softbit/rotated.h>
#include <string.h>

#include "core/common.h"
#include "core/config.h"
#include "core/iteration.h"

typedef struct {
    softbit_constellation constellation;
    softbit_rotation rotation;
    size_t k, blocks, memory, symbol_bits;
    size_t steps;  /* of the outer code, with its tail */
    size_t length; /* code bits. Bit j is bit j / blocks of stream j % blocks */
    size_t stream_length, vectors, symbols;
} rotated_shape;

/* The code of the largest free distance at each memory. */
static inline __attribute__((always_inline)) int outer_generator(size_t memory, int which) {
    const int first = memory == 1 ? 03 : memory == 2 ? 05 : memory == 3 ? 015 : 023;
    const int second = memory == 1 ? 02 : memory == 2 ? 07 : memory == 3 ? 017 : 035;
    return which ? second : first;
}

static inline softbit_conv_code outer_code(const rotated_shape *shape) {
    return (softbit_conv_code){.size = sizeof(softbit_conv_code),
                               .constraint_length = (uint32_t)shape->memory + 1,
                               .generators = {(uint32_t)outer_generator(shape->memory, 0),
                                              (uint32_t)outer_generator(shape->memory, 1)}};
}

/* 1 / f in the rotation's formula, or 0 for f = 0. */
static inline size_t twist_divisor(const rotated_shape *shape) {
    if (shape->rotation != SOFTBIT_ROTATION_FULL_DIVERSITY)
        return 0;
    return shape->blocks & (shape->blocks - 1) ? shape->blocks : 4;
}

/* Checks the caller's code, and fills in the defaults. */
static inline softbit_status read_rotated_code(softbit_rotated_code *code, rotated_shape *shape,
                                               const softbit_rotated_code *given) {
    if (!given)
        return SOFTBIT_ERR_NULL;
    TRY(READ_CONFIG(*code, given));
    code->modulation = code->modulation ? code->modulation : SOFTBIT_QPSK;
    code->constraint_length = code->constraint_length ? code->constraint_length : 3;
    if (code->k < SOFTBIT_ROTATED_MIN_K || code->k > SOFTBIT_ROTATED_MAX_K)
        return SOFTBIT_ERR_BLOCK_SIZE;
    if (code->blocks == 0 || code->blocks > SOFTBIT_ROTATED_MAX_BLOCKS)
        return SOFTBIT_ERR_FADING_BLOCKS;
    if (code->modulation != SOFTBIT_BPSK_REAL && code->modulation != SOFTBIT_QPSK &&
        code->modulation != SOFTBIT_QAM16 && code->modulation != SOFTBIT_QAM64)
        return SOFTBIT_ERR_MODULATION;
    if ((unsigned)code->rotation > SOFTBIT_ROTATION_FULL_DIVERSITY)
        return SOFTBIT_ERR_ROTATION;
    if (code->constraint_length < 2 ||
        code->constraint_length > SOFTBIT_ROTATED_MAX_CONSTRAINT_LENGTH)
        return SOFTBIT_ERR_CONSTRAINT_LENGTH;

    *shape = (rotated_shape){.constellation.modulation = code->modulation,
                             .rotation = code->rotation,
                             .k = code->k,
                             .blocks = code->blocks,
                             .memory = code->constraint_length - 1};
    shape->symbol_bits = code->modulation == SOFTBIT_BPSK_REAL ? 1 : (size_t)code->modulation;
    shape->steps = shape->k + shape->memory;
    shape->length = 2 * shape->steps;
    shape->stream_length = shape->length / shape->blocks;
    shape->symbols = shape->length / shape->symbol_bits;
    shape->vectors = shape->symbols / shape->blocks;
    if (shape->length % (shape->blocks * shape->symbol_bits) != 0)
        return SOFTBIT_ERR_FRAME_SIZE;
    /* Frames are transposed eight int16 values at a time. */
    return shape->symbols < 4 ? SOFTBIT_ERR_BLOCK_SIZE : SOFTBIT_OK;
}

/* Step i of a stream's accumulator takes the stream's bit permutation[i]. */
static inline softbit_status stream_interleaver(uint32_t *permutation, uint32_t *inverse,
                                                const softbit_rotated_code *code,
                                                const rotated_shape *shape, size_t stream) {
    const size_t length = shape->stream_length;
    if (code->interleavers)
        memcpy(permutation, code->interleavers + stream * length, length * sizeof *permutation);
    else
        TRY(softbit_interleaver_random(permutation, length, stream + 1));
    return softbit_interleaver_invert(inverse, permutation, length);
}

/* Where step i of a stream's accumulator lies among the bits of the frame's symbols. */
static inline size_t sent_position(const rotated_shape *shape, size_t stream, size_t i) {
    const size_t m = shape->symbol_bits;
    return (i / m * shape->blocks + stream) * m + i % m;
}

static inline softbit_status read_rotated_config(softbit_rotated_receiver_config *config,
                                                 const rotated_shape *shape,
                                                 const softbit_rotated_receiver_config *given) {
    TRY(READ_CONFIG(*config, given));
    TRY(read_metric_bits(&config->metric_bits));
    if (config->equaliser == SOFTBIT_EQUALISER_WIDELY_LINEAR) {
        if (shape->symbol_bits != 1)
            return SOFTBIT_ERR_MODULATION;
        return 2 * shape->blocks > SOFTBIT_MMSE_MAX_ANTENNAS ? SOFTBIT_ERR_DIMENSIONS : SOFTBIT_OK;
    }
    if (config->equaliser == SOFTBIT_EQUALISER_EXACT)
        return shape->blocks * shape->symbol_bits > SOFTBIT_ROTATED_MAX_EXACT_BITS
                   ? SOFTBIT_ERR_TOO_LARGE
                   : SOFTBIT_OK;
    return config->equaliser == SOFTBIT_EQUALISER_DFE ? SOFTBIT_OK : SOFTBIT_ERR_RANGE;
}

#endif
