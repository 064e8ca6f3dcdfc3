/* Every CRC is computed in a 24-bit register: a shorter one has its generator times x^(24 - width).
 * Whole blocks are folded by carry-less multiplies, and what is left goes through small tables. */
#include <softbit/crc.h>

#include "core/common.h"
#include "crc/crc_kernels.h"

enum { REGISTER_BITS = 24 };

#if defined(SOFTBIT_COMPACT) || defined(__OPTIMIZE_SIZE__)
enum { NIBBLES = 1 };
#define UNLESS_COMPACT(...)
#else
enum { NIBBLES = REGISTER_BITS / 4 };
#define UNLESS_COMPACT(...) __VA_ARGS__
#endif

typedef struct {
    unsigned width;
    crc_powers powers;
    uint32_t nibbles[NIBBLES][16]; /* [j][n] is n(x) x^(24 + 4 j), modulo the generator */
} crc_tables;

#define SUMS_OF_TWO(base, a, b) (base), (base) ^ (a), (base) ^ (b), (base) ^ (a) ^ (b)
#define SUMS_OF(a, b, c, d)                                                                        \
    {                                                                                              \
        SUMS_OF_TWO(0, a, b), SUMS_OF_TWO(c, a, b), SUMS_OF_TWO(d, a, b),                          \
            SUMS_OF_TWO((c) ^ (d), a, b)                                                           \
    }

static const crc_tables tables[] = {
    [SOFTBIT_CRC24A] = {24,
                        {0x36EB3D, 0x6243DA, 0xB22B31, 0x7DB43E, 0xB937A7},
                        {SUMS_OF(0x864CFB, 0x8AD50D, 0x93E6E1, 0xA18139),
                         UNLESS_COMPACT(SUMS_OF(0xC54E89, 0x0CD1E9, 0x19A3D2, 0x3347A4),
                                        SUMS_OF(0x668F48, 0xCD1E90, 0x1C71DB, 0x38E3B6),
                                        SUMS_OF(0x71C76C, 0xE38ED8, 0x41514B, 0x82A296),
                                        SUMS_OF(0x8309D7, 0x805F55, 0x86F251, 0x8BA859),
                                        SUMS_OF(0x911C49, 0xA47469, 0xCEA429, 0x1B04A9))}},
    [SOFTBIT_CRC24B] = {24,
                        {0x040420, 0x942421, 0x001104, 0x662840, 0x81770B},
                        {SUMS_OF(0x800063, 0x8000A5, 0x800129, 0x800231),
                         UNLESS_COMPACT(SUMS_OF(0x800401, 0x800861, 0x8010A1, 0x802121),
                                        SUMS_OF(0x804221, 0x808421, 0x810821, 0x821021),
                                        SUMS_OF(0x842021, 0x884021, 0x908021, 0xA10021),
                                        SUMS_OF(0xC20021, 0x040021, 0x080042, 0x100084),
                                        SUMS_OF(0x200108, 0x400210, 0x800420, 0x800823))}},
    [SOFTBIT_CRC16] = {16,
                       {0x45A000, 0x7B6100, 0x6DD800, 0x7BDC00, 0x75A600},
                       {SUMS_OF(0x102100, 0x204200, 0x408400, 0x810800),
                        UNLESS_COMPACT(SUMS_OF(0x123100, 0x246200, 0x48C400, 0x918800),
                                       SUMS_OF(0x333100, 0x666200, 0xCCC400, 0x89A900),
                                       SUMS_OF(0x037300, 0x06E600, 0x0DCC00, 0x1B9800),
                                       SUMS_OF(0x373000, 0x6E6000, 0xDCC000, 0xA9A100),
                                       SUMS_OF(0x436300, 0x86C600, 0x1DAD00, 0x3B5A00))}},
    [SOFTBIT_CRC24C] = {24,
                        {0x62A59E, 0x60CBC0, 0x1AE221, 0x84609E, 0x23883B},
                        {SUMS_OF(0xB2B117, 0xD7D339, 0x1D1765, 0x3A2ECA),
                         UNLESS_COMPACT(SUMS_OF(0x745D94, 0xE8BB28, 0x63C747, 0xC78E8E),
                                        SUMS_OF(0x3DAC0B, 0x7B5816, 0xF6B02C, 0x5FD14F),
                                        SUMS_OF(0xBFA29E, 0xCDF42B, 0x295941, 0x52B282),
                                        SUMS_OF(0xA56504, 0xF87B1F, 0x424729, 0x848E52),
                                        SUMS_OF(0xBBADB3, 0xC5EA71, 0x3965F5, 0x72CBEA))}},
    [SOFTBIT_CRC11] = {11,
                       {0x332000, 0xCD0000, 0x3E2000, 0x390000, 0x6DA000},
                       {SUMS_OF(0xC42000, 0x4C6000, 0x98C000, 0xF5A000),
                        UNLESS_COMPACT(SUMS_OF(0x2F6000, 0x5EC000, 0xBD8000, 0xBF2000),
                                       SUMS_OF(0xBA6000, 0xB0E000, 0xA5E000, 0x8FE000),
                                       SUMS_OF(0xDBE000, 0x73E000, 0xE7C000, 0x0BA000),
                                       SUMS_OF(0x174000, 0x2E8000, 0x5D0000, 0xBA0000),
                                       SUMS_OF(0xB02000, 0xA46000, 0x8CE000, 0xDDE000))}},
    [SOFTBIT_CRC6] = {6,
                      {0xAC0000, 0xDC0000, 0x3C0000, 0x140000, 0x280000},
                      {SUMS_OF(0x840000, 0x8C0000, 0x9C0000, 0xBC0000),
                       UNLESS_COMPACT(SUMS_OF(0xFC0000, 0x7C0000, 0xF80000, 0x740000),
                                      SUMS_OF(0xE80000, 0x540000, 0xA80000, 0xD40000),
                                      SUMS_OF(0x2C0000, 0x580000, 0xB00000, 0xE40000),
                                      SUMS_OF(0x4C0000, 0x980000, 0xB40000, 0xEC0000),
                                      SUMS_OF(0x5C0000, 0xB80000, 0xF40000, 0x6C0000))}},
};

/* The register after 1 to 24 more bits. */
static inline uint32_t take_bits(const crc_tables *of, uint32_t crc, uint32_t bits,
                                 unsigned count) {
    crc ^= bits << (REGISTER_BITS - count);
    do {
        const unsigned taken = NIBBLES > 1 ? count : (unsigned)min_size(count, 4);
        const uint32_t leaving = crc >> (REGISTER_BITS - taken);
        crc = crc << taken & 0xFFFFFF;
#pragma GCC unroll 6
        for (unsigned j = 0; j < NIBBLES; j++)
            crc ^= of->nibbles[j][leaving >> 4 * j & 15];
        count -= taken;
    } while (count > 0);
    return crc;
}

static inline uint32_t take_bytes(const crc_tables *of, uint32_t crc, const uint8_t *bytes,
                                  size_t count) {
    for (; count >= 3; count -= 3, bytes += 3)
        crc = take_bits(of, crc, (uint32_t)bytes[0] << 16 | (uint32_t)bytes[1] << 8 | bytes[2], 24);
    if (count == 2)
        return take_bits(of, crc, (uint32_t)bytes[0] << 8 | bytes[1], 16);
    return count == 1 ? take_bits(of, crc, bytes[0], 8) : crc;
}

softbit_status softbit_crc(const softbit_backend *backend, uint32_t *crc, const uint8_t *bits,
                           size_t count, softbit_crc_type type) {
    if (!backend || !crc || !bits)
        return SOFTBIT_ERR_NULL;
    if ((size_t)type >= COUNT_OF(tables))
        return SOFTBIT_ERR_RANGE;
    const crc_tables *of = &tables[type];
    const crc_kernels *kernels = SIMD_PICK(crc_kernels, backend);
    const size_t bytes = count / 8, blocks = kernels->fold ? bytes / CRC_BLOCK_BYTES : 0;
    const size_t done = blocks * CRC_BLOCK_BYTES;
    const unsigned last_bits = count % 8;

    uint32_t sum = 0;
    if (blocks > 0) {
        uint8_t folded[CRC_BLOCK_BYTES];
        kernels->fold(folded, bits, blocks, &of->powers);
        sum = take_bytes(of, 0, folded + CRC_BLOCK_BYTES - CRC_FOLDED_BYTES, CRC_FOLDED_BYTES);
    }
    sum = take_bytes(of, sum, bits + done, bytes - done);
    if (last_bits > 0)
        sum = take_bits(of, sum, (uint32_t)bits[bytes] >> (8 - last_bits), last_bits);
    *crc = sum >> (REGISTER_BITS - of->width);
    return SOFTBIT_OK;
}

softbit_status softbit_crc_remainder(const softbit_backend *backend, uint32_t *remainder,
                                     const uint8_t *bits, size_t count, softbit_crc_type type) {
    if ((size_t)type >= COUNT_OF(tables) || count <= tables[type].width)
        return SOFTBIT_ERR_RANGE;
    const unsigned width = tables[type].width;
    TRY(softbit_crc(backend, remainder, bits, count - width, type));
    uint32_t last_bits = 0;
    for (size_t byte = (count - width) / 8; byte < bytes_for_bits(count); byte++)
        last_bits = last_bits << 8 | bits[byte];
    *remainder ^= last_bits >> -count % 8 & ((1U << width) - 1);
    return SOFTBIT_OK;
}
