#include <softbit/ref/llr.h>

#include <math.h>

#include "core/common.h"
#include "ref/core/levels.h"

softbit_status softbit_ref_llr_to_nats(double *nats, const softbit_llr *llr, size_t count) {
    if (!nats || !llr)
        return SOFTBIT_ERR_NULL;
    for (size_t i = 0; i < count; i++)
        nats[i] = (double)llr[i] / SOFTBIT_LLR_PER_NAT;
    return SOFTBIT_OK;
}

softbit_status softbit_ref_llr_from_nats(softbit_llr *llr, const double *nats, size_t count) {
    if (!llr || !nats)
        return SOFTBIT_ERR_NULL;
    for (size_t i = 0; i < count; i++) {
        if (isnan(nats[i]))
            return SOFTBIT_ERR_NAN;
        llr[i] =
            (softbit_llr)rint(fmax(-INT16_MAX, fmin(INT16_MAX, nats[i] * SOFTBIT_LLR_PER_NAT)));
    }
    return SOFTBIT_OK;
}

softbit_status softbit_ref_llr_from_block(softbit_llr *llr, int *exponent, const double *values,
                                          size_t count, size_t k) {
    TRY(softbit_ref_llr_from_nats(llr, values, count));
    const int chosen = softbit_ref_block_exponent(values, count, k);
    for (size_t i = 0; i < count; i++)
        TRY(softbit_ref_llr_from_nats(&llr[i], &(double){ldexp(values[i], chosen)}, 1));
    if (exponent)
        *exponent = chosen;
    return SOFTBIT_OK;
}
