#include <float.h>
#include <math.h>
#include <softbit/llr.h>
#include <softbit/ref/llr.h>

#include "base/common.h"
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

/* Up to three populations, up to 20 octaves apart, with known bits and placeholders among them. */
static void draw_populations(check_run *run, float *values, size_t n) {
    static const float marks[] = {0, 2.2e-16F, 1e-40F, 1e30F, -FLT_MAX, INFINITY};
    rng *random = &run->random;
    const int top =
        rng_below(random, 2) ? (int)rng_below(random, 12) - 3 : (int)rng_below(random, 250) - 125;
    const int octaves[] = {top, top - (int)rng_below(random, 20), top - (int)rng_below(random, 20)};
    const uint32_t strong = rng_below(random, 110), marked = rng_below(random, 200);
    const double mean = rng_below(random, 8);
    for (size_t i = 0; i < n; i++) {
        const int octave = octaves[rng_below(random, 100) < strong ? 0 : 1 + rng_below(random, 2)];
        values[i] = ldexpf((float)(mean + rng_gaussian(random)), octave);
        if (rng_below(random, 100) + 100 < marked)
            values[i] = marks[rng_below(random, COUNT_OF(marks))];
    }
}

static void block_conforms(check_run *run) {
    for (size_t trial = 0; trial < 400; trial++) {
        const size_t n = trial <= LONGEST ? trial : trial == 399 ? 70001 : 4 * trial;
        const size_t k = n / (1 + rng_below(&run->random, 6));
        softbit_llr *llr = CHECK_BUFFER(run, softbit_llr, n);
        softbit_llr *want = CHECK_BUFFER(run, softbit_llr, n);
        float *values = CHECK_BUFFER(run, float, n);
        double *exact = CHECK_BUFFER(run, double, n);
        draw_populations(run, values, n);
        for (size_t i = 0; i < n; i++)
            exact[i] = values[i];

        int exponent, wanted_exponent;
        CHECK_OK(run, softbit_llr_from_float_block(run->backend, llr, &exponent, values, n, k));
        CHECK_OK(run, softbit_ref_llr_from_block(want, &wanted_exponent, exact, n, k));
        check_error(run, exponent - wanted_exponent);
        for (size_t i = 0; i < n; i++)
            check_error(run, llr[i] - want[i]);

        if (n > 0) {
            values[rng_below(&run->random, (uint32_t)n)] = NAN;
            CHECK(run, softbit_llr_from_float_block(run->backend, llr, NULL, values, n, k) ==
                           SOFTBIT_ERR_NAN);
        }
        check_end_case(run);
    }
}

const check llr_checks[] = {
    {"llr-int8", 0, int8_conforms},
    {"llr-float", 0, float_conforms},
    {"llr-block", 0, block_conforms},
    {0},
};
