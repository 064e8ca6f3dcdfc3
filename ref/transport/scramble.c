/* TS 36.211 7.2, which is also TS 38.211 5.2.1. */
#include <softbit/ref/lte.h>

#include "spec/transport/arguments.h"

/* Bit i of each register is x[n + i]. */
typedef struct {
    uint32_t x1, x2;
} registers;

static unsigned next_bit(registers *state) {
    const uint32_t x1 = state->x1, x2 = state->x2;
    state->x1 = x1 >> 1 | ((x1 >> 3 ^ x1) & 1) << 30;
    state->x2 = x2 >> 1 | ((x2 >> 3 ^ x2 >> 2 ^ x2 >> 1 ^ x2) & 1) << 30;
    return (x1 ^ x2) & 1;
}

static registers start(uint32_t c_init, uint32_t offset) {
    registers state = {1, c_init};
    for (uint64_t n = 0; n < 1600 + (uint64_t)offset; n++)
        next_bit(&state);
    return state;
}

softbit_status softbit_ref_lte_scramble_from(uint8_t *scrambled, const uint8_t *bits, size_t count,
                                             uint32_t c_init, uint32_t offset) {
    if (!scrambled || !bits)
        return SOFTBIT_ERR_NULL;
    TRY(check_c_init(c_init));
    registers state = start(c_init, offset);
    for (size_t i = 0; i < round_up(count, 8); i++)
        set_bit(scrambled, i, i < count ? get_bit(bits, i) ^ next_bit(&state) : 0);
    return SOFTBIT_OK;
}

softbit_status softbit_ref_lte_descramble_from(double *llr, const double *scrambled, size_t count,
                                               uint32_t c_init, uint32_t offset) {
    if (!llr || !scrambled)
        return SOFTBIT_ERR_NULL;
    TRY(check_c_init(c_init));
    registers state = start(c_init, offset);
    for (size_t i = 0; i < count; i++)
        llr[i] = next_bit(&state) ? -scrambled[i] : scrambled[i];
    return SOFTBIT_OK;
}

softbit_status softbit_ref_lte_scramble(uint8_t *scrambled, const uint8_t *bits, size_t count,
                                        uint32_t c_init) {
    return softbit_ref_lte_scramble_from(scrambled, bits, count, c_init, 0);
}

softbit_status softbit_ref_lte_descramble(double *llr, const double *scrambled, size_t count,
                                          uint32_t c_init) {
    return softbit_ref_lte_descramble_from(llr, scrambled, count, c_init, 0);
}
