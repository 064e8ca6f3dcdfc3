/* A constellation of your own: 8-PSK from a table, with the noise level estimated, and LLRs turned
 * back into soft symbols as an iterative receiver would. */
#include <math.h>
#include <softbit/qam.h>
#include <stdio.h>
#include <stdlib.h>

enum { SYMBOLS = 1000, BITS = 3 * SYMBOLS };

static void require(softbit_status status) {
    if (status != SOFTBIT_OK) {
        fprintf(stderr, "%s\n", softbit_status_message(status));
        exit(EXIT_FAILURE);
    }
}

static float uniform(void) {
    static uint32_t state = 1;
    state = state * 1664525 + 1013904223;
    return (float)(state >> 8) / (1 << 24);
}

static float gaussian(float deviation) {
    return deviation * sqrtf(-2 * logf(1 - uniform())) * cosf(6.2831853F * uniform());
}

int main(void) {
    static uint8_t bits[BITS / 8];
    static softbit_cf32 sent[SYMBOLS], received[SYMBOLS], means[SYMBOLS];
    static softbit_llr llr[BITS];
    const softbit_backend *backend;
    require(softbit_backend_get(&backend, SOFTBIT_ISA_AUTO));

    softbit_cf32 points[8]; /* indexed by label; Gray-coded around the circle */
    for (int i = 0; i < 8; i++)
        points[i ^ i >> 1] = (softbit_cf32){cosf(0.785398F * (float)i), sinf(0.785398F * (float)i)};
    const softbit_constellation psk8 = {SOFTBIT_TABLE, 8, points};

    const float true_variance = 0.05F;
    for (size_t i = 0; i < sizeof bits; i++)
        bits[i] = (uint8_t)(256 * uniform());
    require(softbit_map_cf32(backend, sent, bits, SYMBOLS, &psk8));
    for (int i = 0; i < SYMBOLS; i++)
        received[i] = (softbit_cf32){sent[i].re + gaussian(sqrtf(true_variance / 2)),
                                     sent[i].im + gaussian(sqrtf(true_variance / 2))};

    float variance;
    require(softbit_estimate_noise_cf32(backend, &variance, received, SYMBOLS, &psk8));
    const softbit_demap_options exact = {.size = sizeof exact, .algorithm = SOFTBIT_LOGMAP};
    require(softbit_demap_cf32(backend, llr, received, SYMBOLS, &psk8, variance, &exact));
    require(softbit_soft_map_cf32(backend, means, NULL, llr, SYMBOLS, &psk8));

    int wrong = 0;
    float residue = 0;
    for (int i = 0; i < BITS; i++)
        wrong += (llr[i] < 0) != (bits[i / 8] >> (7 - i % 8) & 1);
    for (int i = 0; i < SYMBOLS; i++)
        residue += powf(hypotf(means[i].re - sent[i].re, means[i].im - sent[i].im), 2) / SYMBOLS;
    printf("noise variance %.4f, %d of %d bits wrong, soft symbols off by %.4f\n", variance, wrong,
           BITS, residue);
    return fabsf(variance / true_variance - 1) < 0.15F && wrong < BITS / 50 &&
                   residue < variance / 2
               ? EXIT_SUCCESS
               : EXIT_FAILURE;
}
