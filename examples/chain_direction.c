/* Finds where an NR transport block came from, and decodes it, with no pilots: the gain, the phase
 * and the noise level are all unknown. */
#include "chain_support.h"

enum { ANTENNAS = 4, TBS = 1000, SYMBOLS = 500 };

int main(void) {
    static softbit_cf32 symbols[SYMBOLS], snapshots[ANTENNAS * SYMBOLS];
    uint8_t payload[TBS / 8], decoded[TBS / 8];
    const softbit_nr_transmission sent = {sizeof sent, SOFTBIT_QAM16, TBS, SYMBOLS,
                                          .code_rate = 0.5F};
    const float angle = 0.6F;
    const softbit_backend *backend;
    softbit_position positions[ANTENNAS];
    softbit_cf32 response[ANTENNAS];
    require(softbit_backend_get(&backend, SOFTBIT_ISA_AUTO));
    require(softbit_array_linear(positions, ANTENNAS, 0.5F));
    require(softbit_array_steer(backend, response, positions, ANTENNAS, angle));
    send_nr(symbols, payload, &sent);
    for (int i = 0; i < ANTENNAS; i++) {
        const softbit_cf32 gain =
            add_product((softbit_cf32){0, 0}, response[i], (softbit_cf32){-3, 4});
        for (int k = 0; k < SYMBOLS; k++)
            snapshots[i * SYMBOLS + k] = add_product(gaussian(16), gain, symbols[k]);
    }

    const softbit_chain_config config = {sizeof config, .standard = SOFTBIT_CHAIN_NR,
                                         .max_tbs = TBS, .max_bits = SYMBOLS * SOFTBIT_QAM16};
    const softbit_doa_receiver_config array = {.size = sizeof array,
                                               .modulation = SOFTBIT_QAM16,
                                               .antennas = ANTENNAS,
                                               .max_snapshots = SYMBOLS,
                                               .positions = positions};
    softbit_chain *chain;
    softbit_doa_receiver *finder;
    softbit_chain_result result;
    softbit_doa_result found;
    require(softbit_chain_create(&chain, &config));
    require(softbit_doa_receiver_create(&finder, &array));
    require(softbit_chain_begin_nr(chain, &sent));
    require(softbit_chain_receive_doa_cf32(chain, finder, decoded, &result, &found, snapshots,
                                           ANTENNAS, NULL, NULL));
    printf("%.3f +- %.3f radians, CRC %s\n", found.angle, sqrtf(found.variance),
           result.crc_ok ? "ok" : "failed");

    softbit_doa_receiver_destroy(finder);
    softbit_chain_destroy(chain);
    const bool right = fabsf(found.angle - angle) < 0.02F && memcmp(decoded, payload, TBS / 8) == 0;
    return right ? EXIT_SUCCESS : EXIT_FAILURE;
}
