/* The rotation and the constellation, as floats. */
#ifndef SOFTBIT_ROTATED_ROTATION_H
#define SOFTBIT_ROTATED_ROTATION_H

#include "spec/rotated/code.h"

enum { MOST_POINTS = 64 };

static inline softbit_cf32 complex_product(softbit_cf32 a, softbit_cf32 b) {
    return (softbit_cf32){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

/* V_bj, within 1e-6. */
softbit_cf32 softbit_rotation_entry(const rotated_shape *shape, size_t b, size_t j);

/* The symbol of these bits, the first on top. */
softbit_cf32 softbit_rotation_point(const softbit_backend *backend, const rotated_shape *shape,
                                    size_t label);

#endif
