#include "mmse/integer_kernels.h"

static bool is_within(size_t size, size_t most) { return size >= 1 && size <= most; }

softbit_status softbit_mmse_detect_integer(const softbit_backend *backend, softbit_ci16 *estimates,
                                           uint32_t *variances_q24, const softbit_ci16 *samples,
                                           const softbit_ci16 *channels, size_t count,
                                           size_t antennas, size_t streams,
                                           uint32_t noise_variance_q24) {
    if (!backend || !estimates || !variances_q24 || !samples || !channels)
        return SOFTBIT_ERR_NULL;
    if (!is_within(antennas, SOFTBIT_MMSE_INTEGER_MAX_ANTENNAS) ||
        !is_within(streams, SOFTBIT_MMSE_INTEGER_MAX_STREAMS))
        return SOFTBIT_ERR_DIMENSIONS;
    integer_job job = {count, antennas, streams, estimates, channels, .vectors = samples};
    job.variances_q24 = variances_q24;
    job.noise_variance_q24 = noise_variance_q24;
    SIMD_PICK(mmse_integer_detect_kernels, backend)->detect_integer(&job);
    return SOFTBIT_OK;
}

softbit_status softbit_mmse_solve_integer(const softbit_backend *backend, softbit_ci16 *solutions,
                                          const softbit_ci16 *matrices,
                                          const softbit_ci16 *right_sides, size_t count,
                                          size_t order) {
    if (!backend || !solutions || !matrices || !right_sides)
        return SOFTBIT_ERR_NULL;
    if (!is_within(order, SOFTBIT_MMSE_INTEGER_MAX_STREAMS))
        return SOFTBIT_ERR_DIMENSIONS;
    const integer_job job = {count, order, order, solutions, matrices, .vectors = right_sides};
    return SIMD_PICK(mmse_integer_solve_kernels, backend)->solve_integer(&job)
               ? SOFTBIT_OK
               : SOFTBIT_ERR_NOT_DEFINITE;
}
