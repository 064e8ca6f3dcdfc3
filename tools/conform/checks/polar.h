/* What the checks of polar codes and of NR's control channels share. */
#ifndef SOFTBIT_CONFORM_CHECKS_POLAR_H
#define SOFTBIT_CONFORM_CHECKS_POLAR_H

#include <math.h>
#include <softbit/polar.h>

#include "conform/check.h"

/* The kernels find the detection figure in single precision. */
static inline void check_polar_result(check_run *run, softbit_polar_result got,
                                      softbit_polar_result want) {
    CHECK(run, got.passed == want.passed);
    CHECK(run, fabsf(got.detection - want.detection) <= 1e-6F * want.detection);
    check_output(run, &got.passed, 1);
}

#endif
