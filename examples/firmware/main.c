/* LTE with no heap and no operating system: a transport block goes through noise and back, in
 * static memory. With WITH_SELF_TEST it then checks every kernel, as `softbit conform` does. */
#include <softbit/lte.h>
#include <stdio.h>
#include <string.h>

#include "self_test.h"

enum { TBS = 1000, SYMBOLS = 1200 };
enum { ONE_Q12 = 4096, NOISE_REACH_Q12 = 3500 };

static const softbit_lte_config config = {.size = sizeof config, .max_tbs = TBS};
static const softbit_lte_transmission transmission = {.size = sizeof transmission,
                                                      .modulation = SOFTBIT_QPSK,
                                                      .tbs = TBS,
                                                      .symbols = SYMBOLS,
                                                      .c_init = 4660};

static softbit_status send(softbit_ci16 *symbols, const uint8_t *payload) {
    static uint8_t memory[SOFTBIT_LTE_ENCODER_BYTES(TBS)];
    softbit_lte_encoder *encoder;
    const softbit_status status =
        softbit_lte_encoder_init(&encoder, memory, sizeof memory, &config);
    if (status != SOFTBIT_OK)
        return status;
    return softbit_lte_encode_ci16(encoder, symbols, payload, &transmission);
}

static softbit_status receive(uint8_t *payload, softbit_lte_result *result,
                              const softbit_ci16 *symbols, float noise_variance) {
    static uint8_t memory[SOFTBIT_LTE_DECODER_BYTES(TBS)];
    softbit_lte_decoder *decoder;
    const softbit_status status =
        softbit_lte_decoder_init(&decoder, memory, sizeof memory, &config);
    if (status != SOFTBIT_OK)
        return status;
    return softbit_lte_decode_ci16(decoder, NULL, payload, result, symbols, noise_variance,
                                   &transmission, NULL);
}

/* The sum of two uniform values. */
static int16_t noise_q12(void) {
    static uint32_t state = 1;
    int sum = 0;
    for (int i = 0; i < 2; i++) {
        state = state * 1664525 + 1013904223;
        sum += (int)((state >> 8) % (2 * NOISE_REACH_Q12 + 1)) - NOISE_REACH_Q12;
    }
    return (int16_t)(sum * 3 / 4);
}

/* Returns the variance of what it added. */
static float add_noise(softbit_ci16 *symbols) {
    float energy = 0;
    for (size_t i = 0; i < SYMBOLS; i++) {
        const int16_t re = noise_q12(), im = noise_q12();
        symbols[i].re += re;
        symbols[i].im += im;
        energy += (float)(re * re + im * im);
    }
    return energy / SYMBOLS / ONE_Q12 / ONE_Q12;
}

int main(void) {
    static const uint8_t sent[TBS / 8] = "Decoded from static memory";
    static uint8_t received[TBS / 8];
    static softbit_ci16 symbols[SYMBOLS];

    softbit_lte_result result;
    softbit_status status = send(symbols, sent);
    if (status == SOFTBIT_OK)
        status = receive(received, &result, symbols, add_noise(symbols));
    if (status != SOFTBIT_OK) {
        puts(softbit_status_message(status));
        return 2;
    }
    if (!result.crc_ok || memcmp(received, sent, sizeof sent) != 0) {
        puts("The block was lost");
        return 1;
    }
    printf("%s, in %d half-iterations\n", (const char *)received, result.half_iterations[0]);

#ifdef WITH_SELF_TEST
    return self_test() ? 0 : 1;
#else
    return 0;
#endif
}
