/* Applies a permutation to bits or to LLRs. */
#include "spec/turbo/permutations.h"

softbit_status softbit_interleave_bits(uint8_t *interleaved, const uint8_t *bits,
                                       const uint32_t *permutation, size_t count) {
    if (!interleaved || !bits)
        return SOFTBIT_ERR_NULL;
    TRY(check_list(permutation, count));
    unsigned latest = 0;
    for (size_t i = 0; i < count; i++) {
        if (permutation[i] >= count)
            return SOFTBIT_ERR_PERMUTATION;
        latest = latest << 1 | get_bit(bits, permutation[i]);
        interleaved[i / 8] = (uint8_t)(latest << (7 - i % 8));
    }
    return SOFTBIT_OK;
}

softbit_status softbit_interleave_llr(softbit_llr *interleaved, const softbit_llr *llr,
                                      const uint32_t *permutation, size_t count) {
    if (!interleaved || !llr)
        return SOFTBIT_ERR_NULL;
    TRY(check_list(permutation, count));
    for (size_t i = 0; i < count; i++) {
        if (permutation[i] >= count)
            return SOFTBIT_ERR_PERMUTATION;
        interleaved[i] = llr[permutation[i]];
    }
    return SOFTBIT_OK;
}
