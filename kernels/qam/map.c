#include <string.h>

#include "qam/kernels.h"

/* A label has at most 8 bits, so it lies in one byte or two. */
static unsigned label_at(const uint8_t *bits, size_t symbol, int width) {
    const size_t first = symbol * width, last = first + width - 1;
    const unsigned window = (unsigned)bits[first / 8] << 8 | bits[last / 8];
    return window >> (16 - first % 8 - width) & ((1U << width) - 1);
}

static void map_table_ci16(const softbit_backend *backend, softbit_ci16 *symbols,
                           const uint8_t *bits, size_t count, const alphabet *table) {
    const sample_kernels *kernels = SIMD_PICK(sample_kernels, backend);
    softbit_ci16 points[SOFTBIT_MAX_TABLE_POINTS];
    for (size_t first = 0, total = 1U << table->bits; first < total; first += GROUP) {
        float values[2 * GROUP];
        const size_t length = min_size(GROUP, total - first);
        kernels->read(values, (samples){.cf32 = table->points}, first, length);
        kernels->to_ci16(points + first, values, length);
    }
    for (size_t i = 0; i < count; i++)
        symbols[i] = points[label_at(bits, i, table->bits)];
}

/* How many symbols the kernel can map straight from the caller's bits. */
static size_t direct_symbols(size_t count, int bits) {
    const size_t bytes = count * bits / 8;
    return bytes < MAP_OVERREAD ? 0 : (bytes - MAP_OVERREAD) * 8 / bits / GROUP * GROUP;
}

/* The bits of the GROUP at `first`, with zeros after them. */
typedef struct {
    uint8_t bytes[GROUP * SOFTBIT_MAX_BITS_PER_SYMBOL / 8 + MAP_OVERREAD];
} padded_bits;

static padded_bits pad_bits(const uint8_t *bits, size_t first, size_t length, int width) {
    padded_bits padded = {0};
    memcpy(padded.bytes, bits + first * width / 8, bytes_for_bits(length * width));
    return padded;
}

softbit_status softbit_map_ci16(const softbit_backend *backend, softbit_ci16 *symbols,
                                const uint8_t *bits, size_t count,
                                const softbit_constellation *constellation) {
    if (!backend || !symbols || !bits)
        return SOFTBIT_ERR_NULL;
    alphabet of;
    TRY(softbit_read_alphabet(&of, constellation));
    if (of.modulation == SOFTBIT_TABLE) {
        map_table_ci16(backend, symbols, bits, count, &of);
        return SOFTBIT_OK;
    }
    const map_kernels *kernels = SIMD_PICK(map_kernels, backend);
    const size_t direct = direct_symbols(count, of.bits);
    kernels->to_ci16(symbols, bits, direct, &of);
    for (size_t first = direct; first < count; first += GROUP) {
        const size_t length = min_size(GROUP, count - first);
        const padded_bits padded = pad_bits(bits, first, length, of.bits);
        softbit_ci16 group[GROUP];
        kernels->to_ci16(group, padded.bytes, GROUP, &of);
        memcpy(symbols + first, group, length * sizeof *group);
    }
    return SOFTBIT_OK;
}

softbit_status softbit_map_cf32(const softbit_backend *backend, softbit_cf32 *symbols,
                                const uint8_t *bits, size_t count,
                                const softbit_constellation *constellation) {
    if (!backend || !symbols || !bits)
        return SOFTBIT_ERR_NULL;
    alphabet of;
    TRY(softbit_read_alphabet(&of, constellation));
    if (of.modulation == SOFTBIT_TABLE) {
        for (size_t i = 0; i < count; i++)
            symbols[i] = of.points[label_at(bits, i, of.bits)];
        return SOFTBIT_OK;
    }
    const map_kernels *kernels = SIMD_PICK(map_kernels, backend);
    const size_t direct = direct_symbols(count, of.bits);
    kernels->to_cf32(symbols, bits, direct, &of);
    for (size_t first = direct; first < count; first += GROUP) {
        const size_t length = min_size(GROUP, count - first);
        const padded_bits padded = pad_bits(bits, first, length, of.bits);
        softbit_cf32 group[GROUP];
        kernels->to_cf32(group, padded.bytes, GROUP, &of);
        memcpy(symbols + first, group, length * sizeof *group);
    }
    return SOFTBIT_OK;
}
