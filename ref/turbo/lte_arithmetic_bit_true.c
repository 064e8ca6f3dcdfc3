/* The choices that the LTE kernels make for a block, as docs/arithmetic.md states them. */
#include <softbit/ref/lte_turbo.h>

#include <math.h>

#include "core/iteration.h"
#include "ref/core/byte_gain.h"
#include "ref/turbo/arithmetic.h"

enum { LONG_BLOCK = 2048 };

/* The 16-bit kernels' choices, but for the windows and spans. */
static softbit_ref_turbo_arithmetic choose_numbers(const double *llr, size_t k,
                                                   softbit_algorithm algorithm) {
    const ref_survey survey = softbit_ref_turbo_survey(llr, SOFTBIT_LTE_CODE_BITS(k), k, algorithm);
    const size_t percent = 100 * survey.sent / survey.sampled;
    return (softbit_ref_turbo_arithmetic){.size = sizeof(softbit_ref_turbo_arithmetic),
                                          .warm_up = percent > 80   ? 12
                                                     : percent > 55 ? 32
                                                     : percent > 42 ? 48
                                                                    : 96,
                                          .step = survey.step,
                                          .channel_max = 320 * survey.step,
                                          .extrinsic_max = 832 * survey.step,
                                          .soft_step = 1.0 / SOFTBIT_LLR_PER_NAT,
                                          .correction_reach = 42. / 16};
}

static void narrow_numbers(softbit_ref_turbo_arithmetic *arithmetic, const double *llr, size_t k) {
    const double eighth = 1.0 / SOFTBIT_LLR_PER_NAT;
    const ref_byte_gain gain =
        softbit_ref_byte_gain(llr, SOFTBIT_LTE_CODE_BITS(k), k, ilogb(eighth / arithmetic->step));
    arithmetic->saturating_bits = 8;
    arithmetic->step = ldexp(eighth * gain.divisor, -gain.shift);
    arithmetic->channel_max = 31 * arithmetic->step;
    arithmetic->extrinsic_max = 0;
}

static void cut_into_64(softbit_ref_turbo_arithmetic *arithmetic, size_t k) {
    const size_t window = k / 64;
    arithmetic->window = (uint32_t)window;
    if (window >= 64 && arithmetic->warm_up == 96)
        arithmetic->warm_up = 64;
    arithmetic->span = (uint32_t)(window <= 48 ? window : round_up(divide_up(window, 2), 16));
}

static void cut_into_32(softbit_ref_turbo_arithmetic *arithmetic, size_t k) {
    const size_t window = k / 32;
    arithmetic->window = (uint32_t)window;
    if (window < 64 && arithmetic->warm_up < 24)
        arithmetic->warm_up = 24;
    arithmetic->span = (uint32_t)(window <= 96 ? window : round_up(window / 2, 4));
}

static void cut_into_fewer(softbit_ref_turbo_arithmetic *arithmetic, size_t k) {
    const uint32_t window = (uint32_t)(k % 16 == 0 && k >= 128 ? k / 16 : k / 8);
    arithmetic->window = arithmetic->span = window;
    while (arithmetic->warm_up % window == 0 || arithmetic->warm_up % window > (window + 1) / 2)
        arithmetic->warm_up++;
}

softbit_status softbit_ref_lte_turbo_arithmetic_for(softbit_ref_turbo_arithmetic *arithmetic,
                                                    const double *llr, size_t k,
                                                    const softbit_turbo_options *options,
                                                    uint32_t metric_bits, bool batch) {
    if (!arithmetic || !llr)
        return SOFTBIT_ERR_NULL;
    if (k == 0 || softbit_lte_k_at_least(k) != k)
        return SOFTBIT_ERR_BLOCK_SIZE;
    softbit_turbo_options chosen;
    TRY(read_turbo_options(&chosen, options));
    TRY(read_metric_bits(&metric_bits));
    TRY(check_metric_bits(metric_bits, chosen.algorithm));

    const bool narrow = metric_bits == 8 && (batch || k >= LONG_BLOCK);
    *arithmetic = choose_numbers(llr, k, chosen.algorithm);
    if (narrow)
        narrow_numbers(arithmetic, llr, k);
    if (batch && k < LONG_BLOCK)
        arithmetic->span = arithmetic->warm_up < 96 ? 96 : 128;
    else if (narrow)
        cut_into_64(arithmetic, k);
    else if (k % 32 == 0 && k >= (chosen.algorithm == SOFTBIT_LOGMAP ? 512U : LONG_BLOCK))
        cut_into_32(arithmetic, k);
    else
        cut_into_fewer(arithmetic, k);
    return SOFTBIT_OK;
}

softbit_status softbit_ref_lte_turbo_kernel_arithmetic(softbit_ref_turbo_arithmetic *arithmetic,
                                                       const double *llr, size_t k,
                                                       const softbit_turbo_options *options) {
    return softbit_ref_lte_turbo_arithmetic_for(arithmetic, llr, k, options, 16, false);
}

softbit_status
softbit_ref_lte_turbo_batch_kernel_arithmetic(softbit_ref_turbo_arithmetic *arithmetic,
                                              const double *llr, size_t k,
                                              const softbit_turbo_options *options) {
    return softbit_ref_lte_turbo_arithmetic_for(arithmetic, llr, k, options, 16, true);
}
