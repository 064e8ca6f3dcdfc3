#include "receivers/joint_source/kernels.h"
#include "spec/joint_source/frame.h"

struct softbit_joint_source_transmitter {
    joint_frame frame;
    const softbit_backend *backend;
    uint32_t *order;
    uint8_t *codeword, *sent;
};

softbit_status softbit_joint_source_transmitter_build(arena *memory, const void *code,
                                                      const void *config) {
    (void)code;
    softbit_joint_source_transmitter made;
    TRY(softbit_joint_frame_read(&made.frame, config));
    TRY(softbit_backend_get(&made.backend, made.frame.isa));
    softbit_joint_source_transmitter *transmitter =
        ARENA_TAKE(memory, softbit_joint_source_transmitter, 1);
    made.order = ARENA_TAKE(memory, uint32_t, made.frame.length);
    made.codeword = ARENA_TAKE(memory, uint8_t, bytes_for_bits(made.frame.length));
    made.sent = ARENA_TAKE(memory, uint8_t, bytes_for_bits(made.frame.length));
    if (transmitter) {
        softbit_joint_frame_order(made.order, &made.frame);
        *transmitter = made;
    }
    return SOFTBIT_OK;
}

softbit_status softbit_joint_source_transmitter_size(size_t *bytes,
                                                     const softbit_joint_source_config *config) {
    return object_size(softbit_joint_source_transmitter_build, bytes, NULL, config);
}

softbit_status softbit_joint_source_transmitter_init(softbit_joint_source_transmitter **transmitter,
                                                     void *memory, size_t bytes,
                                                     const softbit_joint_source_config *config) {
    return object_init(softbit_joint_source_transmitter_build, transmitter, memory, bytes, NULL,
                       config);
}

static softbit_status encode(softbit_joint_source_transmitter *self, const uint8_t *bits) {
    if (!self)
        return SOFTBIT_ERR_NULL;
    TRY(softbit_lte_turbo_encode(self->backend, self->codeword, bits, self->frame.k));
    return softbit_interleave_bits(self->sent, self->codeword, self->order, self->frame.length);
}

softbit_status softbit_joint_source_transmit_ci16(softbit_joint_source_transmitter *transmitter,
                                                  softbit_ci16 *samples, const uint8_t *bits) {
    TRY(encode(transmitter, bits));
    return softbit_map_ci16(transmitter->backend, samples, transmitter->sent,
                            transmitter->frame.samples, &transmitter->frame.constellation);
}

softbit_status softbit_joint_source_transmit_cf32(softbit_joint_source_transmitter *transmitter,
                                                  softbit_cf32 *samples, const uint8_t *bits) {
    TRY(encode(transmitter, bits));
    return softbit_map_cf32(transmitter->backend, samples, transmitter->sent,
                            transmitter->frame.samples, &transmitter->frame.constellation);
}
