#include "turbo/lte/encoder.h"

#include <softbit/lte_turbo.h>

#include "core/common.h"

softbit_status softbit_lte_turbo_encode(const softbit_backend *backend, uint8_t *codeword,
                                        const uint8_t *bits, size_t k) {
    if (!backend || !codeword || !bits)
        return SOFTBIT_ERR_NULL;
    qpp interleaver = {.k = (uint32_t)k};
    TRY(softbit_lte_qpp(&interleaver.f1, &interleaver.f2, k));
    SIMD_PICK(lte_encoder, backend)->encode(codeword, bits, interleaver);
    return SOFTBIT_OK;
}
