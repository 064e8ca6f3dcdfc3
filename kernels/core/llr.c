#include <softbit/llr.h>

#include "core/levels.h"
#include "core/llr_kernels.h"

softbit_status softbit_llr_from_int8(const softbit_backend *backend, softbit_llr *llr,
                                     const int8_t *narrow, size_t count) {
    if (!backend || !llr || !narrow)
        return SOFTBIT_ERR_NULL;
    SIMD_PICK(llr_int8_kernels, backend)->from_int8(llr, narrow, count);
    return SOFTBIT_OK;
}

softbit_status softbit_llr_to_int8(const softbit_backend *backend, int8_t *narrow,
                                   const softbit_llr *llr, size_t count) {
    if (!backend || !narrow || !llr)
        return SOFTBIT_ERR_NULL;
    SIMD_PICK(llr_int8_kernels, backend)->to_int8(narrow, llr, count);
    return SOFTBIT_OK;
}

softbit_status softbit_llr_from_float(const softbit_backend *backend, softbit_llr *llr,
                                      const float *nats, size_t count) {
    if (!backend || !llr || !nats)
        return SOFTBIT_ERR_NULL;
    const bool all_numbers = SIMD_PICK(llr_float_kernels, backend)->from_float(llr, nats, count, 0);
    return all_numbers ? SOFTBIT_OK : SOFTBIT_ERR_NAN;
}

softbit_status softbit_llr_from_float_block(const softbit_backend *backend, softbit_llr *llr,
                                            int *exponent, const float *values, size_t count,
                                            size_t k) {
    if (!backend || !llr || !values)
        return SOFTBIT_ERR_NULL;
    const int chosen =
        SIMD_PICK(stretch_levels_kernels, backend)->float_exponent(llr, values, count, k);
    if (!SIMD_PICK(llr_float_kernels, backend)->from_float(llr, values, count, chosen))
        return SOFTBIT_ERR_NAN;
    if (exponent)
        *exponent = chosen;
    return SOFTBIT_OK;
}

softbit_status softbit_llr_to_float(const softbit_backend *backend, float *nats,
                                    const softbit_llr *llr, size_t count) {
    if (!backend || !nats || !llr)
        return SOFTBIT_ERR_NULL;
    SIMD_PICK(llr_float_kernels, backend)->to_float(nats, llr, count);
    return SOFTBIT_OK;
}
