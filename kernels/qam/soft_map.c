#include <string.h>

#include "qam/kernels.h"

/* One of the two pointers to the means is NULL. */
static softbit_status soft_map(const softbit_backend *backend, softbit_ci16 *means_q12,
                               softbit_cf32 *means, float *variances, const softbit_llr *llr,
                               size_t count, const softbit_constellation *constellation) {
    if (!backend || (!means_q12 && !means) || !llr)
        return SOFTBIT_ERR_NULL;
    alphabet of;
    TRY(softbit_read_alphabet(&of, constellation));
    if (means_q12)
        TRY(check_points(constellation, LARGEST_Q12_POINT));
    const soft_map_kernel kernel = *SIMD_PICK(soft_map_kernel, backend);

    for (size_t first = 0, length; first < count; first += length) {
        _Alignas(64) float values[2 * CHUNK], spreads[CHUNK];
        softbit_llr padded[GROUP * SOFTBIT_MAX_BITS_PER_SYMBOL];
        const softbit_llr *own = llr + first * of.bits;
        length = min_size(CHUNK, count - first);
        if (length < GROUP) {
            memset(padded, 0, sizeof padded);
            own = memcpy(padded, own, length * of.bits * sizeof *own);
        } else {
            length -= length % GROUP;
        }
        kernel(values, spreads, own, round_up(length, GROUP), &of);
        if (of.alternates)
            SIMD_PICK(sample_kernels, backend)->alternate(values, length);
        if (means)
            memcpy(means + first, values, length * sizeof *means);
        else
            SIMD_PICK(sample_kernels, backend)->to_ci16(means_q12 + first, values, length);
        if (variances)
            memcpy(variances + first, spreads, length * sizeof *variances);
    }
    return SOFTBIT_OK;
}

softbit_status softbit_soft_map_ci16(const softbit_backend *backend, softbit_ci16 *means,
                                     float *variances, const softbit_llr *llr, size_t count,
                                     const softbit_constellation *constellation) {
    return soft_map(backend, means, NULL, variances, llr, count, constellation);
}

softbit_status softbit_soft_map_cf32(const softbit_backend *backend, softbit_cf32 *means,
                                     float *variances, const softbit_llr *llr, size_t count,
                                     const softbit_constellation *constellation) {
    return soft_map(backend, NULL, means, variances, llr, count, constellation);
}
