/* An LTE transport block under noise that is 10.2 dB stronger, and of which nothing is known. This
 * is the loop of softbit_chain_receive_coloured_cf32(), written out: any decoder with soft output
 * can take the chain's place. */
#include "chain_support.h"

enum { TBS = 2024, SYMBOLS = 3036, BITS = 2 * SYMBOLS };

int main(void) {
    static softbit_cf32 samples[SYMBOLS];
    static uint8_t payload[TBS / 8], decoded[TBS / 8];
    const softbit_lte_transmission sent = {
        .size = sizeof sent, .modulation = SOFTBIT_QPSK, .tbs = TBS, .symbols = SYMBOLS};
    send_lte(samples, payload, &sent);
    softbit_cf32 noise = gaussian(10.5F);
    for (int i = 0; i < SYMBOLS; i++) {
        noise = add_product(gaussian(10.5F * (1 - 0.81F)), (softbit_cf32){0.9F, 0}, noise);
        samples[i] = (softbit_cf32){samples[i].re + noise.re, samples[i].im + noise.im};
    }

    const softbit_chain_config config = {.size = sizeof config, .max_tbs = TBS, .max_bits = BITS};
    const softbit_whitener_config frame = {.size = sizeof frame, .max_symbols = SYMBOLS};
    const softbit_constellation qpsk = {.modulation = SOFTBIT_QPSK};
    softbit_chain *chain;
    softbit_whitener *whitener;
    require(softbit_chain_create(&chain, &config));
    require(softbit_whitener_create(&whitener, &frame));

    static softbit_llr llr[BITS]; /* all 0: nothing is known yet */
    softbit_noise_model model;
    softbit_chain_result result = {0};
    require(softbit_chain_begin_lte(chain, &sent));
    while (!result.crc_ok && result.passes < 4) {
        require(softbit_whiten_cf32(whitener, llr, &model, samples, llr, SYMBOLS, &qpsk));
        require(softbit_chain_decode(chain, decoded, llr, &result, llr, NULL));
        printf("order %u, first tap %.2f: CRC %s\n", (unsigned)model.order, model.taps[0].re,
               result.crc_ok ? "ok" : "failed");
    }

    softbit_whitener_destroy(whitener);
    softbit_chain_destroy(chain);
    return memcmp(decoded, payload, sizeof payload) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
