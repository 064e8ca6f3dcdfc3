/* Symbols in a variable-length code, sent on 16-QAM through noise that plain turbo decoding cannot
 * get through, and received by a decoder that knows the code. */
#include <math.h>
#include <softbit/joint_source.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { K = 2048, SAMPLES = SOFTBIT_JOINT_SOURCE_SAMPLES(K, SOFTBIT_QAM16) };

static const softbit_source_word words[] = {
    {0x0, 2, 0.33F}, {0x1, 2, 0.30F}, {0x3, 2, 0.18F}, {0xA, 4, 0.10F}, {0x12, 5, 0.09F}};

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

static uint8_t draw_symbol(void) {
    float left = uniform();
    uint8_t symbol = 0;
    while (symbol < 4 && left >= words[symbol].probability)
        left -= words[symbol++].probability;
    return symbol;
}

static void add_noise(softbit_cf32 *samples, float variance) {
    for (size_t i = 0; i < SAMPLES; i++) {
        const float radius = sqrtf(-variance * logf(1 - uniform())), angle = 6.2831853F * uniform();
        samples[i].re += radius * cosf(angle);
        samples[i].im += radius * sinf(angle);
    }
}

int main(void) {
    static uint8_t sent[K], received[K], bits[K / 8];
    static softbit_cf32 samples[SAMPLES];
    for (size_t i = 0; i < K; i++)
        sent[i] = draw_symbol();

    const softbit_joint_source_config config = {.size = sizeof config,
                                                .k = K,
                                                .modulation = SOFTBIT_QAM16,
                                                .mapping = SOFTBIT_MAPPING_PRIORITISED,
                                                .source = {words, 5}};
    softbit_joint_source_transmitter *transmitter;
    size_t count;
    require(softbit_joint_source_transmitter_create(&transmitter, &config));
    require(softbit_source_encode(bits, &count, sent, &config.source, K, K));
    require(softbit_joint_source_transmit_cf32(transmitter, samples, bits));
    softbit_joint_source_transmitter_destroy(transmitter);

    const float noise_variance = 0.48F; /* Eb/N0 is 1.9 dB */
    add_noise(samples, noise_variance);

    softbit_joint_source_receiver *receiver;
    softbit_turbo_result result;
    require(softbit_joint_source_receiver_create(&receiver, &config));
    require(softbit_joint_source_receive_cf32(receiver, bits, NULL, &result, samples,
                                              noise_variance, NULL));
    require(softbit_source_decode(received, &count, bits, &config.source, 0, K));
    softbit_joint_source_receiver_destroy(receiver);

    printf("%lu symbols after %u iterations\n", (unsigned long)count, (unsigned)result.iterations);
    return result.stopped && count > K / 3 && memcmp(sent, received, count) == 0 ? EXIT_SUCCESS
                                                                                 : EXIT_FAILURE;
}
