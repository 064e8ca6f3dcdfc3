#include <softbit/ref/coloured_noise.h>
#include <softbit/ref/convolutional.h>
#include <stdlib.h>

#include "spec/coloured_noise/frame.h"

/* `pairs` and `interleaved` are room to work in. */
static softbit_status encode(uint8_t *code, uint8_t *pairs, uint8_t *interleaved,
                             const uint8_t *bits, const softbit_coloured_noise_config *config) {
    const size_t k = config->k;
    const softbit_conv_code constituent = supertrellis_code(0);
    for (size_t i = 0; i < k; i++) {
        if (config->interleaver[i] >= k)
            return SOFTBIT_ERR_PERMUTATION;
        set_bit(interleaved, i, get_bit(bits, config->interleaver[i]));
    }
    memset(code, 0, bytes_for_bits(4 * k));
    for (size_t which = 0; which < 2; which++) {
        TRY(softbit_ref_conv_encode(pairs, which ? interleaved : bits, &constituent, k,
                                    SOFTBIT_TRUNCATED));
        for (size_t i = 0; i < 2 * k; i++) {
            const size_t place = config->modulation == SOFTBIT_QPSK ? i : i % 2 * k + i / 2;
            set_bit(code, 2 * k * which + place, get_bit(pairs, i));
        }
    }
    return SOFTBIT_OK;
}

softbit_status softbit_ref_coloured_noise_encode(uint8_t *codeword, const uint8_t *bits,
                                                 const softbit_coloured_noise_config *config) {
    if (!codeword || !bits)
        return SOFTBIT_ERR_NULL;
    softbit_coloured_noise_config known;
    TRY(softbit_coloured_read_config(&known, config));
    const size_t bytes = bytes_for_bits(known.k);
    uint8_t *room = calloc(3, bytes);
    const softbit_status status =
        room ? encode(codeword, room + bytes, room, bits, &known) : SOFTBIT_ERR_MEMORY;
    free(room);
    return status;
}
