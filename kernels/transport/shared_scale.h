/* The scale of sums of LLRs. The strong values push it down, so that the sums have room. The weak
 * ones hold it up, so that they are not rounded away; and they win, as clipping loses nothing. */
#ifndef SOFTBIT_TRANSPORT_SHARED_SCALE_H
#define SOFTBIT_TRANSPORT_SHARED_SCALE_H

#include <softbit/core.h>
#include <string.h>

enum { ANY_EXPONENT = -120 };

/* The sums are true LLRs times 2^exponent. */
typedef struct {
    int exponent;
    int roomy;          /* the largest exponent at which they have room; it only falls */
    int least;          /* the smallest that every transmission so far can bear; it only rises */
    uint64_t level_q40; /* the magnitude to expect of a sum, at `roomy` */
} sum_scale;

/* What a transmission asks of the scale. */
typedef struct {
    int finest;         /* a larger exponent would show no more of it, or leave it no room */
    int least;          /* a smaller one would round its weak values away; or ANY_EXPONENT */
    uint64_t level_q40; /* below 8192: the magnitude to expect of the sum of its own repeats, at
                           `finest` */
} scale_needs;

/* For `count` LLRs at `finest`, whose magnitudes add up to `total`. It leaves `least` open. */
scale_needs softbit_needs_of_magnitudes(int finest, uint64_t total, size_t count, size_t repeats);
scale_needs softbit_needs_of_symbols(float noise_variance, size_t symbol_bits, size_t repeats);
/* The same in integers, from the variances of at most 256 symbols. */
scale_needs softbit_needs_of_variances(const uint32_t *variances_q24, size_t count,
                                       size_t symbol_bits, size_t repeats);

/* The least exponent for `count` LLRs that carry `k` bits. It is at most 0. */
int softbit_least_exponent(const softbit_backend *backend, const softbit_llr *llr, size_t count,
                           size_t k);

sum_scale softbit_scale_empty(void);
sum_scale softbit_scale_after(sum_scale before, scale_needs added);

/* Where to clip sums of which all are strong, and some far stronger; or 0 for any others. */
int16_t softbit_certain_level(sum_scale scale);

/* For the steps that are called on their own, which scale only where the sums would saturate. The
 * LLRs go round a buffer of `length`. */
int softbit_exponent_for_laps(const softbit_backend *backend, const softbit_llr *llr, size_t count,
                              size_t length, size_t k);

float softbit_power_of_two(int exponent);

static inline uint32_t float_bits(float x) {
    uint32_t bits;
    memcpy(&bits, &x, sizeof bits);
    return bits;
}

#endif
