#include "qam/shared_integer.h"

softbit_status softbit_demap_integer(const softbit_backend *backend, softbit_llr *llr,
                                     const softbit_ci16 *symbols, size_t count,
                                     softbit_modulation modulation, uint32_t noise_variance_q24,
                                     const uint32_t *variances_q24) {
    if (!backend || !llr || !symbols)
        return SOFTBIT_ERR_NULL;
    if (modulation < SOFTBIT_QPSK || modulation > SOFTBIT_QAM1024 || modulation % 2 != 0)
        return SOFTBIT_ERR_MODULATION;
    const weighted_symbols from = {symbols, variances_q24, noise_variance_q24};
    SIMD_PICK(integer_demap_kernels, backend)->demap_integer(llr, from, count, modulation, 0);
    return SOFTBIT_OK;
}
