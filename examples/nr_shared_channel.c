/* A 5G NR transport block, sized from a grant, over a channel too noisy for one transmission. */
#include <math.h>
#include <softbit/nr.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_TBS = 20000, MOST_SYMBOLS = 8000 };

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

static void add_noise(softbit_cf32 *symbols, size_t count, float variance) {
    for (size_t i = 0; i < count; i++) {
        const float radius = sqrtf(-variance * logf(1 - uniform())), angle = 6.2831853F * uniform();
        symbols[i].re += radius * cosf(angle);
        symbols[i].im += radius * sinf(angle);
    }
}

int main(void) {
    static uint8_t payload[MOST_TBS / 8], decoded[MOST_TBS / 8];
    static softbit_cf32 symbols[MOST_SYMBOLS];
    const float noise_variance = 0.1F;
    for (size_t i = 0; i < sizeof payload; i++)
        payload[i] = (uint8_t)(256 * uniform());

    const softbit_nr_config config = {.size = sizeof config, .max_tbs = MOST_TBS};
    softbit_nr_encoder *encoder;
    softbit_nr_decoder *decoder;
    softbit_nr_harq *harq;
    require(softbit_nr_encoder_create(&encoder, &config));
    require(softbit_nr_decoder_create(&decoder, &config));
    require(softbit_nr_harq_create(&harq, &config));

    const softbit_nr_allocation grant = {.size = sizeof grant,
                                         .resource_blocks = 30,
                                         .ofdm_symbols = 13,
                                         .dmrs_elements = 24,
                                         .mcs = 22};
    softbit_nr_transmission sent = {.size = sizeof sent, .c_init = 0x4601 << 15 | 500};
    require(softbit_nr_transmission_get(&sent, &grant));
    softbit_nr_result result = {0};
    const uint32_t versions[] = {0, 2, 3, 1};
    for (size_t i = 0; i < 4 && !result.crc_ok; i++) {
        sent.rv = versions[i];
        require(softbit_nr_encode_cf32(encoder, symbols, payload, &sent));
        add_noise(symbols, sent.symbols, noise_variance);
        require(softbit_nr_decode_cf32(decoder, harq, decoded, &result, symbols, noise_variance,
                                       &sent, NULL));
        printf("%u bits, rv %u: CRC %s\n", (unsigned)sent.tbs, (unsigned)sent.rv,
               result.crc_ok ? "ok" : "failed");
    }

    softbit_nr_harq_destroy(harq);
    softbit_nr_decoder_destroy(decoder);
    softbit_nr_encoder_destroy(encoder);
    const bool right = result.crc_ok && memcmp(decoded, payload, sent.tbs / 8) == 0;
    return right && sent.rv == 2 ? EXIT_SUCCESS : EXIT_FAILURE;
}
