#include "core/object.h"
#include "spec/space_time/link.h"

struct softbit_space_time_transmitter {
    space_time_link link;
    const softbit_backend *backend;
    softbit_turbo_encoder *encoder;
    uint8_t *codeword;
};

static softbit_status lay_out(softbit_space_time_transmitter **transmitter, arena *room,
                              const softbit_turbo_code *code,
                              const softbit_space_time_config *config) {
    softbit_space_time_transmitter made;
    size_t encoder_bytes;
    TRY(read_space_time_link(&made.link, code, config));
    TRY(softbit_backend_get(&made.backend, made.link.mmse.isa));
    TRY(softbit_turbo_encoder_size(&encoder_bytes, code));

    softbit_space_time_transmitter *place = ARENA_TAKE(room, softbit_space_time_transmitter, 1);
    made.codeword = ARENA_TAKE(room, uint8_t, bytes_for_bits(made.link.length));
    void *encoder = arena_take(room, encoder_bytes, 1);
    if (place) {
        TRY(softbit_turbo_encoder_init(&made.encoder, encoder, encoder_bytes, code));
        *place = made;
    }
    *transmitter = place;
    return SOFTBIT_OK;
}

softbit_status softbit_space_time_transmitter_size(size_t *bytes, const softbit_turbo_code *code,
                                                   const softbit_space_time_config *config) {
    SIZE_OF_LAYOUT(softbit_space_time_transmitter, bytes, code, config);
}

softbit_status softbit_space_time_transmitter_init(softbit_space_time_transmitter **transmitter,
                                                   void *memory, size_t bytes,
                                                   const softbit_turbo_code *code,
                                                   const softbit_space_time_config *config) {
    INIT_BY_LAYOUT(softbit_space_time_transmitter, transmitter, memory, bytes, code, config);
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
