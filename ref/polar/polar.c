#include <softbit/ref/polar.h>

#include "core/common.h"
#include "ref/polar/chain.h"

static softbit_status read_chain(ref_polar_chain *chain, const softbit_polar_code *code) {
    softbit_polar_code known;
    size_t payload_bits;
    TRY(softbit_polar_read_code(&known, &payload_bits, code));
    *chain = (ref_polar_chain){.prefix_ones = 0};
    softbit_polar_plain_layout(&chain->layout, &known);
    return SOFTBIT_OK;
}

softbit_status softbit_ref_polar_encode(uint8_t *codeword, const uint8_t *payload,
                                        const softbit_polar_code *code) {
    if (!codeword || !payload)
        return SOFTBIT_ERR_NULL;
    ref_polar_chain chain;
    TRY(read_chain(&chain, code));
    uint8_t bits[SOFTBIT_POLAR_MAX_LENGTH] = {0}, sent[SOFTBIT_POLAR_MAX_LENGTH];
    for (size_t i = 0; i < chain.layout.payload_bits; i++)
        bits[i] = (uint8_t)get_bit(payload, i);
    softbit_ref_polar_send(sent, bits, &chain);
    ref_pack(codeword, sent, chain.layout.sent_bits);
    return SOFTBIT_OK;
}

softbit_status softbit_ref_polar_decode(uint8_t *payload, softbit_polar_result *result,
                                        const double *llr, const softbit_polar_code *code,
                                        const softbit_polar_options *options,
                                        softbit_ref_polar_arithmetic arithmetic) {
    if (!payload || !llr)
        return SOFTBIT_ERR_NULL;
    ref_polar_chain chain;
    softbit_polar_options known;
    TRY(read_chain(&chain, code));
    TRY(softbit_ref_polar_read_options(&known, options, arithmetic));
    uint8_t bits[SOFTBIT_POLAR_MAX_LENGTH], codeword[SOFTBIT_POLAR_MAX_LENGTH / 8];
    softbit_polar_result found = {0};
    TRY(softbit_ref_polar_receive(bits, &found.passed, llr, NULL, &chain, known.list, arithmetic));
    ref_pack(payload, bits, chain.layout.payload_bits);
    if (known.measure_detection) {
        TRY(softbit_ref_polar_encode(codeword, payload, code));
        found.detection = softbit_ref_polar_detection(llr, codeword, chain.layout.sent_bits);
    }
    if (result)
        *result = found;
    return SOFTBIT_OK;
}
