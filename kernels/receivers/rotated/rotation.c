#include "receivers/rotated/rotation.h"

/* e^(2 pi i part / whole), by the series of e^x at an angle within a quarter turn. */
static softbit_cf32 phasor(size_t part, size_t whole) {
    const size_t quarters = 4 * part / whole;
    const float angle = 1.57079633F * (float)(4 * part % whole) / (float)whole;
    softbit_cf32 sum = {1, 0};
    for (int n = 13; n > 0; n--)
        sum = (softbit_cf32){1 - sum.im * angle / (float)n, sum.re * angle / (float)n};
    for (size_t i = 0; i < quarters % 4; i++)
        sum = (softbit_cf32){-sum.im, sum.re};
    return sum;
}

/* By Newton's method, for n from 1 to 16. */
static float inverse_root(size_t n) {
    float root = 2;
    for (int step = 0; step < 6; step++)
        root = (root + (float)n / root) / 2;
    return 1 / root;
}

softbit_cf32 softbit_rotation_entry(const rotated_shape *shape, size_t b, size_t j) {
    if (shape->rotation == SOFTBIT_ROTATION_NONE)
        return (softbit_cf32){b == j ? 1.F : 0.F, 0};
    const size_t twisted = twist_divisor(shape) > 0, divisor = max_size(twist_divisor(shape), 1);
    const softbit_cf32 unit =
        phasor(j * (twisted + (shape->blocks - b) * divisor), max_size(shape->blocks * divisor, 1));
    const float magnitude = inverse_root(shape->blocks);
    return (softbit_cf32){magnitude * unit.re, magnitude * unit.im};
}

softbit_cf32 softbit_rotation_point(const softbit_backend *backend, const rotated_shape *shape,
                                    size_t label) {
    const uint8_t bits = (uint8_t)(label << (8 - shape->symbol_bits));
    softbit_cf32 point = {0};
    softbit_map_cf32(backend, &point, &bits, 1, &shape->constellation);
    return point;
}
