/* Two kernels of your own, for softbit to check and to time beside its own:
 *
 *     cc -O2 -shared -fPIC $(pkg-config --cflags softbit) own_kernels.c -o own_kernels.so
 *     softbit conform --library own_kernels.so
 *     softbit bench --library own_kernels.so
 *
 * Each has the name of the function that it stands in for, so softbit's headers check its
 * signature. Nothing needs to be linked or registered. */
#include <softbit/crc.h>
#include <softbit/llr.h>

softbit_status softbit_llr_from_int8(const softbit_backend *backend, softbit_llr *llr,
                                     const int8_t *narrow, size_t count) {
    (void)backend;
    for (size_t i = 0; i < count; i++)
        llr[i] = (softbit_llr)narrow[i];
    return SOFTBIT_OK;
}

/* A shift register, as hardware would have it. */
softbit_status softbit_crc(const softbit_backend *backend, uint32_t *crc, const uint8_t *bits,
                           size_t count, softbit_crc_type type) {
    static const struct {
        uint32_t generator, width;
    } codes[] = {
        [SOFTBIT_CRC24A] = {0x1864CFB, 24}, [SOFTBIT_CRC24B] = {0x1800063, 24},
        [SOFTBIT_CRC24C] = {0x1B2B117, 24}, [SOFTBIT_CRC16] = {0x11021, 16},
        [SOFTBIT_CRC11] = {0xE21, 11},      [SOFTBIT_CRC6] = {0x61, 6},
    };
    (void)backend;
    if ((size_t)type >= sizeof codes / sizeof *codes)
        return SOFTBIT_ERR_RANGE;
    const uint32_t generator = codes[type].generator, width = codes[type].width;
    uint32_t state = 0;
    for (size_t i = 0; i < count; i++) {
        const uint32_t bit = bits[i / 8] >> (7 - i % 8) & 1;
        state = state << 1 ^ bit << width;
        state ^= state >> width ? generator : 0;
    }
    *crc = state;
    return SOFTBIT_OK;
}
