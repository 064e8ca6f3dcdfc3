#include "io/numbers/type.h"

#include <math.h>
#include <string.h>

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "Files are read and written in the CPU's byte order, which must be little-endian"
#endif

bool type_is_known(number_type type) {
    const bool wide = type.bytes == 2 || type.bytes == 4 || type.bytes == 8;
    if (type.kind == NUMBER_FLOAT)
        return wide || type.bytes == sizeof(long double);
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
    default:                      CONVERT(long double, (double));
    }
    /* clang-format on */
}

void type_to_doubles(double *numbers, const void *stored, size_t count, number_type type) {
    const uint8_t *bytes = stored;
    if (!type.big_endian) {
        from_little_endian(numbers, bytes, count, type);
        return;
    }
    for (size_t i = 0; i < count; i++, bytes += type.bytes) {
        uint8_t turned[sizeof(long double)] = {0};
        for (size_t j = 0; j < type.bytes; j++)
            turned[j] = bytes[type.bytes - 1 - j];
        from_little_endian(numbers + i, turned, 1, type);
    }
}
