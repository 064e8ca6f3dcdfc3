#include <softbit/llr.h>

#include "core/llr_kernels.h"

softbit_status softbit_llr_from_int8(const softbit_backend *backend, softbit_llr *llr,
                                     const int8_t *narrow, size_t count) {
    if (!backend || !llr || !narrow)
        return SOFTBIT_ERR_NULL;
    SIMD_PICK(llr_kernels, backend)->from_int8(llr, narrow, count);
    return SOFTBIT_OK;
}

softbit_status softbit_llr_to_int8(const softbit_backend *backend, int8_t *narrow,
                                   const softbit_llr *llr, size_t count) {
    if (!backend || !narrow || !llr)
        return SOFTBIT_ERR_NULL;
    SIMD_PICK(llr_kernels, backend)->to_int8(narrow, llr, count);
    return SOFTBIT_OK;
}

softbit_status softbit_llr_from_float(const softbit_backend *backend, softbit_llr *llr,
                                      const float *nats, size_t count) {
    if (!backend || !llr || !nats)
        return SOFTBIT_ERR_NULL;
    const bool all_numbers = SIMD_PICK(llr_kernels, backend)->from_float(llr, nats, count);
    return all_numbers ? SOFTBIT_OK : SOFTBIT_ERR_NAN;
}

softbit_status softbit_llr_to_float(const softbit_backend *backend, float *nats,
                                    const softbit_llr *llr, size_t count) {
    if (!backend || !nats || !llr)
        return SOFTBIT_ERR_NULL;
    SIMD_PICK(llr_kernels, backend)->to_float(nats, llr, count);
    return SOFTBIT_OK;
}
