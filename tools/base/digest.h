/* FNV-1a, by Fowler, Noll and Vo. It shows a change in some bytes, but not a forgery. */
#ifndef SOFTBIT_BASE_DIGEST_H
#define SOFTBIT_BASE_DIGEST_H

#include <stddef.h>
#include <stdint.h>

#define EMPTY_DIGEST UINT64_C(0xCBF29CE484222325)

static inline uint64_t digest_add(uint64_t digest, const void *values, size_t bytes) {
    for (size_t i = 0; i < bytes; i++)
        digest = (digest ^ ((const uint8_t *)values)[i]) * UINT64_C(0x100000001B3);
    return digest;
}

#endif
