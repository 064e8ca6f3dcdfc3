/* The LTE turbo encoder, one bit at a time: 3GPP TS 36.212 5.1.3.2. */
#include <softbit/ref/lte_turbo.h>
#include <string.h>

#include "core/common.h"

typedef struct {
    unsigned s1, s2, s3;
} shift_register;

static unsigned feedback(const shift_register *r) { return r->s2 ^ r->s3; }

/* Returns the parity bit. */
static unsigned step(shift_register *r, unsigned input) {
    const unsigned entering = input ^ feedback(r), parity = entering ^ r->s1 ^ r->s3;
    *r = (shift_register){entering, r->s1, r->s2};
    return parity;
}

softbit_status softbit_ref_lte_turbo_encode(uint8_t *codeword, const uint8_t *bits, size_t k) {
    if (!codeword || !bits)
        return SOFTBIT_ERR_NULL;
    uint32_t f1, f2;
    TRY(softbit_lte_qpp(&f1, &f2, k));
    memset(codeword, 0, SOFTBIT_LTE_CODE_BYTES(k));

    const size_t stream = k + 4;
    shift_register encoders[2] = {{0}};
    for (uint64_t i = 0; i < k; i++) {
        const size_t interleaved = (f1 * i + f2 * i * i) % k;
        set_bit(codeword, i, get_bit(bits, i));
        set_bit(codeword, stream + i, step(&encoders[0], get_bit(bits, i)));
        set_bit(codeword, 2 * stream + i, step(&encoders[1], get_bit(bits, interleaved)));
    }

    /* The twelve tail bits, input before parity, are dealt to the three streams in turn. */
    for (size_t n = 0; n < 12; n += 2) {
        shift_register *encoder = &encoders[n / 6];
        const unsigned input = feedback(encoder);
        set_bit(codeword, n % 3 * stream + k + n / 3, input);
        set_bit(codeword, (n + 1) % 3 * stream + k + (n + 1) / 3, step(encoder, input));
    }
    return SOFTBIT_OK;
}
