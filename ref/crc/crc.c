#include <softbit/ref/crc.h>

#include "core/common.h"

static const struct {
    unsigned width;
    uint32_t generator;
} codes[] = {
    [SOFTBIT_CRC24A] = {24, 0x1864CFB}, [SOFTBIT_CRC24B] = {24, 0x1800063},
    [SOFTBIT_CRC16] = {16, 0x11021},    [SOFTBIT_CRC24C] = {24, 0x1B2B117},
    [SOFTBIT_CRC11] = {11, 0xE21},      [SOFTBIT_CRC6] = {6, 0x61},
};

/* Long division of message(x) x^width by the generator. */
softbit_status softbit_ref_crc(uint32_t *crc, const uint8_t *bits, size_t count,
                               softbit_crc_type type) {
    if (!crc || !bits)
        return SOFTBIT_ERR_NULL;
    if ((size_t)type >= COUNT_OF(codes))
        return SOFTBIT_ERR_RANGE;
    uint32_t remainder = 0;
    for (size_t i = 0; i < count + codes[type].width; i++) {
        remainder = remainder << 1 | (i < count ? get_bit(bits, i) : 0);
        if (remainder >> codes[type].width)
            remainder ^= codes[type].generator;
    }
    *crc = remainder;
    return SOFTBIT_OK;
}

softbit_status softbit_ref_crc_remainder(uint32_t *remainder, const uint8_t *bits, size_t count,
                                         softbit_crc_type type) {
    if ((size_t)type >= COUNT_OF(codes) || count <= codes[type].width)
        return SOFTBIT_ERR_RANGE;
    TRY(softbit_ref_crc(remainder, bits, count - codes[type].width, type));
    for (unsigned i = 0; i < codes[type].width; i++)
        *remainder ^= get_bit(bits, count - 1 - i) << i;
    return SOFTBIT_OK;
}
