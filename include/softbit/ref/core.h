/**
 * What the references share. They follow the kernels' interface, but they allocate what they
 * need, their LLRs are doubles in nats, and their samples have no Q format.
 */
#ifndef SOFTBIT_REF_CORE_H
#define SOFTBIT_REF_CORE_H

#include <softbit/core.h>

/** A complex sample, laid out as C's `double complex` and NumPy's `complex128`. */
typedef struct softbit_cf64 {
    double re, im;
} softbit_cf64;

#endif
