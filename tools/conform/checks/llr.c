#include <math.h>
#include <softbit/llr.h>
#include <softbit/ref/llr.h>

#include "conform/check.h"

enum { LONGEST = 100 };

static void int8_conforms(check_run *run) {
    for (size_t n = 0; n <= LONGEST; n++) {
        softbit_llr *llr = CHECK_BUFFER(run, softbit_llr, n);
        int8_t *narrow = CHECK_BUFFER(run, int8_t, n);

        rng_extremes(&run->random, llr, n);
        CHECK_OK(run, softbit_llr_to_int8(run->backend, narrow, llr, n));
        for (size_t i = 0; i < n; i++)
            check_error(run, narrow[i] - fmax(-INT8_MAX, fmin(INT8_MAX, llr[i])));

        rng_bytes(&run->random, narrow, n);
        CHECK_OK(run, softbit_llr_from_int8(run->backend, llr, narrow, n));
        for (size_t i = 0; i < n; i++)
            check_error(run, llr[i] - narrow[i]);
        check_end_case(run);
    }
}

static void float_conforms(check_run *run) {
    static const float gains[] = {1, 0.5F, 0.37F, 3, 1e36F}; /* 0.5 makes ties, 1e36 infinities */
    for (size_t n = 0; n <= LONGEST; n++) {
        softbit_llr *llr = CHECK_BUFFER(run, softbit_llr, n);
        softbit_llr *want = CHECK_BUFFER(run, softbit_llr, n);
        float *nats = CHECK_BUFFER(run, float, n);
        double *exact = CHECK_BUFFER(run, double, n);

        rng_extremes(&run->random, llr, n);
        CHECK_OK(run, softbit_llr_to_float(run->backend, nats, llr, n));
        CHECK_OK(run, softbit_ref_llr_to_nats(exact, llr, n));
        for (size_t i = 0; i < n; i++) {
            check_error(run, nats[i] - exact[i]);
            exact[i] = nats[i] *= gains[rng_below(&run->random, 5)];
        }

        CHECK_OK(run, softbit_llr_from_float(run->backend, llr, nats, n));
        CHECK_OK(run, softbit_ref_llr_from_nats(want, exact, n));
        for (size_t i = 0; i < n; i++)
            check_error(run, llr[i] - want[i]);

        if (n > 0) {
            nats[rng_below(&run->random, (uint32_t)n)] = NAN;
            CHECK(run, softbit_llr_from_float(run->backend, llr, nats, n) == SOFTBIT_ERR_NAN);
        }
        check_end_case(run);
    }
}

const check llr_checks[] = {
    {"llr-int8", 0, int8_conforms},
    {"llr-float", 0, float_conforms},
    {0},
};
