#include "io/numbers/guess.h"

#include <math.h>
#include <stdlib.h>

enum { LEAST_BYTES = 96, LEAST_BITS = 32, BANDS = 16 };

/* The share of these bytes, zeros aside, that are the top of a float between about 1e-7 and 1e7.
 * It is 0 if most are zero. */
static double exponent_share(const uint8_t *bytes, size_t count, size_t first, size_t size) {
    const int reach = size == sizeof(float) || first == sizeof(float) - 1 ? 12 : 2;
    size_t seen = 0, near_one = 0;
    for (size_t i = first; i < count; i += size) {
        const int top = bytes[i] & 0x7F;
        seen += top != 0;
        near_one += top >= 0x40 - reach && top < 0x40 + reach;
    }
    return seen * size * 8 >= count ? (double)near_one / (double)seen : 0;
}

/* Integers of one amplitude may look like exponents too, but then in every position. */
static bool are_floats(const uint8_t *bytes, size_t count, size_t size) {
    size_t top_alone = 0, negative = 0;
    for (size_t i = size - 1; i < count; i += size) {
        top_alone += bytes[i] != 0 && bytes[i - 1] == 0;
        negative += bytes[i] >> 7;
    }
    for (size_t other = 0; other < size - 1 && other < sizeof(float); other++)
        if (exponent_share(bytes, count, other, size) > 0.8)
            return false;
    return exponent_share(bytes, count, size - 1, size) >= 0.97 && negative > 0 &&
           top_alone * size * 4 < count * 3;
}

/* Doubles with short fractions also read as floats between zeros, but all near 2. */
static bool are_doubles(const uint8_t *bytes, size_t count) {
    bool near_two = true;
    for (size_t i = sizeof(double) - 1; i < count; i += sizeof(double))
        near_two &= bytes[i] == 0 || (bytes[i] & 0x7F) == 0x3F || (bytes[i] & 0x7F) == 0x40;
    return are_floats(bytes, count, sizeof(double)) &&
           (near_two || !are_floats(bytes, count, sizeof(float)));
}

static bool has_regular_gaps(const uint8_t *bytes, size_t count) {
    for (size_t i = 0; i + 1 < count; i += sizeof(double))
        if (bytes[i] || bytes[i + 1])
            return false;
    return true;
}

static bool are_small_int16(const uint8_t *bytes, size_t count) {
    size_t extended = 0, informative = 0;
    for (size_t i = 0; i + 1 < count; i += 2) {
        extended += bytes[i + 1] <= 3 || bytes[i + 1] >= 0xFC;
        informative += bytes[i] > 3 && bytes[i] < 0xFC;
    }
    return extended * 2 * 50 >= count * 49 && informative * 8 > count;
}

/* Even and odd bytes come from one distribution, which is not uniform. */
static bool are_bytes(const uint8_t *bytes, size_t count) {
    double shares[2][BANDS] = {{0}};
    bool seen[256] = {0};
    size_t distinct = 0;
    for (size_t i = 0; i < count; i++) {
        shares[i % 2][bytes[i] / (256 / BANDS)] += 2.0 / (double)count;
        distinct += !seen[bytes[i]];
        seen[bytes[i]] = true;
    }
    double apart = 0, uneven = 0;
    for (size_t band = 0; band < BANDS; band++) {
        apart += fabs(shares[0][band] - shares[1][band]);
        uneven += fabs(shares[0][band] - 1.0 / BANDS);
    }
    return distinct >= 16 && uneven > 0.4 && apart < uneven / 2;
}

/* Noisy values run smoothly through their zero. At the other side of the byte's circle, they are
 * absent or piled up by clipping. */
static bool runs_through(const uint8_t *bytes, size_t count, int zero) {
    size_t at = 0, near = 0, opposite = 0;
    for (size_t i = 0; i < count; i++) {
        const int distance = abs((int8_t)(bytes[i] - zero));
        at += distance <= 1;
        near += distance > 1 && distance <= 10;
        opposite += distance > 117 && distance < 127;
    }
    return near * 50 > count && at * 24 > near && at * 2 < near && near > 2 * opposite;
}

bool guess_type(number_type *type, const uint8_t *bytes, size_t count) {
    if (count < LEAST_BYTES)
        return false;
    if (are_doubles(bytes, count))
        *type = TYPE_FLOAT64;
    else if (are_floats(bytes, count, sizeof(float)))
        *type = TYPE_FLOAT32;
    else if (are_small_int16(bytes, count))
        *type = TYPE_INT16;
    else if (are_bytes(bytes, count) && runs_through(bytes, count, 128))
        *type = TYPE_UINT8;
    else if (are_bytes(bytes, count) && runs_through(bytes, count, 0))
        *type = TYPE_INT8;
    else
        return false;
    return true;
}

bool guess_is_certain(number_type type, const uint8_t *bytes, size_t count) {
    return type.kind == NUMBER_FLOAT && !has_regular_gaps(bytes, count);
}

bool look_like_bits(const double *numbers, size_t count) {
    size_t ones = 0;
    for (size_t i = 0; i < count; i++) {
        if (numbers[i] != 0 && numbers[i] != 1)
            return false;
        ones += numbers[i] == 1;
    }
    return count >= LEAST_BITS && ones * 8 >= count && ones * 8 <= count * 7;
}
