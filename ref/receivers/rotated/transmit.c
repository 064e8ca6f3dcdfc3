#include <complex.h>
#include <math.h>
#include <softbit/ref/convolutional.h>
#include <softbit/ref/qam.h>
#include <softbit/ref/rotated.h>
#include <stdlib.h>

#include "ref/receivers/rotated/link.h"

softbit_status softbit_ref_rotated_matrix(softbit_cf64 *matrix, const softbit_rotated_code *code) {
    if (!matrix)
        return SOFTBIT_ERR_NULL;
    softbit_rotated_code known;
    rotated_shape shape;
    TRY(read_rotated_code(&known, &shape, code));
    const double blocks = (double)shape.blocks, turn = 2 * acos(-1);
    const double twist = twist_divisor(&shape) ? 1.0 / (double)twist_divisor(&shape) : 0;
    for (size_t b = 0; b < shape.blocks; b++)
        for (size_t j = 0; j < shape.blocks; j++) {
            const double angle = turn * (double)j * (twist - (double)b) / blocks;
            *matrix++ = pair_of(
                shape.rotation == SOFTBIT_ROTATION_NONE ? b == j : cexp(I * angle) / sqrt(blocks));
        }
    return SOFTBIT_OK;
}

softbit_status softbit_ref_rotated_link_open(rotated_link *link, const softbit_rotated_code *code) {
    softbit_rotated_code known;
    const rotated_shape *shape = &link->shape;
    link->interleavers = NULL;
    TRY(read_rotated_code(&known, &link->shape, code));
    TRY(softbit_ref_rotated_matrix(link->rotation, code));
    link->interleavers = calloc(shape->length + shape->stream_length, sizeof(uint32_t));
    if (!link->interleavers)
        return SOFTBIT_ERR_MEMORY;
    for (size_t b = 0; b < shape->blocks; b++)
        TRY(stream_interleaver(link->interleavers + b * shape->stream_length,
                               link->interleavers + shape->length, &known, shape, b));
    return SOFTBIT_OK;
}

static softbit_status transmit(softbit_cf64 *samples, uint8_t *scratch, const uint8_t *bits,
                               const rotated_link *link) {
    const rotated_shape *shape = &link->shape;
    uint8_t *codeword = scratch, *sent = scratch + bytes_for_bits(shape->length);
    const softbit_conv_code outer = outer_code(shape);
    TRY(softbit_ref_conv_encode(codeword, bits, &outer, shape->k, SOFTBIT_TERMINATED));
    for (size_t b = 0; b < shape->blocks; b++) {
        unsigned sum = 0;
        for (size_t i = 0; i < shape->stream_length; i++) {
            sum ^= get_bit(codeword, code_position(link, b, i));
            set_bit(sent, sent_position(shape, b, i), sum);
        }
    }
    TRY(softbit_ref_map(samples, sent, shape->symbols, &shape->constellation));
    for (softbit_cf64 *x = samples; x < samples + shape->symbols; x += shape->blocks)
        rotate(x, link);
    return SOFTBIT_OK;
}

softbit_status softbit_ref_rotated_transmit(softbit_cf64 *samples, const uint8_t *bits,
                                            const softbit_rotated_code *code) {
    if (!samples || !bits)
        return SOFTBIT_ERR_NULL;
    rotated_link link;
    softbit_status status = softbit_ref_rotated_link_open(&link, code);
    if (status == SOFTBIT_OK) {
        uint8_t *scratch = calloc(2, bytes_for_bits(link.shape.length));
        status = scratch ? transmit(samples, scratch, bits, &link) : SOFTBIT_ERR_MEMORY;
        free(scratch);
    }
    free(link.interleavers);
    return status;
}
