#include "io/numbers/type.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "Files are read and written in the CPU's byte order, which must be little-endian"
#endif

enum { PADDED_X87_BYTES = 12, MOST_BYTES = 16, WIDE_BIAS = 16383, WIDE_INFINITY = 0x7FFF };

bool type_is_known(number_type type) {
    const bool wide = type.bytes == 2 || type.bytes == 4 || type.bytes == 8;
    if (type.kind == NUMBER_FLOAT)
        return wide || type.bytes == PADDED_X87_BYTES || type.bytes == MOST_BYTES;
    return type.bytes == 1 || (wide && type.kind != NUMBER_BOOL);
}

bool same_type(number_type a, number_type b) {
    return a.kind == b.kind && a.bytes == b.bytes && a.complex == b.complex &&
           (a.big_endian == b.big_endian || a.bytes == 1);
}

phrase type_name(number_type type) {
    static const char *const kinds[] = {"int", "uint", "float"};
    phrase name = {""};
    if (type.kind == NUMBER_BOOL)
        phrase_add(&name, "bool");
    else if (type.complex && type.kind == NUMBER_FLOAT)
        phrase_add(&name, "complex%d", 16 * type.bytes);
    else
        phrase_add(&name, "%s%s%d", type.complex ? "complex " : "", kinds[type.kind],
                   8 * type.bytes);
    return name;
}

double type_midpoint(number_type type) {
    return type.kind == NUMBER_UNSIGNED ? ldexp(1, 8 * type.bytes - 1) : 0;
}

static double from_half(uint16_t half) {
    const int exponent = half >> 10 & 31, fraction = half & 1023;
    const double magnitude = exponent == 31  ? (fraction ? NAN : INFINITY)
                             : exponent == 0 ? ldexp(fraction, -24)
                                             : ldexp(1024 + fraction, exponent - 25);
    return half >> 15 ? -magnitude : magnitude;
}

/*   byte       0 ......... 7   8  9   10 ... 13   14 15
 *   x87        significand     head   padding
 *   binary128  fraction, without its leading 1    head        The head is the sign and exponent. */
typedef struct {
    uint64_t significand; /* its leading 1 is the top bit */
    int exponent;         /* biased */
    bool negative;
} wide_float;

static wide_float split_wide(const uint8_t *bytes, bool binary128) {
    const uint8_t *head = bytes + (binary128 ? 14 : 8);
    wide_float parts = {.exponent = (head[1] & 0x7F) << 8 | head[0], .negative = head[1] >> 7};
    memcpy(&parts.significand, head - sizeof parts.significand, sizeof parts.significand);
    if (binary128)
        parts.significand = parts.significand >> 1 | (uint64_t)(parts.exponent > 0) << 63;
    return parts;
}

static double from_wide(const uint8_t *bytes, bool binary128) {
    const wide_float parts = split_wide(bytes, binary128);
    const double magnitude =
        parts.exponent == WIDE_INFINITY
            ? (parts.significand << 1 ? NAN : INFINITY)
            : ldexp((double)parts.significand, parts.exponent - WIDE_BIAS - 63);
    return parts.negative ? -magnitude : magnitude;
}

static void load_little_endian(uint8_t *to, const uint8_t *bytes, number_type type) {
    for (size_t i = 0; i < type.bytes; i++)
        to[i] = bytes[type.big_endian ? type.bytes - 1 - i : i];
}

/* In the wrong layout, few numbers have an exponent that a float could have. */
bool find_long_double_layout(number_type *type, const void *stored, size_t count) {
    if (type->bytes < MOST_BYTES)
        return true;
    size_t likely[2] = {0}, unlikely[2] = {0};
    for (size_t i = 0; i < count; i++) {
        uint8_t bytes[MOST_BYTES];
        load_little_endian(bytes, (const uint8_t *)stored + i * MOST_BYTES, *type);
        for (int binary128 = 0; binary128 < 2; binary128++) {
            const wide_float parts = split_wide(bytes, binary128);
            if (parts.significand >> 63 && abs(parts.exponent - WIDE_BIAS) <= 160)
                likely[binary128]++;
            else if (parts.significand && parts.exponent != WIDE_INFINITY)
                unlikely[binary128]++;
        }
    }
    const bool best = likely[1] > likely[0];
    type->binary128 = best;
    return likely[best] > 4 * likely[!best] && likely[best] > unlikely[best];
}

#define CONVERT(stored_type, conversion)                                                           \
    for (size_t i = 0; i < count; i++) {                                                           \
        stored_type value;                                                                         \
        memcpy(&value, bytes + i * sizeof value, sizeof value);                                    \
        numbers[i] = conversion(value);                                                            \
    }                                                                                              \
    return

#define KEY(kind, bytes) ((kind) << 8 | (bytes))

static void from_little_endian(double *numbers, const uint8_t *bytes, size_t count,
                               number_type type) {
    /* clang-format off */
    switch (KEY(type.kind, type.bytes)) {
    case KEY(NUMBER_SIGNED, 1):   CONVERT(int8_t, (double));
    case KEY(NUMBER_SIGNED, 2):   CONVERT(int16_t, (double));
    case KEY(NUMBER_SIGNED, 4):   CONVERT(int32_t, (double));
    case KEY(NUMBER_SIGNED, 8):   CONVERT(int64_t, (double));
    case KEY(NUMBER_BOOL, 1):
    case KEY(NUMBER_UNSIGNED, 1): CONVERT(uint8_t, (double));
    case KEY(NUMBER_UNSIGNED, 2): CONVERT(uint16_t, (double));
    case KEY(NUMBER_UNSIGNED, 4): CONVERT(uint32_t, (double));
    case KEY(NUMBER_UNSIGNED, 8): CONVERT(uint64_t, (double));
    case KEY(NUMBER_FLOAT, 2):    CONVERT(uint16_t, from_half);
    case KEY(NUMBER_FLOAT, 4):    CONVERT(float, (double));
    case KEY(NUMBER_FLOAT, 8):    CONVERT(double, (double));
    default:                      break;
    }
    /* clang-format on */
    for (size_t i = 0; i < count; i++)
        numbers[i] = from_wide(bytes + i * type.bytes, type.binary128);
}

void type_to_doubles(double *numbers, const void *stored, size_t count, number_type type) {
    const uint8_t *bytes = stored;
    if (!type.big_endian) {
        from_little_endian(numbers, bytes, count, type);
        return;
    }
    for (size_t i = 0; i < count; i++, bytes += type.bytes) {
        uint8_t turned[MOST_BYTES] = {0};
        load_little_endian(turned, bytes, type);
        from_little_endian(numbers + i, turned, 1, type);
    }
}
