/* A frame under correlated noise that is 9 dB stronger than the signal. The receiver is not told
 * the noise: it estimates a predictor from the frame itself. */
#include <math.h>
#include <softbit/coloured_noise.h>
#include <softbit/interleaver.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { K = 1000, SAMPLES = SOFTBIT_COLOURED_NOISE_CODE_BITS(K) };

static void require(softbit_status status) {
    if (status != SOFTBIT_OK) {
        fprintf(stderr, "%s\n", softbit_status_message(status));
        exit(EXIT_FAILURE);
    }
}

static uint32_t random_word(void) {
    static uint32_t state = 1;
    return state = state * 1664525 + 1013904223;
}

/* w(n) = 0.9 w(n - 1) + u(n), of variance 8. A sum of twelve uniform values is nearly Gaussian. */
static void add_noise(softbit_cf32 *samples) {
    float w = 0;
    for (size_t n = 0; n < SAMPLES; n++) {
        float u = -6;
        for (int i = 0; i < 12; i++)
            u += (float)(random_word() >> 8) / (1 << 24);
        w = 0.9F * w + sqrtf(8 * 0.19F) * u;
        samples[n].re += w;
    }
}

int main(void) {
    static uint32_t interleaver[K];
    static uint8_t sent[K / 8], code[SAMPLES / 8], bits[K / 8];
    static softbit_cf32 samples[SAMPLES];
    for (size_t i = 0; i < sizeof sent; i++)
        sent[i] = (uint8_t)(random_word() >> 24);

    require(softbit_interleaver_random(interleaver, K, 1));
    const softbit_coloured_noise_config config = {
        .size = sizeof config, .k = K, .order = 1, .interleaver = interleaver};

    const softbit_backend *backend;
    const softbit_constellation bpsk = {.modulation = SOFTBIT_BPSK_REAL};
    require(softbit_backend_get(&backend, SOFTBIT_ISA_AUTO));
    require(softbit_coloured_noise_encode(code, sent, &config));
    require(softbit_map_cf32(backend, samples, code, SAMPLES, &bpsk));
    add_noise(samples);

    softbit_coloured_noise_receiver *receiver;
    softbit_noise_model model;
    require(softbit_coloured_noise_receiver_create(&receiver, &config));
    require(softbit_coloured_noise_estimate_cf32(receiver, &model, samples));
    require(softbit_coloured_noise_receive_cf32(receiver, bits, NULL, NULL, samples, &model, NULL));
    softbit_coloured_noise_receiver_destroy(receiver);

    const bool right = memcmp(bits, sent, sizeof bits) == 0;
    printf("tap %.2f, variance %.1f: %s\n", (double)model.taps[0].re,
           (double)model.noise_variance / 2, right ? "decoded" : "not decoded");
    return right ? EXIT_SUCCESS : EXIT_FAILURE;
}
