#include "spec/ofdm/pilots.h"

#include "fft/shared_chirp.h"
#include "ofdm/kernels.h"

enum { PILOT_FRACTION_BITS = 12 };

/* From m = `first` on. Its phases are whole multiples of a turn / (2 length). */
static chirp zadoff_chu(uint32_t first, uint32_t length, uint32_t root) {
    const uint64_t m = first, odd = length % 2, whole = 2 * length;
    return (chirp){-turns((uint32_t)(root * m * (m + odd) % whole), 2 * length),
                   -turns((uint32_t)(root * (2 * m + 1 + odd) % whole), 2 * length),
                   -turns(root, length)};
}

softbit_status softbit_zadoff_chu(const softbit_backend *backend, softbit_ci16 *pilots,
                                  size_t first, size_t count, uint32_t length, uint32_t root) {
    if (!backend || !pilots)
        return SOFTBIT_ERR_NULL;
    TRY(check_zadoff_chu(length, root));
    softbit_write_chirp(backend, pilots, min_size(count, length),
                        zadoff_chu((uint32_t)(first % length), length, root), PILOT_FRACTION_BITS);
    for (size_t i = length; i < count; i += length)
        memcpy(pilots + i, pilots, min_size(count - i, length) * sizeof *pilots);
    return SOFTBIT_OK;
}

softbit_status softbit_gold_pilots(const softbit_backend *backend, softbit_ci16 *pilots,
                                   size_t first, size_t count, uint32_t c_init) {
    if (!backend || !pilots)
        return SOFTBIT_ERR_NULL;
    TRY(check_gold_pilots(first, c_init));
    const gold sequence = softbit_gold_from(c_init, 2 * (uint32_t)first);
    SIMD_PICK(pilot_kernels, backend)->gold_qpsk(pilots, count, sequence);
    return SOFTBIT_OK;
}

/* For an even number above 4. */
static uint32_t prime_below(uint32_t even) {
    uint32_t prime = even - 1;
    for (uint32_t divisor = 3; divisor * divisor <= prime; divisor += 2)
        if (prime % divisor == 0) {
            prime -= 2;
            divisor = 1;
        }
    return prime;
}

softbit_status softbit_lte_base_sequence(const softbit_backend *backend, softbit_ci16 *pilots,
                                         size_t subcarriers, uint32_t group, uint32_t number,
                                         uint32_t cyclic_shift) {
    if (!backend || !pilots)
        return SOFTBIT_ERR_NULL;
    TRY(check_base_sequence(subcarriers, group, number, cyclic_shift));
    const int8_t *phases = softbit_base_phases(subcarriers, group);
    if (phases) { /* every phase is a multiple of 1/24 turn */
        softbit_ci16 circle[24];
        softbit_write_chirp(backend, circle, 24, (chirp){.step = turns(1, 24)},
                            PILOT_FRACTION_BITS);
        for (size_t n = 0; n < subcarriers; n++)
            pilots[n] = circle[((size_t)(24 + 3 * phases[n]) + 2 * n * cyclic_shift) % 24];
        return SOFTBIT_OK;
    }
    const uint32_t length = prime_below((uint32_t)subcarriers);
    const uint32_t halves = 2 * length * (group + 1) / 31, nearest = (halves + 1) / 2;
    chirp wave = zadoff_chu(0, length, halves % 2 ? nearest - number : nearest + number);
    wave.step += turns(cyclic_shift, 12);
    softbit_write_chirp(backend, pilots, subcarriers, wave, PILOT_FRACTION_BITS);
    return SOFTBIT_OK;
}

/* `count` bits of the Gold sequence as a number, the first bit lowest. */
static uint32_t gold_number(uint32_t c_init, uint32_t first_bit, unsigned count) {
    gold sequence = softbit_gold_from(c_init, first_bit);
    const uint64_t word = gold_next_word(&sequence);
    uint32_t number = 0;
    for (unsigned i = 0; i < count; i++)
        number |= (uint32_t)(word >> (GOLD_WORD_BITS - 1 - i) & 1) << i;
    return number;
}

softbit_status softbit_lte_pusch_pilots(const softbit_backend *backend, softbit_ci16 *pilots,
                                        size_t subcarriers, uint32_t slot,
                                        const softbit_lte_pusch_pilot_config *config) {
    softbit_lte_pusch_pilot_config cell;
    TRY(softbit_read_pusch_pilot_config(&cell, config, slot));
    const uint32_t pattern = cell.cell_id / BASE_GROUPS;
    const uint32_t offset = (cell.cell_id + cell.group_assignment) % BASE_GROUPS;
    const uint32_t c_init = 32 * pattern + offset;
    const uint32_t hop = cell.group_hopping ? gold_number(pattern, 8 * slot, 8) : 0;
    const bool number_hops =
        cell.sequence_hopping && !cell.group_hopping && subcarriers >= LEAST_HOPPING_SUBCARRIERS;
    const uint32_t shift = gold_number(c_init, 8U * cell.slot_symbols * slot, 8);
    return softbit_lte_base_sequence(backend, pilots, subcarriers, (hop + offset) % BASE_GROUPS,
                                     number_hops ? gold_number(c_init, slot, 1) : 0,
                                     (cell.cyclic_shift % 12 + shift) % 12);
}
