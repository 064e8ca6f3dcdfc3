/* An NR transport block on 4x4 antennas in fast fading. The first pass, which is the linear
 * receiver, fails; a later one succeeds. */
#include "chain_support.h"

enum { N = 4, TBS = 4096, SYMBOLS = 2048 };

int main(void) {
    static softbit_cf32 symbols[SYMBOLS], samples[SYMBOLS], channels[SYMBOLS * N];
    static uint8_t payload[TBS / 8], decoded[TBS / 8];
    const softbit_nr_transmission sent = {sizeof sent, SOFTBIT_QAM16,     TBS,
                                          SYMBOLS,     .code_rate = 0.5F, .layers = N};
    const float noise_variance = 0.08F;
    send_nr(symbols, payload, &sent);
    for (int row = 0; row < SYMBOLS; row++) {
        samples[row] = gaussian(noise_variance);
        for (int i = 0; i < N; i++) {
            channels[row * N + i] = gaussian(1.F / N);
            samples[row] =
                add_product(samples[row], channels[row * N + i], symbols[row / N * N + i]);
        }
    }

    const softbit_chain_config config = {.size = sizeof config,
                                         .standard = SOFTBIT_CHAIN_NR,
                                         .max_tbs = TBS,
                                         .max_bits = SYMBOLS * SOFTBIT_QAM16};
    const softbit_mmse_config antennas = {.size = sizeof antennas, .antennas = N, .streams = N};
    softbit_chain *chain;
    softbit_mmse *mmse;
    softbit_chain_result result;
    require(softbit_chain_create(&chain, &config));
    require(softbit_mmse_create(&mmse, &antennas));
    require(softbit_chain_begin_nr(chain, &sent));
    require(softbit_chain_receive_mimo_cf32(chain, mmse, decoded, &result, samples, channels,
                                            noise_variance, NULL));
    printf("CRC %s after %u passes\n", result.crc_ok ? "ok" : "failed", (unsigned)result.passes);

    softbit_mmse_destroy(mmse);
    softbit_chain_destroy(chain);
    return result.passes > 1 && memcmp(decoded, payload, sizeof payload) == 0 ? EXIT_SUCCESS
                                                                              : EXIT_FAILURE;
}
