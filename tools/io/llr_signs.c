#include "io/llr_signs.h"

#include <math.h>
#include <softbit/ref/llr.h>
#include <stdlib.h>
#include <string.h>

#include "base/common.h"
#include "io/llr_file.h"

/* Without a branch, so that its loop is vectorised. */
static softbit_llr negated_if(softbit_llr llr, bool negated) {
    const int16_t mask = (int16_t)-negated, least = (int16_t)(INT16_MIN + negated);
    return (softbit_llr)(((llr > least ? llr : least) ^ mask) - mask);
}

void negate_llrs(void *llr, const uint8_t *where, size_t count, bool in_nats) {
    double *nats = llr;
    softbit_llr *eighths = llr;
    if (in_nats)
        for (size_t i = 0; i < count; i++)
            nats[i] = !where || where[i] ? -nats[i] : nats[i];
    else if (where)
        for (size_t i = 0; i < count; i++)
            eighths[i] = negated_if(eighths[i], where[i]);
    else
        for (size_t i = 0; i < count; i++)
            eighths[i] = negated_llr(eighths[i]);
}

int unsigned_dump_width(const double *numbers, size_t count) {
    enum { FEWEST = 24, NARROWEST = 4, WIDEST = 32 };
    double largest = 0;
    for (size_t i = 0; i < count; i++) {
        if (numbers[i] < 0)
            return 0;
        largest = fmax(largest, numbers[i]);
    }
    if (count < FEWEST || largest < (1 << (NARROWEST - 1)) || largest >= ldexp(1, WIDEST))
        return 0;
    const int width = ilogb(largest) + 1;
    if (width % 8 == 7) /* known bits, at the limit of a signed type */
        return 0;
    const double modulus = ldexp(1, width);
    double counts[2] = {0},
           sums[2] = {0}; /* of the positive, and of those that would be negative */
    for (size_t i = 0; i < count; i++) {
        const bool negative = 2 * numbers[i] >= modulus;
        counts[negative] += numbers[i] != 0;
        sums[negative] += negative ? modulus - numbers[i] : numbers[i];
    }
    const double share = counts[1] / (counts[0] + counts[1]);
    if (share < 1.0 / 64 || share > 7.0 / 8)
        return 0;
    const double larger = fmax(sums[0] / counts[0], sums[1] / counts[1]),
                 smaller = fmin(sums[0] / counts[0], sums[1] / counts[1]);
    const bool balanced_bytes = width % 8 == 0 && share > 0.25 && larger < 2 * smaller;
    return balanced_bytes || (larger < modulus / 4 && larger < 6 * smaller) ? width : 0;
}

enum { CHUNK = 256 }; /* values whose sums fit 32 bits, with room */

static int16_t magnitude_of(softbit_llr llr) {
    const int16_t limited = (int16_t)(llr > -INT16_MAX ? llr : -INT16_MAX),
                  negated = (int16_t)-limited;
    return limited > negated ? limited : negated;
}

/* Found from above, on a sample that leaves out zeros and values at full scale. */
static int16_t magnitude_limit(const softbit_llr *llr, size_t count) {
    enum { RUNS = 32, RUN = 12 }; /* a run spans any code's outputs */
    int16_t sample[RUNS * RUN];
    const size_t stride = max_size(count / RUNS, RUN);
    size_t sampled = 0;
    for (size_t first = 0; first + RUN <= count && sampled < COUNT_OF(sample); first += stride) {
        memcpy(sample + sampled, llr + first, RUN * sizeof *llr);
        sampled += RUN;
    }
    int32_t received = 0;
    for (size_t i = 0; i < sampled; i++) {
        const int16_t size = magnitude_of(sample[i]);
        sample[i] = (int16_t)(size < SOFTBIT_LLR_KNOWN_ZERO ? size : 0);
        received += sample[i] != 0;
    }
    int16_t limit = INT16_MAX;
    for (bool settled = received == 0; !settled;) {
        int32_t sum = 0;
        for (size_t i = 0; i < sampled; i++)
            sum += sample[i] < limit ? sample[i] : limit;
        const int32_t next = 5 * sum / (2 * received) + 1;
        settled = 8 * next >= 7 * limit;
        limit = (int16_t)(next < limit ? next : limit);
    }
    return limit;
}

/* A byte for each bit, which is 0 if the bit is. */
static void spread_bits(uint8_t *bytes, uint8_t bits) {
    static const uint8_t masks[8] = {0x80, 0x40, 0x20, 0x10, 8, 4, 2, 1};
    uint64_t word;
    memcpy(&word, masks, sizeof word);
    word &= bits * UINT64_C(0x0101010101010101);
    memcpy(bytes, &word, sizeof word);
}

static sign_match match_eighths(const softbit_llr *llr, const uint8_t *bits, size_t count) {
    const int16_t limit = magnitude_limit(llr, count);
    const int shift = limit < 2048 ? 0 : 4; /* so that squares fit too */
    double all = 0, against = 0, squares = 0, received = 0;
    uint8_t ones[CHUNK] = {0};
    for (size_t first = 0; first < count; first += CHUNK) {
        const size_t part = min_size(CHUNK, count - first);
        for (size_t i = 0; i < part; i += 8)
            spread_bits(ones + i, bits[(first + i) / 8]);
        int32_t sum = 0, sum_against = 0, sum_squares = 0;
        int16_t non_zero = 0;
        for (size_t i = 0; i < part; i++) {
            const int16_t size = magnitude_of(llr[first + i]);
            const int16_t limited = (int16_t)((size < limit ? size : limit) >> shift);
            const int16_t against_bit = (llr[first + i] < 0) != (ones[i] != 0);
            sum += limited;
            sum_against += limited * against_bit;
            sum_squares += limited * limited;
            non_zero = (int16_t)(non_zero + (size != 0));
        }
        all += sum;
        against += sum_against;
        squares += sum_squares;
        received += non_zero;
    }
    if (all == 0)
        return (sign_match){0};
    /* Gaussian magnitudes have a squared mean of 2 / pi times their mean square. */
    return (sign_match){1 - 2 * against / all, fmin(received, M_PI / 2 * all * all / squares)};
}

sign_match match_signs(const void *llr, const uint8_t *bits, size_t count, bool in_nats) {
    if (!in_nats)
        return match_eighths(llr, bits, count);
    softbit_llr *eighths = ALLOCATE(softbit_llr, count);
    softbit_ref_llr_from_nats(eighths, llr, count);
    const sign_match match = match_eighths(eighths, bits, count);
    free(eighths);
    return match;
}
