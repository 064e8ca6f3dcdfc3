#include "cli/ccsds.h"

sync_marker ccsds_marker(softbit_turbo_standard rate) {
    static const sync_marker half = {{0x03, 0x47, 0x76, 0xC7, 0x27, 0x28, 0x95, 0xB0}, 64};
    static const sync_marker third = {
        {0x25, 0xD5, 0xC0, 0xCE, 0x89, 0x90, 0xF6, 0xC9, 0x46, 0x1B, 0xF7, 0x9C}, 96};
    sync_marker marker =
        rate == SOFTBIT_TURBO_CCSDS_1_2 || rate == SOFTBIT_TURBO_CCSDS_1_4 ? half : third;
    if (rate == SOFTBIT_TURBO_CCSDS_1_4 || rate == SOFTBIT_TURBO_CCSDS_1_6) {
        for (size_t i = 0; i < marker.length / 8; i++)
            marker.bytes[marker.length / 8 + i] = (uint8_t)~marker.bytes[i];
        marker.length *= 2;
    }
    return marker;
}

const choice randomiser_choices[] = {{"short", RANDOMISER_SHORT}, {"long", RANDOMISER_LONG}, {0}};

void ccsds_randomiser(uint8_t *sequence, size_t count, randomiser_kind kind) {
    static const uint32_t long_start = 0x1C71B9; /* its first 24 bits */
    for (size_t n = 0; n < count; n++)
        if (kind == RANDOMISER_LONG)
            sequence[n] = n < 17 ? long_start >> (23 - n) & 1 : sequence[n - 3] ^ sequence[n - 17];
        else
            sequence[n] =
                n < 8 ? 1 : sequence[n - 1] ^ sequence[n - 3] ^ sequence[n - 5] ^ sequence[n - 8];
}
