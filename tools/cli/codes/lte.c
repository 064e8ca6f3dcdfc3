#include <softbit/ref/lte_turbo.h>

#include "cli/turbo_code.h"

static size_t code_bits(const code_settings *settings) {
    require_block_size(settings, softbit_lte_k_at_most(settings->k),
                       softbit_lte_k_at_least(settings->k));
    return SOFTBIT_LTE_CODE_BITS(settings->k);
}

static softbit_status encode(const softbit_backend *backend, uint8_t *code, const uint8_t *bits,
                             const code_settings *settings) {
    return softbit_lte_turbo_encode(backend, code, bits, settings->k);
}

static softbit_status ref_encode(uint8_t *code, const uint8_t *bits,
                                 const code_settings *settings) {
    return softbit_ref_lte_turbo_encode(code, bits, settings->k);
}

static softbit_status create(void **decoder, softbit_isa isa, const code_settings *settings) {
    const softbit_lte_turbo_decoder_config config = {
        .size = sizeof config, .isa = isa, .max_k = settings->k};
    softbit_lte_turbo_decoder *made;
    const softbit_status status = softbit_lte_turbo_decoder_create(&made, &config);
    *decoder = made;
    return status;
}

static void destroy(void *decoder) { softbit_lte_turbo_decoder_destroy(decoder); }

static softbit_status decode(void *decoder, uint8_t *bits, softbit_llr *soft,
                             softbit_turbo_result *result, const softbit_llr *llr,
                             const code_settings *settings, const softbit_turbo_options *options) {
    return softbit_lte_turbo_decode(decoder, bits, soft, result, llr, settings->k, options);
}

static softbit_status ref_decode(uint8_t *bits, double *soft, softbit_turbo_result *result,
                                 const double *llr, const code_settings *settings,
                                 const softbit_turbo_options *options) {
    return softbit_ref_lte_turbo_decode(bits, soft, result, llr, settings->k, options, NULL);
}

const turbo_code lte_code = {code_bits, encode, ref_encode, create, destroy, decode, ref_decode};
