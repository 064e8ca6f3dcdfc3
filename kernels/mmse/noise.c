#include "mmse/shared_noise.h"

#include <string.h>

/* Beside this noise, rounding costs under 0.01 dB. */
enum { AMPLE_NOISE = 256 };

/* Where some part has a bit unlike the one below. Above the highest, all are copies of the sign. */
static uint32_t changing_bits(const softbit_ci16 *row, size_t count) {
    uint32_t bits = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t parts;
        memcpy(&parts, row + i, sizeof parts);
        bits |= parts ^ parts << 1;
    }
    return (bits | bits >> 16) & UINT16_MAX;
}

/* How far an antenna's values can be shifted up. */
static int spare_bits(const antenna_rows *rows, size_t antenna) {
    uint32_t bits = 1 | changing_bits(rows->samples + antenna * rows->stride, rows->count);
    for (size_t i = 0; i < rows->transmitters; i++)
        bits |= changing_bits(rows->channels + (i * rows->antennas + antenna) * rows->stride,
                              rows->count);
    return __builtin_clz(bits) - 16;
}

/* The quietest antenna's, unless that is little and would cost the loudest more than 2 bits. */
static uint32_t common_noise(const uint32_t *noise_variances, const antenna_rows *rows) {
    size_t least = SOFTBIT_VARIANCE_INFINITE, most = 0;
    for (size_t a = 0; a < rows->antennas; a++)
        if (noise_variances[a] != SOFTBIT_VARIANCE_INFINITE) {
            least = min_size(least, max_size(noise_variances[a], 1));
            most = max_size(most, noise_variances[a]);
        }
    uint32_t common = (uint32_t)max_size(least, min_size(most / 16, AMPLE_NOISE));
    for (size_t a = 0; a < rows->antennas; a++) {
        const uint64_t own = max_size(noise_variances[a], 1);
        const uint64_t reach = own < common ? own << 2 * spare_bits(rows, a) : own;
        common = reach < common ? (uint32_t)reach : common;
    }
    return common;
}

uint32_t softbit_whitening_gains(antenna_gain *gains, const uint32_t *noise_variances,
                                 const antenna_rows *rows) {
    const uint32_t common = common_noise(noise_variances, rows);
    for (size_t a = 0; a < rows->antennas; a++) {
        uint64_t own = max_size(noise_variances[a], 1), root = 0;
        int16_t shift = 0;
        for (; own < common; own *= 4)
            shift++;
        for (uint32_t bit = 1U << 14; bit > 0 && own != SOFTBIT_VARIANCE_INFINITE; bit >>= 1)
            if ((root + bit) * (root + bit) * own <= (uint64_t)common << 30)
                root += bit;
        gains[a] = (antenna_gain){shift, (int16_t)root};
    }
    return common;
}
