/* Complex arithmetic in double precision, on the library's types. */
#ifndef SOFTBIT_LINKS_COMPLEX_NUMBERS_H
#define SOFTBIT_LINKS_COMPLEX_NUMBERS_H

#include <math.h>
#include <softbit/ref/core.h>

#define DEGREE (3.14159265358979323846 / 180)

static inline softbit_cf64 c_wide(softbit_cf32 x) { return (softbit_cf64){x.re, x.im}; }
static inline softbit_cf32 c_narrow(softbit_cf64 x) {
    return (softbit_cf32){(float)x.re, (float)x.im};
}
static inline softbit_cf64 c_polar(double magnitude, double phase) {
    return (softbit_cf64){magnitude * cos(phase), magnitude * sin(phase)};
}

static inline softbit_cf64 c_conj(softbit_cf64 x) { return (softbit_cf64){x.re, -x.im}; }
static inline double c_power(softbit_cf64 x) { return x.re * x.re + x.im * x.im; }
static inline softbit_cf64 c_scale(softbit_cf64 x, double factor) {
    return (softbit_cf64){x.re * factor, x.im * factor};
}
static inline softbit_cf64 c_add(softbit_cf64 a, softbit_cf64 b) {
    return (softbit_cf64){a.re + b.re, a.im + b.im};
}
static inline softbit_cf64 c_sub(softbit_cf64 a, softbit_cf64 b) {
    return (softbit_cf64){a.re - b.re, a.im - b.im};
}
static inline softbit_cf64 c_mul(softbit_cf64 a, softbit_cf64 b) {
    return (softbit_cf64){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}

/* Of an array. */
static inline double c_energy(const softbit_cf32 *samples, size_t count) {
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += c_power(c_wide(samples[i]));
    return sum;
}

/* `to` may be `from`. */
static inline void c_mul_all(softbit_cf32 *to, const softbit_cf32 *from, size_t count,
                             softbit_cf64 factor) {
    for (size_t i = 0; i < count; i++)
        to[i] = c_narrow(c_mul(c_wide(from[i]), factor));
}

#endif
