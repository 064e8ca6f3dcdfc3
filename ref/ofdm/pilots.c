#include "spec/ofdm/pilots.h"

#include <softbit/ref/lte.h>
#include <softbit/ref/ofdm.h>
#include <stdlib.h>

#include "ref/fft/phasor.h"

softbit_status softbit_ref_zadoff_chu(softbit_cf64 *pilots, size_t first, size_t count,
                                      uint32_t length, uint32_t root) {
    if (!pilots)
        return SOFTBIT_ERR_NULL;
    TRY(check_zadoff_chu(length, root));
    for (size_t i = 0; i < count; i++) {
        const double m = (double)((first % length + i) % length);
        pilots[i] = phasor(-fmod(root * m * (m + length % 2), 2.0 * length) / (2.0 * length));
    }
    return SOFTBIT_OK;
}

softbit_status softbit_ref_gold_pilots(softbit_cf64 *pilots, size_t first, size_t count,
                                       uint32_t c_init) {
    if (!pilots)
        return SOFTBIT_ERR_NULL;
    TRY(check_gold_pilots(first, c_init));
    uint8_t *c = calloc(count / 4 + 1, 1);
    if (!c)
        return SOFTBIT_ERR_MEMORY;
    softbit_ref_lte_scramble_from(c, c, 2 * count, c_init, (uint32_t)(2 * first));
    for (size_t m = 0; m < count; m++)
        pilots[m] = (softbit_cf64){(1 - 2.0 * get_bit(c, 2 * m)) / sqrt(2),
                                   (1 - 2.0 * get_bit(c, 2 * m + 1)) / sqrt(2)};
    free(c);
    return SOFTBIT_OK;
}

static bool is_prime(uint32_t n) {
    for (uint32_t divisor = 2; divisor < n; divisor++)
        if (n % divisor == 0)
            return false;
    return true;
}

softbit_status softbit_ref_lte_base_sequence(softbit_cf64 *pilots, size_t subcarriers,
                                             uint32_t group, uint32_t number,
                                             uint32_t cyclic_shift) {
    if (!pilots)
        return SOFTBIT_ERR_NULL;
    TRY(check_base_sequence(subcarriers, group, number, cyclic_shift));
    const int8_t *phases = softbit_base_phases(subcarriers, group);
    if (phases) {
        for (size_t n = 0; n < subcarriers; n++)
            pilots[n] = phasor(phases[n] / 8.0);
    } else {
        uint32_t length = (uint32_t)subcarriers - 1;
        while (!is_prime(length))
            length--;
        const double mean = length * (group + 1) / 31.0;
        const double root = floor(mean + 0.5) + number * pow(-1, floor(2 * mean));
        TRY(softbit_ref_zadoff_chu(pilots, 0, subcarriers, length, (uint32_t)root));
    }
    for (size_t n = 0; n < subcarriers; n++)
        pilots[n] = turned(pilots[n], phasor((double)n * cyclic_shift / 12));
    return SOFTBIT_OK;
}

/* The sum of c[first + i] 2^i, for i below 8. */
static uint32_t gold_byte(uint32_t c_init, uint32_t first) {
    uint8_t c = 0;
    softbit_ref_lte_scramble_from(&c, &c, 8, c_init, first);
    uint32_t sum = 0;
    for (uint32_t i = 0; i < 8; i++)
        sum += get_bit(&c, i) << i;
    return sum;
}

/* The names are those of TS 36.211 5.5.1.3, 5.5.1.4 and 5.5.2.1.1. */
softbit_status softbit_ref_lte_pusch_pilots(softbit_cf64 *pilots, size_t subcarriers, uint32_t slot,
                                            const softbit_lte_pusch_pilot_config *config) {
    softbit_lte_pusch_pilot_config cell;
    TRY(softbit_read_pusch_pilot_config(&cell, config, slot));
    const uint32_t f_ss = (cell.cell_id % 30 + cell.group_assignment) % 30;
    const uint32_t f_gh = cell.group_hopping ? gold_byte(cell.cell_id / 30, 8 * slot) % 30 : 0;
    const uint32_t c_init = cell.cell_id / 30 * 32 + f_ss;
    const uint32_t v = subcarriers >= 72 && cell.sequence_hopping && !cell.group_hopping
                           ? gold_byte(c_init, slot) % 2
                           : 0;
    const uint64_t n_pn = gold_byte(c_init, 8 * cell.slot_symbols * slot);
    return softbit_ref_lte_base_sequence(pilots, subcarriers, (f_gh + f_ss) % 30, v,
                                         (uint32_t)((cell.cyclic_shift + n_pn) % 12));
}
