#include "spec/transport/arguments.h"
#include "transport/shared_bits.h"
#include "transport/shared_sums.h"

softbit_status softbit_scramble(const softbit_backend *backend, uint8_t *scrambled,
                                const uint8_t *bits, size_t count, uint32_t c_init,
                                uint32_t offset) {
    if (!backend || !scrambled || !bits)
        return SOFTBIT_ERR_NULL;
    TRY(check_c_init(c_init));
    gold sequence = softbit_gold_from(c_init, offset);
    SIMD_PICK(bit_kernels, backend)->scramble(scrambled, bits, count, &sequence);
    return SOFTBIT_OK;
}

softbit_status softbit_descramble(const softbit_backend *backend, softbit_llr *llr,
                                  const softbit_llr *scrambled, size_t count, uint32_t c_init,
                                  uint32_t offset) {
    if (!backend || !llr || !scrambled)
        return SOFTBIT_ERR_NULL;
    TRY(check_c_init(c_init));
    gold sequence = softbit_gold_from(c_init, offset);
    SIMD_PICK(input_kernels, backend)->descramble(llr, scrambled, count, &sequence);
    return SOFTBIT_OK;
}
