/* Codes from a user's frozen set. */
#include <string.h>

#include "core/common.h"
#include "core/config.h"
#include "spec/polar/layout.h"

softbit_status softbit_polar_frozen_set(uint8_t *frozen, size_t length, size_t k) {
    if (!frozen)
        return SOFTBIT_ERR_NULL;
    if (!is_polar_length(length))
        return SOFTBIT_ERR_POLAR_LENGTH;
    if (k == 0 || k > length)
        return SOFTBIT_ERR_POLAR_PAYLOAD;
    memset(frozen, 0xFF, length / 8);
    for (size_t rank = SOFTBIT_POLAR_MAX_LENGTH - 1; k > 0; rank--)
        if (softbit_polar_sequence[rank] < length) {
            set_bit(frozen, softbit_polar_sequence[rank], 0);
            k--;
        }
    return SOFTBIT_OK;
}

static size_t ones_in_byte(unsigned x) {
    x -= x >> 1 & 0x55;
    x = (x & 0x33) + (x >> 2 & 0x33);
    return (x + (x >> 4)) & 0xF;
}

softbit_status softbit_polar_read_code(softbit_polar_code *known, size_t *payload_bits,
                                       const softbit_polar_code *given) {
    if (!given)
        return SOFTBIT_ERR_NULL;
    TRY(READ_CONFIG(*known, given));
    if (!known->frozen)
        return SOFTBIT_ERR_NULL;
    if (!is_polar_length(known->length))
        return SOFTBIT_ERR_POLAR_LENGTH;
    const size_t crc = known->crc_bits;
    if (known->reserved || (crc != 0 && crc != 6 && crc != 11 && crc != 16 && crc != 24))
        return SOFTBIT_ERR_RANGE;
    size_t k = known->length;
    for (size_t i = 0; i < known->length / 8; i++)
        k -= ones_in_byte(known->frozen[i]);
    if (k <= crc)
        return SOFTBIT_ERR_POLAR_PAYLOAD;
    *payload_bits = k - crc;
    return SOFTBIT_OK;
}

softbit_status softbit_polar_payload_bits(size_t *bits, const softbit_polar_code *code) {
    softbit_polar_code known;
    return bits ? softbit_polar_read_code(&known, bits, code) : SOFTBIT_ERR_NULL;
}

void softbit_polar_plain_layout(polar_layout *layout, const softbit_polar_code *known) {
    polar_layout_start(layout, max_size(known->length, POLAR_LEAST_LENGTH), known->length,
                       known->crc_bits);
    layout->punctured = layout->length - known->length;
    for (size_t i = 0; i < known->length; i += 8) {
        const size_t at = layout->punctured + i;
        layout->data.words[at / POLAR_WORD] |= (known->frozen[i / 8] ^ 0xFFU)
                                               << (POLAR_WORD - 8 - at % POLAR_WORD);
    }
    layout->payload_bits = polar_list_positions(layout->positions, layout) - known->crc_bits;
}

softbit_status softbit_polar_read_options(softbit_polar_options *known,
                                          const softbit_polar_options *given, size_t most) {
    TRY(READ_CONFIG(*known, given));
    if (known->list == 0)
        known->list = (uint32_t)min_size(POLAR_USUAL_LIST, most);
    if (known->list <= most)
        return SOFTBIT_OK;
    return known->list > SOFTBIT_POLAR_MAX_LIST ? SOFTBIT_ERR_LIST_SIZE : SOFTBIT_ERR_TOO_LARGE;
}
