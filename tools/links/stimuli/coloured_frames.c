#include "links/stimuli/coloured_frames.h"

#include <math.h>
#include <softbit/interleaver.h>

#include "base/common.h"

softbit_noise_model random_noise_model(rng *random, uint32_t order, double strength, bool real) {
    softbit_noise_model model = {sizeof model, order, .noise_variance = 1};
    for (size_t q = 0; q < order; q++) {
        const softbit_noise_model lower = model;
        const float most = (float)(real ? strength : strength / sqrt(2));
        const float re = most * (float)(2 * rng_uniform(random) - 1);
        const float im = real ? 0 : most * (float)(2 * rng_uniform(random) - 1);
        model.taps[q] = (softbit_cf32){re, im};
        for (size_t l = 0; l < q; l++) {
            const softbit_cf32 mirror = lower.taps[q - 1 - l];
            model.taps[l].re -= re * mirror.re + im * mirror.im;
            model.taps[l].im -= im * mirror.re - re * mirror.im;
        }
    }
    return model;
}

/* Shifts the next value of w in, given that of the white noise. */
static softbit_cf64 next_noise(softbit_cf64 *past, const softbit_noise_model *model,
                               softbit_cf64 w) {
    for (size_t l = SOFTBIT_NOISE_MAX_ORDER; l-- > 0;) {
        const softbit_cf32 tap = l < model->order ? model->taps[l] : (softbit_cf32){0, 0};
        w.re += tap.re * past[l].re - tap.im * past[l].im;
        w.im += tap.re * past[l].im + tap.im * past[l].re;
        past[l] = l > 0 ? past[l - 1] : w;
    }
    return w;
}

enum { SETTLING = 300 };

/* From the energy of the impulse response. */
static double prediction_gain(const softbit_noise_model *model) {
    softbit_cf64 past[SOFTBIT_NOISE_MAX_ORDER] = {{0}};
    double energy = 0;
    for (size_t n = 0; n < SETTLING; n++) {
        const softbit_cf64 w = next_noise(past, model, (softbit_cf64){n == 0, 0});
        energy += w.re * w.re + w.im * w.im;
    }
    return energy;
}

float variance_for_peak(const softbit_noise_model *model, double nats) {
    double reach = 1;
    for (size_t l = 0; l < model->order; l++)
        reach += hypotf(model->taps[l].re, model->taps[l].im);
    return (float)(4 * reach * reach * prediction_gain(model) / nats);
}

static int16_t to_q8(double x) {
    return (int16_t)within_int16(round(x * SOFTBIT_COLOURED_NOISE_ONE));
}

static void add_noise(const coloured_frame *frame, rng *random) {
    bool real = frame->config.modulation == SOFTBIT_BPSK_REAL;
    for (size_t l = 0; l < frame->model.order; l++)
        real &= frame->model.taps[l].im == 0;
    const double deviation = sqrt(frame->model.noise_variance / prediction_gain(&frame->model) / 2);
    softbit_cf64 past[SOFTBIT_NOISE_MAX_ORDER] = {{0}};
    for (size_t n = 0; n < SETTLING + frame->count; n++) {
        softbit_cf64 w = {deviation * rng_gaussian(random), 0};
        w.im = real ? 0 : deviation * rng_gaussian(random);
        w = next_noise(past, &frame->model, w);
        if (n < SETTLING)
            continue;
        const size_t i = n - SETTLING;
        const softbit_ci16 x = {to_q8(frame->cf32[i].re + w.re), to_q8(frame->cf32[i].im + w.im)};
        frame->ci16[i] = x;
        frame->cf32[i] = (softbit_cf32){(float)x.re / SOFTBIT_COLOURED_NOISE_ONE,
                                        (float)x.im / SOFTBIT_COLOURED_NOISE_ONE};
        frame->cf64[i] = (softbit_cf64){frame->cf32[i].re, frame->cf32[i].im};
    }
}

coloured_frame random_coloured_frame(pool *from, rng *random, softbit_coloured_noise_config config,
                                     softbit_noise_model model) {
    const size_t k = config.k, count = k * (config.modulation == SOFTBIT_QPSK ? 2 : 4);
    uint32_t *interleaver = pool_take(from, k * sizeof *interleaver, 0);
    softbit_interleaver_random(interleaver, k, rng_u64(random));
    config.size = sizeof config;
    config.interleaver = interleaver;
    const coloured_frame frame = {config,
                                  model,
                                  pool_take(from, bytes_for_bits(k), 0),
                                  count,
                                  pool_take(from, count * sizeof(softbit_ci16), 0),
                                  pool_take(from, count * sizeof(softbit_cf32), 0),
                                  pool_take(from, count * sizeof(softbit_cf64), 0)};
    rng_bytes(random, frame.bits, bytes_for_bits(k));
    frame.bits[(k - 1) / 8] &= (uint8_t)(0xFF << -k % 8);
    uint8_t *code = pool_take(from, bytes_for_bits(4 * k), 0);
    const softbit_backend *backend = NULL;
    softbit_backend_get(&backend, config.isa);
    softbit_coloured_noise_encode(code, frame.bits, &config);
    softbit_map_cf32(backend, frame.cf32, code, count,
                     &(softbit_constellation){.modulation = config.modulation});
    add_noise(&frame, random);
    return frame;
}
