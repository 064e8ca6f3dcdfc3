#include "receivers/rotated/kernels.h"
#include "receivers/rotated/rotation.h"

struct softbit_rotated_transmitter {
    const softbit_backend *backend;
    rotated_shape shape;
    uint32_t *sources; /* [blocks][stream_length] the code bit of each accumulator's steps */
    float *columns;    /* [blocks][points][blocks][2] each column of V, times each point */
    uint8_t *codeword, *labels;
    float *samples;
    uint32_t *spare; /* [stream_length] for `_init` */
};

softbit_status softbit_rotated_vectors(size_t *vectors, const softbit_rotated_code *code) {
    if (!vectors)
        return SOFTBIT_ERR_NULL;
    softbit_rotated_code known;
    rotated_shape shape;
    TRY(read_rotated_code(&known, &shape, code));
    *vectors = shape.vectors;
    return SOFTBIT_OK;
}

static softbit_status fill_tables(const softbit_rotated_transmitter *made,
                                  const softbit_rotated_code *code) {
    const rotated_shape *shape = &made->shape;
    float *column = made->columns;
    for (size_t j = 0; j < shape->blocks; j++) {
        uint32_t *sources = made->sources + j * shape->stream_length;
        TRY(stream_interleaver(sources, made->spare, code, shape, j));
        for (size_t i = 0; i < shape->stream_length; i++)
            sources[i] = (uint32_t)(sources[i] * shape->blocks + j);
        for (size_t label = 0; label >> shape->symbol_bits == 0; label++) {
            const softbit_cf32 point = softbit_rotation_point(made->backend, shape, label);
            for (size_t b = 0; b < shape->blocks; b++) {
                const softbit_cf32 x = complex_product(softbit_rotation_entry(shape, b, j), point);
                *column++ = x.re;
                *column++ = x.im;
            }
        }
    }
    memset(column, 0, ROTATED_SLACK * sizeof *column);
    return SOFTBIT_OK;
}

softbit_status softbit_rotated_transmitter_build(arena *memory, const void *given_code,
                                                 const void *given_config) {
    softbit_rotated_transmitter made;
    softbit_rotated_code code;
    softbit_rotated_transmitter_config config;
    TRY(read_rotated_code(&code, &made.shape, given_code));
    TRY(READ_CONFIG(config, (const softbit_rotated_transmitter_config *)given_config));
    TRY(softbit_backend_get(&made.backend, config.isa));
    const rotated_shape *shape = &made.shape;
    const size_t column_floats = 2 * shape->blocks * shape->blocks << shape->symbol_bits;
    softbit_rotated_transmitter *self = ARENA_TAKE(memory, softbit_rotated_transmitter, 1);
    made.sources = ARENA_TAKE(memory, uint32_t, shape->length);
    made.columns = ARENA_TAKE(memory, float, column_floats + ROTATED_SLACK);
    made.codeword = ARENA_TAKE(memory, uint8_t, bytes_for_bits(shape->length));
    made.labels = ARENA_TAKE(memory, uint8_t, shape->symbols);
    made.samples = ARENA_TAKE(memory, float, 2 * shape->symbols + ROTATED_SLACK);
    made.spare = ARENA_TAKE(memory, uint32_t, shape->stream_length);
    if (!self)
        return SOFTBIT_OK;
    *self = made;
    return fill_tables(self, &code);
}

softbit_status softbit_rotated_transmitter_size(size_t *bytes, const softbit_rotated_code *code,
                                                const softbit_rotated_transmitter_config *config) {
    return object_size(softbit_rotated_transmitter_build, bytes, code, config);
}

softbit_status softbit_rotated_transmitter_init(softbit_rotated_transmitter **transmitter,
                                                void *memory, size_t bytes,
                                                const softbit_rotated_code *code,
                                                const softbit_rotated_transmitter_config *config) {
    return object_init(softbit_rotated_transmitter_build, transmitter, memory, bytes, code, config);
}

static void accumulate(const softbit_rotated_transmitter *self) {
    const rotated_shape shape = self->shape;
    const uint32_t *source = self->sources;
    const uint8_t *codeword = self->codeword;
    uint8_t *labels = self->labels;
    for (size_t b = 0; b < shape.blocks; b++) {
        unsigned sum = 0;
        for (size_t symbol = b; symbol < shape.symbols; symbol += shape.blocks) {
            unsigned label = 0;
            for (size_t bit = 0; bit < shape.symbol_bits; bit++) {
                sum ^= get_bit(codeword, *source++);
                label = 2 * label + sum;
            }
            labels[symbol] = (uint8_t)label;
        }
    }
}

static softbit_status transmit(const softbit_rotated_transmitter *self, const void *samples,
                               const uint8_t *bits) {
    if (!self || !samples || !bits)
        return SOFTBIT_ERR_NULL;
    const softbit_conv_code outer = outer_code(&self->shape);
    TRY(softbit_conv_encode(self->codeword, bits, &outer, self->shape.k, SOFTBIT_TERMINATED));
    accumulate(self);
    SIMD_PICK(rotated_sample_kernels, self->backend)
        ->rotate(self->samples, self->labels, self->columns, &self->shape);
    return SOFTBIT_OK;
}

softbit_status softbit_rotated_transmit_ci16(softbit_rotated_transmitter *transmitter,
                                             softbit_ci16 *samples, const uint8_t *bits) {
    TRY(transmit(transmitter, samples, bits));
    SIMD_PICK(rotated_sample_kernels, transmitter->backend)
        ->to_q12((int16_t *)samples, transmitter->samples, 2 * transmitter->shape.symbols);
    return SOFTBIT_OK;
}

softbit_status softbit_rotated_transmit_cf32(softbit_rotated_transmitter *transmitter,
                                             softbit_cf32 *samples, const uint8_t *bits) {
    TRY(transmit(transmitter, samples, bits));
    memcpy(samples, transmitter->samples, transmitter->shape.symbols * sizeof *samples);
    return SOFTBIT_OK;
}
