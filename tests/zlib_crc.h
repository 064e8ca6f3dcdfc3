/* zlib's CRC-32, in which the check values of the standards' tables are given. */
#ifndef SOFTBIT_TESTS_ZLIB_CRC_H
#define SOFTBIT_TESTS_ZLIB_CRC_H

#include <stdint.h>

/* The CRC with one more byte. That of no bytes is 0. */
static inline uint32_t zlib_crc_add(uint32_t crc, uint8_t byte) {
    crc = ~crc ^ byte;
    for (int i = 0; i < 8; i++)
        crc = crc >> 1 ^ (crc & 1) * 0xEDB88320;
    return ~crc;
}

#endif
