#include "cli/block_check.h"

#include <softbit/crc.h>

#include "base/common.h"
#include "base/error.h"

static size_t width_of(block_check check) { return other_crc16(check) == CHECK_NONE ? 24 : 16; }

void require_room_for(block_check check, size_t k) {
    if (check != CHECK_NONE && k <= width_of(check))
        fail("--k: found %zu, expected more than the %zu bits of the CRC", k, width_of(check));
}

block_check other_crc16(block_check check) {
    return check == CHECK_CCSDS ? CHECK_LTE16 : check == CHECK_LTE16 ? CHECK_CCSDS : CHECK_NONE;
}

/* Starting from all ones is starting from zero with the first 16 bits inverted. */
static void invert_start(uint8_t *bits, block_check check) {
    if (check == CHECK_CCSDS) {
        bits[0] ^= 0xFF;
        bits[1] ^= 0xFF;
    }
}

uint32_t crc_remainder(const softbit_backend *backend, uint8_t *bits, size_t k, block_check check) {
    const softbit_crc_type type = check == CHECK_CRC24A   ? SOFTBIT_CRC24A
                                  : check == CHECK_CRC24B ? SOFTBIT_CRC24B
                                                          : SOFTBIT_CRC16;
    uint32_t remainder;
    invert_start(bits, check);
    require_ok(softbit_crc_remainder(backend, &remainder, bits, k, type), "the CRC");
    invert_start(bits, check);
    return remainder;
}
