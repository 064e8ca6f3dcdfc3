#include "links/stimuli/space_time_frame.h"

#include "base/common.h"

softbit_status space_time_draw(space_time_frame *frame, pool *buffers, rng *random,
                               space_time_setting setting, softbit_isa isa) {
    const size_t symbols = setting.blocks * setting.block_vectors * setting.channel.streams;
    const size_t length = symbols * softbit_bits_per_symbol(
                                        &(softbit_constellation){.modulation = setting.modulation});
    uint32_t *tables = pool_take(buffers, 3 * length / 2 * sizeof *tables, 0);
    TRY(softbit_space_time_code(&frame->code, tables, length, 0, 1));
    frame->config = (softbit_space_time_config){sizeof frame->config,
                                                isa,
                                                (uint32_t)setting.channel.antennas,
                                                (uint32_t)setting.channel.streams,
                                                (uint32_t)setting.blocks,
                                                .modulation = setting.modulation};

    frame->sent = pool_take(buffers, bytes_for_bits(frame->code.k), 1);
    frame->decided = pool_take(buffers, bytes_for_bits(frame->code.k), 1);
    rng_bytes(random, frame->sent, bytes_for_bits(frame->code.k));
    frame->samples =
        mimo_draw(buffers, random, setting.channel, setting.blocks, setting.block_vectors);
    const mimo_values x = frame->samples.sent;
    TRY(softbit_ref_space_time_transmit(x.doubles, frame->sent, &frame->code, &frame->config));
    for (size_t i = 0; i < symbols; i++)
        mimo_set(x, i, x.doubles[i].re, x.doubles[i].im);
    mimo_send(&frame->samples, random);

    size_t bytes;
    TRY(softbit_space_time_receiver_size(&bytes, &frame->code, &frame->config));
    return softbit_space_time_receiver_init(&frame->receiver, pool_take(buffers, bytes, 1), bytes,
                                            &frame->code, &frame->config);
}

softbit_status space_time_run(const space_time_frame *frame, bool q12, softbit_llr *soft,
                              softbit_space_time_result *result,
                              const softbit_space_time_options *options) {
    const mimo_problems *p = &frame->samples;
    if (q12)
        return softbit_space_time_receive_ci16(frame->receiver, frame->decided, soft, result,
                                               p->received.q12, p->channels.q12, p->noise_variance,
                                               options);
    return softbit_space_time_receive_cf32(frame->receiver, frame->decided, soft, result,
                                           p->received.floats, p->channels.floats,
                                           p->noise_variance, options);
}

softbit_status space_time_run_reference(const space_time_frame *frame, double *soft,
                                        softbit_space_time_result *result,
                                        const softbit_space_time_options *options) {
    const mimo_problems *p = &frame->samples;
    softbit_ref_space_time_receiver *receiver;
    TRY(softbit_ref_space_time_receiver_create(&receiver, &frame->code, &frame->config));
    const softbit_status status =
        softbit_ref_space_time_receive(receiver, frame->decided, soft, result, p->received.doubles,
                                       p->channels.doubles, p->noise_variance, options);
    softbit_ref_space_time_receiver_destroy(receiver);
    return status;
}

size_t space_time_bit_errors(const space_time_frame *frame) {
    size_t errors = 0;
    for (size_t i = 0; i < frame->code.k; i++)
        errors += get_bit(frame->sent, i) != get_bit(frame->decided, i);
    return errors;
}
