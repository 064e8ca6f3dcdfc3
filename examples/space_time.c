/* The published space-time link: 2078 bits on 16x16 antennas, in five fading blocks. One pass of
 * the receiver leaves errors, and cancelling the interference removes them. */
#include <math.h>
#include <softbit/space_time.h>
#include <stdio.h>
#include <stdlib.h>

enum { N = 16, BLOCKS = 5, VECTORS = 130, K = 2078 };

static softbit_cf32 symbols[VECTORS * N], received[VECTORS * N], channels[BLOCKS * N * N];
static const float noise_variance = 6.3F; /* Eb/N0 = 4 dB */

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

static softbit_cf32 gaussian(float variance) {
    const float size = sqrtf(-variance * logf(1 - uniform())), angle = 6.2831853F * uniform();
    return (softbit_cf32){size * cosf(angle), size * sinf(angle)};
}

static void pass_through_channel(void) {
    for (int i = 0; i < BLOCKS * N * N; i++)
        channels[i] = gaussian(1);
    for (int v = 0; v < VECTORS; v++) {
        const softbit_cf32 *h = channels + v / (VECTORS / BLOCKS) * N * N, *x = symbols + v * N;
        for (int a = 0; a < N; a++) {
            softbit_cf32 y = gaussian(noise_variance);
            for (int i = 0; i < N; i++, h++) {
                y.re += h->re * x[i].re - h->im * x[i].im;
                y.im += h->re * x[i].im + h->im * x[i].re;
            }
            received[v * N + a] = y;
        }
    }
}

static int bit_errors(const uint8_t *a, const uint8_t *b) {
    int errors = 0;
    for (int i = 0; i < K; i++)
        errors += (a[i / 8] ^ b[i / 8]) >> (7 - i % 8) & 1;
    return errors;
}

int main(void) {
    uint8_t sent[(K + 7) / 8], bits[(K + 7) / 8];
    for (size_t i = 0; i < sizeof sent; i++)
        sent[i] = (uint8_t)(256 * uniform());

    static uint32_t tables[3 * SOFTBIT_SPACE_TIME_LENGTH / 2];
    softbit_turbo_code code;
    require(softbit_space_time_code(&code, tables, SOFTBIT_SPACE_TIME_LENGTH, 25, 1));
    const softbit_space_time_config config = {.size = sizeof config, .fading_blocks = BLOCKS};

    softbit_space_time_transmitter *transmitter;
    require(softbit_space_time_transmitter_create(&transmitter, &code, &config));
    require(softbit_space_time_transmit_cf32(transmitter, symbols, sent));
    softbit_space_time_transmitter_destroy(transmitter);
    pass_through_channel();

    softbit_space_time_receiver *receiver;
    require(softbit_space_time_receiver_create(&receiver, &code, &config));
    require(softbit_space_time_receive_cf32(receiver, bits, NULL, NULL, received, channels,
                                            noise_variance, NULL));
    const int before = bit_errors(sent, bits);

    const softbit_space_time_options options = {.size = sizeof options, .cancellations = 4};
    require(softbit_space_time_receive_cf32(receiver, bits, NULL, NULL, received, channels,
                                            noise_variance, &options));
    const int after = bit_errors(sent, bits);
    softbit_space_time_receiver_destroy(receiver);

    printf("%d bit errors after one pass, %d after five\n", before, after);
    return before > 0 && after == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
