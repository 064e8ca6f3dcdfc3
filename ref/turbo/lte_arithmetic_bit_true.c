/* The choices that the LTE kernels make for a block, as docs/arithmetic.md states them. */
#include <softbit/ref/lte_turbo.h>

#include "core/iteration.h"
#include "ref/turbo/arithmetic.h"

/* All but the windows and spans. */
static softbit_status choose_numbers(softbit_ref_turbo_arithmetic *arithmetic, const double *llr,
                                     size_t k, const softbit_turbo_options *options) {
    if (!arithmetic || !llr)
        return SOFTBIT_ERR_NULL;
    if (k == 0 || softbit_lte_k_at_least(k) != k)
        return SOFTBIT_ERR_BLOCK_SIZE;
    softbit_turbo_options chosen;
    TRY(read_turbo_options(&chosen, options));

    const ref_survey survey =
        softbit_ref_turbo_survey(llr, SOFTBIT_LTE_CODE_BITS(k), k, chosen.algorithm);
    const size_t percent = 100 * survey.sent / survey.sampled;
    *arithmetic = (softbit_ref_turbo_arithmetic){.size = sizeof *arithmetic,
                                                 .warm_up = percent > 80   ? 12
                                                            : percent > 55 ? 32
                                                            : percent > 42 ? 48
                                                                           : 96,
                                                 .step = survey.step,
                                                 .channel_max = 320 * survey.step,
                                                 .extrinsic_max = 832 * survey.step,
                                                 .soft_step = 1.0 / SOFTBIT_LLR_PER_NAT,
                                                 .correction_reach = 42. / 16};
    return SOFTBIT_OK;
}

softbit_status softbit_ref_lte_turbo_kernel_arithmetic(softbit_ref_turbo_arithmetic *arithmetic,
                                                       const double *llr, size_t k,
                                                       const softbit_turbo_options *options) {
    TRY(choose_numbers(arithmetic, llr, k, options));
    softbit_turbo_options chosen;
    TRY(read_turbo_options(&chosen, options));
    if (k % 32 == 0 && k >= (chosen.algorithm == SOFTBIT_LOGMAP ? 512U : 2048U)) {
        const size_t window = k / 32;
        arithmetic->window = (uint32_t)window;
        if (window < 64 && arithmetic->warm_up < 24)
            arithmetic->warm_up = 24;
        arithmetic->span = (uint32_t)(window <= 96 ? window : round_up(window / 2, 4));
        return SOFTBIT_OK;
    }
    const uint32_t window = (uint32_t)(k % 16 == 0 && k >= 128 ? k / 16 : k / 8);
    arithmetic->window = arithmetic->span = window;
    while (arithmetic->warm_up % window == 0 || arithmetic->warm_up % window > (window + 1) / 2)
        arithmetic->warm_up++;
    return SOFTBIT_OK;
}

softbit_status
softbit_ref_lte_turbo_batch_kernel_arithmetic(softbit_ref_turbo_arithmetic *arithmetic,
                                              const double *llr, size_t k,
                                              const softbit_turbo_options *options) {
    if (k >= 2048)
        return softbit_ref_lte_turbo_kernel_arithmetic(arithmetic, llr, k, options);
    TRY(choose_numbers(arithmetic, llr, k, options));
    arithmetic->span = arithmetic->warm_up < 96 ? 96 : 128;
    return SOFTBIT_OK;
}
