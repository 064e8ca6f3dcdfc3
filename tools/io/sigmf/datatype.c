#include "io/sigmf/datatype.h"

#include <string.h>
#include <strings.h>

#include "base/common.h"

bool sigmf_datatype_named(sigmf_datatype *type, const char *text) {
    static const struct {
        const char *name;
        size_t bytes;
    } known[] = {{"cf64", 8}, {"cf32", 4}, {"ci32", 4}, {"cu32", 4},
                 {"ci16", 2}, {"cu16", 2}, {"ci8", 1},  {"cu8", 1}};
    for (size_t i = 0; i < COUNT_OF(known); i++) {
        if (strncasecmp(text, known[i].name, strlen(known[i].name)) != 0)
            continue;
        const char *order = text + strlen(known[i].name);
        *type = (sigmf_datatype){known[i].name[1], known[i].bytes, strcasecmp(order, "_be") == 0};
        return type->big_endian || strcasecmp(order, "_le") == 0 || (type->bytes == 1 && !*order);
    }
    return false;
}

/* The part's bits, at the top of 64. */
static inline uint64_t load(const uint8_t *raw, size_t bytes, bool big_endian) {
    uint64_t bits = 0;
    memcpy(&bits, raw, bytes);
    return big_endian ? __builtin_bswap64(bits) : bits << (64 - 8 * bytes);
}

static inline void convert_integers(float *parts, const uint8_t *raw, size_t count, size_t bytes,
                                    sigmf_datatype type) {
    const uint32_t middle = type.kind == 'u' ? 1U << 31 : 0;
    for (size_t i = 0; i < count; i++) {
        const uint32_t bits = (uint32_t)(load(raw + i * bytes, bytes, type.big_endian) >> 32);
        parts[i] = (float)(int32_t)(bits ^ middle) * 0x1p-31F;
    }
}

void sigmf_convert(float *parts, const uint8_t *raw, size_t count, sigmf_datatype type) {
    if (type.kind == 'f' && type.bytes == sizeof(double)) {
        for (size_t i = 0; i < count; i++) {
            const uint64_t bits = load(raw + i * sizeof(double), sizeof(double), type.big_endian);
            double wide;
            memcpy(&wide, &bits, sizeof wide);
            parts[i] = (float)wide;
        }
    } else if (type.kind == 'f' && type.big_endian) {
        for (size_t i = 0; i < count; i++) {
            const uint32_t bits = (uint32_t)(load(raw + i * sizeof bits, sizeof bits, true) >> 32);
            memcpy(parts + i, &bits, sizeof bits);
        }
    } else if (type.kind == 'f') {
        memcpy(parts, raw, count * sizeof *parts);
    } else if (type.bytes == 1) { /* a constant width makes each load one instruction */
        convert_integers(parts, raw, count, 1, type);
    } else if (type.bytes == 2) {
        convert_integers(parts, raw, count, 2, type);
    } else {
        convert_integers(parts, raw, count, 4, type);
    }
}
