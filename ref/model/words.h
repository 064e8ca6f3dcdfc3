/* The words of several blocks side by side, one in each lane. The compiler's own vectors make that
 * fast on any CPU, and no lane ever meets another. */
#ifndef SOFTBIT_REF_MODEL_WORDS_H
#define SOFTBIT_REF_MODEL_WORDS_H

#include <math.h>
#include <string.h>

#include "ref/model/hardware.h"

enum { LANES = SOFTBIT_REF_MODEL_BATCH };

/* They need no more alignment than calloc() gives. */
typedef int16_t words __attribute__((vector_size(2 * LANES), aligned(8)));
typedef uint16_t unsigned_words __attribute__((vector_size(2 * LANES), aligned(8)));

#define WORDS_INLINE static inline __attribute__((always_inline))

WORDS_INLINE words all_lanes(int32_t word) { return (words){0} + (int16_t)word; }

/* Modulo 2^16. */
WORDS_INLINE words plus(words a, words b) { return (words)((unsigned_words)a + (unsigned_words)b); }
WORDS_INLINE words minus(words a, words b) {
    return (words)((unsigned_words)a - (unsigned_words)b);
}

WORDS_INLINE words shifted_up(words a, int bits) { return (words)((unsigned_words)a << bits); }

/* Sign-extends all but the top `spare` bits. */
WORDS_INLINE words wrapped(words a, int spare) { return shifted_up(a, spare) >> spare; }

WORDS_INLINE words lesser(words a, words b) {
    words least;
    for (int lane = 0; lane < LANES; lane++)
        least[lane] = (int16_t)(a[lane] < b[lane] ? a[lane] : b[lane]);
    return least;
}

WORDS_INLINE words greater(words a, words b) {
    words most;
    for (int lane = 0; lane < LANES; lane++)
        most[lane] = (int16_t)(a[lane] > b[lane] ? a[lane] : b[lane]);
    return most;
}

WORDS_INLINE words within(words a, words min, words max) { return greater(lesser(a, max), min); }

/* ---- Rounding ---- */

enum { FRACTION_BITS = 15 };

/* What is added before the fraction is dropped: always, to a negative value, and to an odd one. */
typedef struct {
    int32_t always, if_negative, if_odd;
} rounding_rule;

static inline rounding_rule rule_of(int32_t rounding) {
    enum { HALF = 1 << (FRACTION_BITS - 1) };
    static const rounding_rule rules[] = {[ROUND_HALF_UP] = {HALF, 0, 0},
                                          [ROUND_HALF_AWAY] = {HALF, -1, 0},
                                          [ROUND_HALF_EVEN] = {HALF - 1, 0, 1},
                                          [ROUND_FLOOR] = {0, 0, 0},
                                          [ROUND_TOWARD_ZERO] = {0, 2 * HALF - 1, 0}};
    return rules[rounding];
}

WORDS_INLINE int32_t rounded(int32_t q15, rounding_rule rule) {
    return (q15 + rule.always + (q15 >> 31 & rule.if_negative) +
            (q15 >> FRACTION_BITS & rule.if_odd)) >>
           FRACTION_BITS;
}

static inline int32_t in_q15(double factor) {
    return (int32_t)lround(ldexp(factor, FRACTION_BITS));
}

/* The factor is from 0 to 1. Arrays, unlike lanes, let the compiler use a widening product. */
WORDS_INLINE words scaled(words values, int32_t factor_q15, rounding_rule rule) {
    if (factor_q15 == 1 << FRACTION_BITS)
        return values;
    int16_t each[LANES];
    memcpy(each, &values, sizeof each);
    for (int lane = 0; lane < LANES; lane++)
        each[lane] = (int16_t)rounded(each[lane] * (int16_t)factor_q15, rule);
    memcpy(&values, each, sizeof each);
    return values;
}

WORDS_INLINE int32_t limited_to(int32_t value, int32_t min, int32_t max) {
    const int32_t low = value < max ? value : max;
    return low > min ? low : min;
}

/* `units` is not NaN. It is first rounded to 24 binary places, so that a word times a step such as
 * 0.3 comes back as that word. Of those places, the last nine can only break a tie. */
static inline int16_t word_of(double units, word_format format, rounding_rule rule) {
    enum { PLACES = 24, SPARE = PLACES - FRACTION_BITS };
    const double low = units < format.max ? units : format.max;
    const double above_min = (low > format.min ? low : format.min) - format.min;
    const int64_t fine = (int64_t)(above_min * (1 << PLACES) + 0.5);
    const int32_t q15 = (int32_t)(fine >> SPARE) | ((fine & ((1 << SPARE) - 1)) != 0);
    return (int16_t)rounded(q15 + format.min * (1 << FRACTION_BITS), rule);
}

#endif
