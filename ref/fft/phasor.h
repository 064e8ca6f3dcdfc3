/* Points on the unit circle, for the references of the FFT and of what is built on it. */
#ifndef SOFTBIT_REF_FFT_PHASOR_H
#define SOFTBIT_REF_FFT_PHASOR_H

#include <math.h>
#include <softbit/ref/core.h>

/* exp(2 pi j turns) */
static inline softbit_cf64 phasor(double turns) {
    const double angle = 6.283185307179586 * (turns - round(turns));
    return (softbit_cf64){cos(angle), sin(angle)};
}

static inline softbit_cf64 turned(softbit_cf64 x, softbit_cf64 by) {
    return (softbit_cf64){x.re * by.re - x.im * by.im, x.re * by.im + x.im * by.re};
}

#endif
