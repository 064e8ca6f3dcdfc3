#include "equalise/combine.h"

#include "spec/equalise/arguments.h"

enum { ONE_Q15 = 32768, ROOT_TWO_Q15 = 46341 };

softbit_status softbit_combine(const softbit_backend *backend, softbit_ci16 *estimates,
                               uint32_t *variances_q24, const softbit_ci16 *samples,
                               const softbit_ci16 *channels, const uint32_t *noise_variances_q24,
                               size_t count, size_t stride, size_t antennas, size_t ports) {
    if (!backend || !estimates || !variances_q24 || !samples || !channels || !noise_variances_q24)
        return SOFTBIT_ERR_NULL;
    TRY(check_combining(count, stride, antennas, ports));
    combine_job job = {estimates, NULL, samples, channels, count, stride, antennas, .ports = ports};
    job.variances_q24 = variances_q24;
    while ((size_t)1 << job.headroom < antennas * min_size(ports, 2))
        job.headroom++;
    const antenna_rows rows = {samples, channels, count, stride, antennas, ports};
    uint64_t noise = (uint64_t)softbit_whitening_gains(job.gains, noise_variances_q24, &rows) *
                     (ports > 1 ? ROOT_TWO_Q15 : ONE_Q15);
    for (; noise >= ONE_Q15; noise >>= 1)
        job.noise_length++;
    job.noise_mantissa = (int32_t)noise;
    SIMD_PICK(combine_kernels, backend)->combine(&job);
    return SOFTBIT_OK;
}

softbit_status softbit_equalise_sc_fdma(const softbit_backend *backend, softbit_ci16 *weighted,
                                        uint32_t *symbol_variances_q24,
                                        const softbit_ci16 *estimates,
                                        const uint32_t *variances_q24, size_t subcarriers,
                                        size_t symbols) {
    if (!backend || !weighted || !symbol_variances_q24 || !estimates || !variances_q24)
        return SOFTBIT_ERR_NULL;
    if (subcarriers > SOFTBIT_ESTIMATOR_MAX_SUBCARRIERS)
        return SOFTBIT_ERR_TOO_LARGE;
    for (size_t at = 0; at < symbols * subcarriers; at += subcarriers)
        SIMD_PICK(sc_fdma_kernels, backend)
            ->weigh_symbol(weighted + at, symbol_variances_q24 + at, estimates + at,
                           variances_q24 + at, subcarriers);
    return SOFTBIT_OK;
}
