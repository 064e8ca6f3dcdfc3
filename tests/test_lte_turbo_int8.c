/* LLRs that come as int8. */
#include <string.h>

#include "support.h"

enum { MAX_K = SOFTBIT_LTE_MAX_K, MAX_LLRS = SOFTBIT_LTE_CODE_BITS(MAX_K) };

static void compare_with_int16(softbit_lte_turbo_decoder *decoder, size_t k,
                               softbit_algorithm algorithm, rng *random) {
    static int8_t narrow[MAX_LLRS];
    static softbit_llr wide[MAX_LLRS], soft[2][MAX_K];
    uint8_t bits[2][MAX_K / 8];
    rng_bytes(random, (uint8_t *)narrow, SOFTBIT_LTE_CODE_BITS(k));
    ASSERT_OK(softbit_llr_from_int8(best_backend(), wide, narrow, SOFTBIT_LTE_CODE_BITS(k)));
    const softbit_turbo_options options = {
        .size = sizeof options, .algorithm = algorithm, .iterations = 1};
    ASSERT_OK(softbit_lte_turbo_decode_int8(decoder, bits[0], soft[0], NULL, narrow, k, &options));
    ASSERT_OK(softbit_lte_turbo_decode(decoder, bits[1], soft[1], NULL, wide, k, &options));
    cr_assert(memcmp(soft[0], soft[1], k * sizeof soft[0][0]) == 0, "K = %zu", k);
    cr_assert(memcmp(bits[0], bits[1], k / 8) == 0, "K = %zu", k);
}

Test(lte_turbo_int8, decodes_as_the_same_values_in_int16_do) {
    rng random = {1};
    FOR_EACH_BACKEND (backend)
        for (uint32_t metric_bits = 8; metric_bits <= 16; metric_bits += 8) {
            const softbit_lte_turbo_decoder_config config = {.size = sizeof config,
                                                             .isa = softbit_backend_isa(backend),
                                                             .metric_bits = metric_bits};
            softbit_lte_turbo_decoder *decoder;
            ASSERT_OK(softbit_lte_turbo_decoder_create(&decoder, &config));
            for (size_t k = MAX_K; k > 0; k = softbit_lte_k_at_most(k - 1)) {
                compare_with_int16(decoder, k, SOFTBIT_SCALED, &random);
                if (metric_bits == 16)
                    compare_with_int16(decoder, k, SOFTBIT_LOGMAP, &random);
            }
            softbit_lte_turbo_decoder_destroy(decoder);
        }
}
