#include "receivers/space_time/kernels.h"
#include "spec/space_time/link.h"

struct softbit_space_time_transmitter {
    space_time_link link;
    const softbit_backend *backend;
    softbit_turbo_encoder *encoder;
    uint8_t *codeword;
};

softbit_status softbit_space_time_transmitter_build(arena *memory, const void *code,
                                                    const void *config) {
    softbit_space_time_transmitter made;
    size_t encoder_bytes;
    TRY(read_space_time_link(&made.link, code, config));
    TRY(softbit_backend_get(&made.backend, made.link.mmse.isa));
    TRY(softbit_turbo_encoder_size(&encoder_bytes, code));

    softbit_space_time_transmitter *transmitter =
        ARENA_TAKE(memory, softbit_space_time_transmitter, 1);
    made.codeword = ARENA_TAKE(memory, uint8_t, bytes_for_bits(made.link.length));
    void *encoder = arena_take(memory, encoder_bytes, 1);
    if (transmitter) {
        TRY(softbit_turbo_encoder_init(&made.encoder, encoder, encoder_bytes, code));
        *transmitter = made;
    }
    return SOFTBIT_OK;
}

softbit_status softbit_space_time_transmitter_size(size_t *bytes, const softbit_turbo_code *code,
                                                   const softbit_space_time_config *config) {
    return object_size(softbit_space_time_transmitter_build, bytes, code, config);
}

softbit_status softbit_space_time_transmitter_init(softbit_space_time_transmitter **transmitter,
                                                   void *memory, size_t bytes,
                                                   const softbit_turbo_code *code,
                                                   const softbit_space_time_config *config) {
    return object_init(softbit_space_time_transmitter_build, transmitter, memory, bytes, code,
                       config);
}

softbit_status softbit_space_time_transmit_ci16(softbit_space_time_transmitter *transmitter,
                                                softbit_ci16 *samples, const uint8_t *bits) {
    if (!transmitter)
        return SOFTBIT_ERR_NULL;
    TRY(softbit_turbo_encode(transmitter->encoder, transmitter->codeword, bits));
    return softbit_map_ci16(transmitter->backend, samples, transmitter->codeword,
                            transmitter->link.symbols, &transmitter->link.constellation);
}

softbit_status softbit_space_time_transmit_cf32(softbit_space_time_transmitter *transmitter,
                                                softbit_cf32 *samples, const uint8_t *bits) {
    if (!transmitter)
        return SOFTBIT_ERR_NULL;
    TRY(softbit_turbo_encode(transmitter->encoder, transmitter->codeword, bits));
    return softbit_map_cf32(transmitter->backend, samples, transmitter->codeword,
                            transmitter->link.symbols, &transmitter->link.constellation);
}
