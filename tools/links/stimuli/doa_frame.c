#include "links/stimuli/doa_frame.h"

#include <math.h>
#include <softbit/ref/array.h>

#include "base/common.h"

enum { MEMORY = 3, TAIL_BITS = 4 * MEMORY };

/* Whether step i is among `kept` of the k, spread evenly. The encoders start at opposite ends of
 * the gap between two. */
static bool keeps(uint64_t i, uint64_t k, uint64_t kept, unsigned encoder) {
    const uint64_t phase = encoder == 0 ? k - 1 : 0;
    return ((i + 1) * kept + phase) / k > (i * kept + phase) / k;
}

static void list_bits(uint32_t *bits, uint32_t k, size_t parities) {
    for (uint32_t i = 0; i < k + MEMORY; i++)
        for (unsigned encoder = 0; encoder < 2; encoder++) {
            if (encoder == 0 || i >= k)
                *bits++ = SOFTBIT_TURBO_BIT(i, encoder, 0);
            if (i >= k || keeps(i, k, (parities + 1 - encoder) / 2, encoder))
                *bits++ = SOFTBIT_TURBO_BIT(i, encoder, 1);
        }
}

softbit_status doa_frame_code(softbit_turbo_code *code, pool *buffers, size_t slots, double rate,
                              uint64_t seed) {
    const size_t room = slots - min_size(slots, TAIL_BITS);
    const uint32_t k = (uint32_t)((double)room * rate + 1e-6);
    if (k == 0 || k > room)
        return SOFTBIT_ERR_FRAME_SIZE;
    const size_t parities = min_size(room - k, 2 * (size_t)k), length = k + parities + TAIL_BITS;
    uint32_t *interleaver = POOL_BUFFER(buffers, uint32_t, k),
             *order = POOL_BUFFER(buffers, uint32_t, length);
    uint32_t *in_turn = POOL_BUFFER(buffers, uint32_t, length);
    TRY(softbit_interleaver_random(interleaver, k, 2 * seed));
    TRY(softbit_interleaver_random(order, length, 2 * seed + 1));
    list_bits(in_turn, k, parities);
    for (size_t i = 0; i < length; i++)
        order[i] = in_turn[order[i]];
    *code = (softbit_turbo_code){
        .size = sizeof *code,
        .k = k,
        .constituents = {{.feedback = 013, .parity = {015}}, {.feedback = 013, .parity = {015}}},
        .interleaver = interleaver,
        .order = order,
        .order_length = (uint32_t)length};
    return SOFTBIT_OK;
}

softbit_status doa_sender_start(doa_sender *sender, pool *buffers, const softbit_backend *backend,
                                const softbit_doa_receiver_config *link) {
    const size_t count = link->max_snapshots, slots = count * link->modulation;
    *sender = (doa_sender){.link = link,
                           .backend = backend,
                           .slots = slots,
                           .block = POOL_BUFFER(buffers, uint8_t, bytes_for_bits(slots)),
                           .sent = POOL_BUFFER(buffers, uint8_t, bytes_for_bits(slots)),
                           .codeword = POOL_BUFFER(buffers, uint8_t, bytes_for_bits(slots)),
                           .certain = POOL_BUFFER(buffers, softbit_llr, slots),
                           .symbols = POOL_BUFFER(buffers, softbit_cf32, count),
                           .snapshots = POOL_BUFFER(buffers, softbit_cf32, count * link->antennas)};
    if (!link->code)
        return SOFTBIT_OK;
    TRY(softbit_turbo_code_length(&sender->code_bits, link->code));
    POOL_OBJECT(buffers, softbit_turbo_encoder, sender->encoder, link->code);
    return SOFTBIT_OK;
}

softbit_status doa_spread(softbit_cf32 *snapshots, const softbit_cf32 *symbols, size_t count,
                          const softbit_doa_receiver_config *link, double angle, double phase) {
    softbit_cf64 response[SOFTBIT_ARRAY_MAX_ANTENNAS];
    TRY(softbit_ref_array_steer(response, link->positions, link->antennas, angle));
    for (size_t i = 0; i < link->antennas; i++) {
        const double re = response[i].re * cos(phase) - response[i].im * sin(phase);
        const double im = response[i].re * sin(phase) + response[i].im * cos(phase);
        for (size_t k = 0; k < count; k++) {
            const softbit_cf32 x = symbols[k];
            snapshots[i * count + k] =
                (softbit_cf32){(float)(re * x.re - im * x.im), (float)(re * x.im + im * x.re)};
        }
    }
    return SOFTBIT_OK;
}

softbit_status doa_send(doa_sender *sender, double angle, double phase) {
    const softbit_doa_receiver_config *link = sender->link;
    const size_t count = link->max_snapshots;
    if (sender->encoder)
        TRY(softbit_turbo_encode(sender->encoder, sender->codeword, sender->block));
    for (size_t i = 0; i < sender->slots; i++) {
        const unsigned bit = get_bit(i < sender->code_bits ? sender->codeword : sender->sent, i);
        set_bit(sender->sent, i, bit);
        sender->certain[i] = (softbit_llr)(bit ? -INT16_MAX : INT16_MAX);
    }
    TRY(softbit_map_cf32(sender->backend, sender->symbols, sender->sent, count,
                         &(softbit_constellation){.modulation = link->modulation}));
    return doa_spread(sender->snapshots, sender->symbols, count, link, angle, phase);
}

softbit_status doa_send_random(doa_sender *sender, rng *random, double angle, double phase,
                               double noise_variance) {
    rng_bytes(random, sender->block, bytes_for_bits(sender->slots));
    rng_bytes(random, sender->sent, bytes_for_bits(sender->slots));
    TRY(doa_send(sender, angle, phase));
    const double deviation = sqrt(noise_variance / 2);
    for (size_t i = 0; i < (size_t)sender->link->max_snapshots * sender->link->antennas; i++) {
        sender->snapshots[i].re += (float)(deviation * rng_gaussian(random));
        sender->snapshots[i].im += (float)(deviation * rng_gaussian(random));
    }
    return SOFTBIT_OK;
}
