/* Cooley and Tukey's recursion: with p the least prime factor of n, and Y_r the transform of
 * x[r], x[r + p], x[r + 2 p], ..., X[k] is the sum over r of w^(r k) Y_r[k mod (n / p)]. */
#include <softbit/ref/fft.h>
#include <stdlib.h>

#include "ref/fft/phasor.h"
#include "spec/fft/arguments.h"

/* The input is every `step`-th value of `x`, and w^i is circle[i * step]. */
/* NOLINTNEXTLINE(misc-no-recursion) */
static void sum_up(softbit_cf64 *sums, const softbit_cf64 *x, size_t n, size_t step,
                   const softbit_cf64 *circle) {
    if (n == 1) {
        sums[0] = x[0];
        return;
    }
    const size_t p = n % 2 == 0 ? 2 : n % 3 == 0 ? 3 : 5, m = n / p;
    for (size_t r = 0; r < p; r++)
        sum_up(sums + r * m, x + r * step, m, step * p, circle);
    for (size_t low = 0; low < m; low++) {
        softbit_cf64 y[5];
        for (size_t r = 0; r < p; r++)
            y[r] = sums[r * m + low];
        for (size_t k = low; k < n; k += m) {
            sums[k] = y[0];
            for (size_t r = 1; r < p; r++) {
                const softbit_cf64 term = turned(y[r], circle[r * k % n * step]);
                sums[k].re += term.re;
                sums[k].im += term.im;
            }
        }
    }
}

static softbit_status transform(softbit_cf64 *output, const softbit_cf64 *input, size_t points,
                                size_t count, double sign) {
    if (!output || !input)
        return SOFTBIT_ERR_NULL;
    TRY(check_fft_points(points));
    softbit_cf64 *circle = calloc(2 * points, sizeof *circle);
    if (!circle)
        return SOFTBIT_ERR_MEMORY;
    softbit_cf64 *sums = circle + points;
    const double scale = 1 / sqrt((double)points);
    for (size_t i = 0; i < points; i++)
        circle[i] = phasor(sign * (double)i / (double)points);
    for (size_t block = 0; block < count; block++) {
        sum_up(sums, input + block * points, points, 1, circle);
        for (size_t k = 0; k < points; k++)
            output[block * points + k] = (softbit_cf64){sums[k].re * scale, sums[k].im * scale};
    }
    free(circle);
    return SOFTBIT_OK;
}

softbit_status softbit_ref_fft_forward(softbit_cf64 *output, const softbit_cf64 *input,
                                       size_t points, size_t count) {
    return transform(output, input, points, count, -1);
}

softbit_status softbit_ref_fft_inverse(softbit_cf64 *output, const softbit_cf64 *input,
                                       size_t points, size_t count) {
    return transform(output, input, points, count, 1);
}
