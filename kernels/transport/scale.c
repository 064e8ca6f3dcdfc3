#include "transport/shared_scale.h"

#include <string.h>

#include "core/levels.h"
#include "transport/shared_sums.h"

enum {
    /* A block that can be decoded has less noise than signal, so 8 times this is room enough. */
    SUM_MAGNITUDE = 4096,
    /* A transmission that needs the sums this many bits higher is too faint to be of use. */
    WIDEST_SPAN = 24,
};

static int lesser(int a, int b) { return a < b ? a : b; }
static int greater(int a, int b) { return a > b ? a : b; }

float softbit_power_of_two(int exponent) {
    const uint32_t bits = (uint32_t)greater(127 + exponent, 0) << 23;
    float power;
    memcpy(&power, &bits, sizeof power);
    return power;
}

/* The stated variance may be far off, so the bound is in proportion to the LLRs that it gives. It
 * stops where the sums saturate at 32 nats, or a useless transmission would clip a useful one. */
scale_needs softbit_needs_of_symbols(float noise_variance, size_t symbol_bits, size_t repeats) {
    enum { FINEST = 30, CLIPS_AT_32_NATS = 7, SUM_STEPS = 64, WEAKEST_BIT_STEPS = 3 };
    /* That of noise-free QPSK. The weakest bit of M-QAM has 3 / (M - 1) of it. */
    const float magnitude = 2 * SOFTBIT_LLR_PER_NAT / noise_variance;
    const float sum = magnitude * (float)repeats;
    const float weakest_bit = 3 * magnitude / (float)((1 << symbol_bits) - 1);
    int least = CLIPS_AT_32_NATS;
    while (sum * softbit_power_of_two(least - 1) >= SUM_STEPS &&
           weakest_bit * softbit_power_of_two(least - 1) >= WEAKEST_BIT_STEPS)
        least--;
    return (scale_needs){FINEST, magnitude > 0 ? least : ANY_EXPONENT,
                         sum * softbit_power_of_two(FINEST)};
}

/* At a decoder's working scale, the sums of thousands of noisy repeats still fit. */
int softbit_least_exponent(const softbit_backend *backend, const softbit_llr *llr, size_t count,
                           size_t k) {
    const block_survey survey =
        SIMD_PICK(levels_kernels, backend)->survey(llr, count, k, USUAL_SHIFT);
    return lesser(survey.shift, 0);
}

sum_scale softbit_scale_empty(void) {
    return (sum_scale){.roomy = -ANY_EXPONENT, .least = ANY_EXPONENT};
}

sum_scale softbit_scale_after(sum_scale before, scale_needs added) {
    sum_scale after = {.roomy = lesser(before.roomy, added.finest),
                       .least = greater(before.least, added.least)};
    after.level = before.level * softbit_power_of_two(after.roomy - before.roomy) +
                  added.level * softbit_power_of_two(after.roomy - added.finest);
    for (; after.level > SUM_MAGNITUDE && after.roomy > ANY_EXPONENT; after.roomy--)
        after.level /= 2;
    after.exponent =
        after.least - after.roomy > WIDEST_SPAN ? after.roomy : greater(after.roomy, after.least);
    return after;
}

int16_t softbit_certain_level(sum_scale scale) {
    enum { CERTAIN = 32 * SOFTBIT_LLR_PER_NAT, LEAST_STEPS = 16 };
    if (scale.exponent <= scale.roomy || scale.exponent > 0)
        return 0;
    return (int16_t)greater(CERTAIN >> lesser(-scale.exponent, 15), LEAST_STEPS);
}

int softbit_exponent_for_laps(const softbit_backend *backend, const softbit_llr *llr, size_t count,
                              size_t length, size_t k) {
    if (count <= 2 * length)
        return 0;
    const uint64_t total = SIMD_PICK(sum_kernels, backend)->sum_magnitudes(llr, count);
    const float level = (float)total / (float)length;
    if (level <= 4 * SUM_MAGNITUDE)
        return 0;
    const scale_needs needs = {0, softbit_least_exponent(backend, llr, count, k), level};
    return softbit_scale_after(softbit_scale_empty(), needs).exponent;
}
