#include "transport/shared_scale.h"

#include "core/levels.h"
#include "qam/shared_integer.h"
#include "transport/shared_sums.h"

enum {
    /* A block that can be decoded has less noise than signal, so 8 times this is room enough. */
    SUM_MAGNITUDE = 4096,
    LEVEL_BITS = 52, /* that is 2^52 in Q40 */
    FLOAT_DIGITS = 24,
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

/* For x above 0. */
static int bit_length(uint64_t x) { return 64 - __builtin_clzll(x); }
static uint64_t shifted_down(uint64_t x, int bits) { return bits < 64 ? x >> bits : 0; }

/* To nearest, ties to even. A level has a float's digits in every form of input, so that three
 * thirds make a whole in each. */
static uint64_t rounded_as_float(uint64_t x) {
    const int spare = bit_length(x | 1) - FLOAT_DIGITS;
    if (spare <= 0)
        return x;
    return (x + ((uint64_t)1 << (spare - 1)) - 1 + (x >> spare & 1)) >> spare << spare;
}

/* The level is `digits` * 2^`exponent`, above 0, at `finest`, which falls until that is below 8192.
 */
static scale_needs needs_of(int finest, int least, uint64_t digits, int exponent) {
    const int excess = greater(bit_length(digits) + exponent + 40 - (LEVEL_BITS + 1), 0);
    const int shift = exponent + 40 - excess;
    return (scale_needs){greater(finest - excess, ANY_EXPONENT), least,
                         shift >= 0 ? digits << shift : shifted_down(digits, -shift)};
}

scale_needs softbit_needs_of_magnitudes(int finest, uint64_t total, size_t count, size_t repeats) {
    enum { QUOTIENT_BITS = FLOAT_DIGITS + 2 };
    if (total == 0)
        return (scale_needs){finest, ANY_EXPONENT, 0};
    /* Long division, which is smaller than the compiler's helper for 64 bits. */
    uint64_t rest = rounded_as_float(total), divisor = rounded_as_float(count), mean = 0;
    const int exponent = bit_length(rest) - bit_length(divisor) - QUOTIENT_BITS;
    rest <<= 62 - bit_length(rest);
    divisor <<= 62 - bit_length(divisor);
    for (int bit = 0; bit <= QUOTIENT_BITS; bit++) {
        mean = 2 * mean + (rest >= divisor);
        rest = 2 * (rest >= divisor ? rest - divisor : rest);
    }
    const uint64_t level = rounded_as_float(mean | (rest != 0)) * rounded_as_float(repeats);
    return needs_of(finest, ANY_EXPONENT, rounded_as_float(level), exponent);
}

static scale_needs needs_of_level(int finest, int least, float level) {
    const uint32_t bits = float_bits(level), leading_one = 1U << (FLOAT_DIGITS - 1);
    return needs_of(finest, least, bits % leading_one + leading_one,
                    (int)(bits / leading_one) - 127 - (FLOAT_DIGITS - 1));
}

enum { FINEST = 30, CLIPS_AT_32_NATS = 7, SUM_STEPS = 64, WEAKEST_BIT_STEPS = 3 };

/* The stated variance may be far off, so the bound is in proportion to the LLRs that it gives. It
 * stops where the sums saturate at 32 nats, or a useless transmission would clip a useful one. */
scale_needs softbit_needs_of_symbols(float noise_variance, size_t symbol_bits, size_t repeats) {
    /* That of noise-free QPSK. The weakest bit of M-QAM has 3 / (M - 1) of it. */
    const float magnitude = 2 * SOFTBIT_LLR_PER_NAT / noise_variance;
    const float sum = magnitude * (float)repeats;
    const float weakest_bit = 3 * magnitude / (float)((1 << symbol_bits) - 1);
    int least = CLIPS_AT_32_NATS;
    while (sum * softbit_power_of_two(least - 1) >= SUM_STEPS &&
           weakest_bit * softbit_power_of_two(least - 1) >= WEAKEST_BIT_STEPS)
        least--;
    return needs_of_level(FINEST, magnitude > 0 ? least : ANY_EXPONENT,
                          sum * softbit_power_of_two(FINEST));
}

/* The same rule, in octaves. A variance of n bits gives QPSK a magnitude from 2^(28 - n) to twice
 * that. The level is their mean; the weak bound is set by all but the weakest few. */
scale_needs softbit_needs_of_variances(const uint32_t *variances_q24, size_t count,
                                       size_t symbol_bits, size_t repeats) {
    enum { MOST_BITS = 32, UNIT_BITS = 28, SPARED_SHARE = 32 };
    uint16_t by_length[MOST_BITS + 1] = {0};
    for (size_t i = 0; i < count; i++)
        if (variances_q24[i] != SOFTBIT_VARIANCE_INFINITE)
            by_length[bit_length(variances_q24[i] | LEAST_VARIANCE_Q24)]++;
    size_t sent = 0;
    uint64_t total = 0; /* of the magnitudes' lower ends, in sixteenths */
    for (int length = 1; length <= MOST_BITS; length++) {
        sent += by_length[length];
        total += (uint64_t)by_length[length] << (MOST_BITS - length);
    }
    if (sent == 0)
        return (scale_needs){FINEST, ANY_EXPONENT, 0};
    int weak = MOST_BITS;
    for (size_t spared = by_length[weak]; spared <= sent / SPARED_SHARE;)
        spared += by_length[--weak];
    const int needed = greater(bit_length(SUM_STEPS) - bit_length(repeats), (int)symbol_bits);
    /* Dividing by the power of two at or below `count` errs on the side of room. */
    return needs_of(FINEST, lesser(needed + weak - UNIT_BITS, CLIPS_AT_32_NATS), total * repeats,
                    FINEST + UNIT_BITS + 1 - MOST_BITS - (bit_length(count) - 1));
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
    after.level_q40 = rounded_as_float(shifted_down(before.level_q40, before.roomy - after.roomy) +
                                       shifted_down(added.level_q40, added.finest - after.roomy));
    for (; after.level_q40 > (uint64_t)1 << LEVEL_BITS && after.roomy > ANY_EXPONENT; after.roomy--)
        after.level_q40 /= 2;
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
    scale_needs needs = softbit_needs_of_magnitudes(0, total, length, 1);
    if (softbit_scale_after(softbit_scale_empty(), needs).roomy >= -2) /* within 4 SUM_MAGNITUDE */
        return 0;
    needs.least = softbit_least_exponent(backend, llr, count, k);
    return softbit_scale_after(softbit_scale_empty(), needs).exponent;
}
