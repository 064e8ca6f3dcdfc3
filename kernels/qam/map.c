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

static void map_table_cf32(softbit_cf32 *symbols, const uint8_t *bits, size_t count,
                           const alphabet *table) {
    for (size_t i = 0; i < count; i++)
        symbols[i] = table->points[label_at(bits, i, table->bits)];
}

/* How many symbols the kernel can map straight from the caller's bits. */
static size_t direct_symbols(size_t count, int bits) {
    const size_t bytes = count * bits / 8;
    return bytes < MAP_OVERREAD ? 0 : (bytes - MAP_OVERREAD) * 8 / bits / GROUP * GROUP;
}

/* `symbols` are softbit_ci16 if `fixed`, and otherwise softbit_cf32. */
static softbit_status map(const softbit_backend *backend, void *symbols, bool fixed,
                          const uint8_t *bits, size_t count,
                          const softbit_constellation *constellation) {
    if (!backend || !symbols || !bits)
        return SOFTBIT_ERR_NULL;
    alphabet of;
    TRY(softbit_read_alphabet(&of, constellation));
    if (fixed)
        TRY(check_points(constellation, LARGEST_Q12_POINT));
    if (of.modulation == SOFTBIT_TABLE) {
        if (fixed)
            map_table_ci16(backend, symbols, bits, count, &of);
        else
            map_table_cf32(symbols, bits, count, &of);
        return SOFTBIT_OK;
    }
    const map_kernel kernel = *SIMD_PICK(map_kernel, backend);
    const size_t size = fixed ? sizeof(softbit_ci16) : sizeof(softbit_cf32);
    const size_t direct = direct_symbols(count, of.bits);
    kernel(symbols, fixed, bits, direct, &of);
    for (size_t first = direct; first < count; first += GROUP) {
        const size_t length = min_size(GROUP, count - first);
        uint8_t padded[GROUP * SOFTBIT_MAX_BITS_PER_SYMBOL / 8 + MAP_OVERREAD] = {0};
        memcpy(padded, bits + first * of.bits / 8, bytes_for_bits(length * of.bits));
        softbit_cf32 group[GROUP]; /* room for either format */
        kernel(group, fixed, padded, GROUP, &of);
        memcpy((char *)symbols + first * size, group, length * size);
    }
    return SOFTBIT_OK;
}

softbit_status softbit_map_ci16(const softbit_backend *backend, softbit_ci16 *symbols,
                                const uint8_t *bits, size_t count,
                                const softbit_constellation *constellation) {
    return map(backend, symbols, true, bits, count, constellation);
}

softbit_status softbit_map_cf32(const softbit_backend *backend, softbit_cf32 *symbols,
                                const uint8_t *bits, size_t count,
                                const softbit_constellation *constellation) {
    return map(backend, symbols, false, bits, count, constellation);
}
