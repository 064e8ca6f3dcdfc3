/* An LTE transport block over a channel too noisy for one transmission: HARQ asks for another. */
#include <math.h>
#include <softbit/lte.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { TBS = 7992, SYMBOLS = 2400 };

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

static void add_noise(softbit_cf32 *symbols, float variance) {
    for (size_t i = 0; i < SYMBOLS; i++) {
        const float radius = sqrtf(-variance * logf(1 - uniform())), angle = 6.2831853F * uniform();
        symbols[i].re += radius * cosf(angle);
        symbols[i].im += radius * sinf(angle);
    }
}

int main(void) {
    static uint8_t payload[TBS / 8], decoded[TBS / 8];
    static softbit_cf32 symbols[SYMBOLS];
    const float noise_variance = 0.15F;
    for (size_t i = 0; i < sizeof payload; i++)
        payload[i] = (uint8_t)(256 * uniform());

    softbit_lte_encoder *encoder;
    softbit_lte_decoder *decoder;
    softbit_lte_harq *harq;
    require(softbit_lte_encoder_create(&encoder, NULL));
    require(softbit_lte_decoder_create(&decoder, NULL));
    require(softbit_lte_harq_create(&harq, NULL));

    softbit_lte_transmission sent = {.size = sizeof sent,
                                     .modulation = SOFTBIT_QAM16,
                                     .tbs = TBS,
                                     .symbols = SYMBOLS,
                                     .c_init = 0x1234};
    softbit_lte_result result = {0};
    const uint32_t versions[] = {0, 2, 3, 1};
    for (size_t i = 0; i < 4 && !result.crc_ok; i++) {
        sent.rv = versions[i];
        require(softbit_lte_encode_cf32(encoder, symbols, payload, &sent));
        add_noise(symbols, noise_variance);
        require(softbit_lte_decode_cf32(decoder, harq, decoded, &result, symbols, noise_variance,
                                        &sent, NULL));
        printf("rv %u: CRC %s\n", (unsigned)sent.rv, result.crc_ok ? "ok" : "failed");
    }

    softbit_lte_harq_destroy(harq);
    softbit_lte_decoder_destroy(decoder);
    softbit_lte_encoder_destroy(encoder);
    const bool right = result.crc_ok && memcmp(decoded, payload, sizeof payload) == 0;
    return right && sent.rv == 2 ? EXIT_SUCCESS : EXIT_FAILURE;
}
