#include "links/stimuli/rotated_frames.h"

#include <math.h>

#include "base/common.h"

softbit_status rotated_frames_draw(rotated_frames *frames, pool *buffers, rng *random,
                                   const softbit_rotated_code *code, size_t count) {
    size_t vectors;
    TRY(softbit_rotated_vectors(&vectors, code));
    *frames =
        (rotated_frames){*code, count, vectors * code->blocks, .bytes = bytes_for_bits(code->k)};
    frames->bits = pool_take(buffers, count * frames->bytes, 1);
    frames->received = mimo_take_values(buffers, count * frames->samples, false);
    frames->gains = mimo_take_values(buffers, count * code->blocks, false);
    rng_bytes(random, frames->bits, count * frames->bytes);
    for (size_t frame = 1; frame <= count; frame++)
        frames->bits[frame * frames->bytes - 1] &= (uint8_t)(0xFF << (8 * frames->bytes - code->k));
    for (size_t i = 0; i < count * code->blocks; i++) {
        const double re = rng_gaussian(random), im = rng_gaussian(random);
        mimo_set(frames->gains, i, re * sqrt(0.5), im * sqrt(0.5));
    }
    return SOFTBIT_OK;
}

softbit_status rotated_frames_send(const rotated_frames *frames, rng *random,
                                   double noise_variance) {
    const size_t blocks = frames->code.blocks;
    const double deviation = sqrt(noise_variance / 2);
    for (size_t frame = 0; frame < frames->count; frame++) {
        const size_t first = frame * frames->samples;
        TRY(softbit_ref_rotated_transmit(frames->received.doubles + first,
                                         frames->bits + frame * frames->bytes, &frames->code));
        for (size_t i = first; i < first + frames->samples; i++) {
            const softbit_cf64 x = frames->received.doubles[i];
            const softbit_cf64 d = frames->gains.doubles[frame * blocks + i % blocks];
            const double re = d.re * x.re - d.im * x.im + deviation * rng_gaussian(random);
            const double im = d.re * x.im + d.im * x.re + deviation * rng_gaussian(random);
            mimo_set(frames->received, i, re, im);
        }
    }
    return SOFTBIT_OK;
}
