/* Forward transforms of 2, 3, 4, 5 and 8 cells. No value on the way is larger than the
 * sum of the inputs' magnitudes. */
#ifndef SOFTBIT_FFT_BUTTERFLIES_H
#define SOFTBIT_FFT_BUTTERFLIES_H

#include "simd/int16.h"

enum { MOST_RADIX = 8, CELL_VALUES = 2 * V16_LANES, SIN_45 = 23171 };

typedef struct {
    v16 re, im;
} cell;

/* Without this a compiler loads a value again for each use, and the loads become the limit. */
SIMD_INLINE cell pinned(cell x) {
    SIMD_PIN_BOTH(x.re, x.im);
    return x;
}

SIMD_INLINE cell plus(cell a, cell b) { return (cell){v16_add(a.re, b.re), v16_add(a.im, b.im)}; }
SIMD_INLINE cell minus(cell a, cell b) { return (cell){v16_sub(a.re, b.re), v16_sub(a.im, b.im)}; }
/* a + j b and a - j b. */
SIMD_INLINE cell plus_j(cell a, cell b) { return (cell){v16_sub(a.re, b.im), v16_add(a.im, b.re)}; }
SIMD_INLINE cell minus_j(cell a, cell b) {
    return (cell){v16_add(a.re, b.im), v16_sub(a.im, b.re)};
}

/* Gains and constants are odd. An even one often gives a tie, and since ties round up, their errors
 * would add up to a spur. */
SIMD_INLINE cell scaled(cell a, v16 gain_q15) {
    return (cell){v16_mul_q15(a.re, gain_q15), v16_mul_q15(a.im, gain_q15)};
}
SIMD_INLINE cell times(cell a, int16_t constant_q15) { return scaled(a, v16_splat(constant_q15)); }

SIMD_INLINE cell product(cell a, cell b_q15) {
    const cell by_im = pinned(scaled(a, b_q15.im));
    return pinned(plus_j(scaled(a, b_q15.re), by_im));
}

SIMD_INLINE void butterfly2(cell *x) {
    const cell sum = plus(x[0], x[1]);
    x[1] = minus(x[0], x[1]);
    x[0] = sum;
}

SIMD_INLINE void butterfly3(cell *x) {
    enum { HALF = 16383, SIN_60 = 28377 };
    const cell sum = plus(x[1], x[2]), odd = times(minus(x[1], x[2]), SIN_60);
    const cell even = minus(x[0], times(sum, HALF));
    x[0] = plus(x[0], sum);
    x[1] = minus_j(even, odd);
    x[2] = plus_j(even, odd);
}

SIMD_INLINE void butterfly4(cell *x) {
    const cell a = plus(x[0], x[2]), b = minus(x[0], x[2]);
    const cell c = plus(x[1], x[3]), d = minus(x[1], x[3]);
    x[0] = plus(a, c);
    x[1] = minus_j(b, d);
    x[2] = minus(a, c);
    x[3] = plus_j(b, d);
}

/* cos 72 and cos 144 are -1/4 + sqrt(5)/4 and -1/4 - sqrt(5)/4. */
SIMD_INLINE void butterfly5(cell *x) {
    enum { QUARTER = 8191, QUARTER_ROOT_5 = 18317, SIN_72 = 31165, SIN_144 = 19261 };
    const cell sum1 = plus(x[1], x[4]), difference1 = minus(x[1], x[4]);
    const cell sum2 = plus(x[2], x[3]), difference2 = minus(x[2], x[3]);
    const cell sum = plus(sum1, sum2), middle = minus(x[0], times(sum, QUARTER));
    const cell spread = times(minus(sum1, sum2), QUARTER_ROOT_5);
    const cell even1 = plus(middle, spread), even2 = minus(middle, spread);
    const cell odd1 = plus(times(difference1, SIN_72), times(difference2, SIN_144));
    const cell odd2 = minus(times(difference1, SIN_144), times(difference2, SIN_72));
    x[0] = plus(x[0], sum);
    x[1] = minus_j(even1, odd1);
    x[2] = minus_j(even2, odd2);
    x[3] = plus_j(even2, odd2);
    x[4] = plus_j(even1, odd1);
}

SIMD_INLINE void scale_twiddles(cell *twiddles, const cell *given, v16 gain, int radix) {
    UNROLLED (p, radix - 1)
        twiddles[p] = scaled(given[p], gain);
}

/* A butterfly's inputs. The first one's twiddle is the gain. */
typedef struct {
    const cell *first;
    size_t span;
    const cell *twiddles;
    v16 gain;
} legs;

SIMD_INLINE cell leg(legs of, int p) {
    return p == 0 ? scaled(*of.first, of.gain)
                  : product(pinned(of.first[p * of.span]), of.twiddles[p - 1]);
}

/* One half after the other, which spills the fewest registers. */
SIMD_INLINE void twiddled_butterfly8(cell *x, legs of) {
    cell odd[4], even[4];
    UNROLLED (p, 4)
        odd[p] = leg(of, 2 * p + 1);
    butterfly4(odd);
    odd[1] = times(minus_j(odd[1], odd[1]), SIN_45);
    odd[3] = times(plus_j(odd[3], odd[3]), SIN_45);
    UNROLLED (p, 4)
        odd[p] = pinned(odd[p]);
    UNROLLED (p, 4)
        even[3 - p] = leg(of, 6 - 2 * p);
    butterfly4(even);
    x[0] = plus(even[0], odd[0]);
    x[4] = minus(even[0], odd[0]);
    x[1] = plus(even[1], odd[1]);
    x[5] = minus(even[1], odd[1]);
    x[2] = minus_j(even[2], odd[2]);
    x[6] = plus_j(even[2], odd[2]);
    x[3] = minus(even[3], odd[3]);
    x[7] = plus(even[3], odd[3]);
}

SIMD_INLINE void twiddled_butterfly(cell *x, legs of, int radix) {
    if (radix == 8) {
        twiddled_butterfly8(x, of);
        return;
    }
    UNROLLED (p, radix) /* leg 0 comes last, since it needs no spare register */
        x[radix - 1 - p] = leg(of, radix - 1 - p);
    if (radix == 2)
        butterfly2(x);
    else if (radix == 3)
        butterfly3(x);
    else if (radix == 4)
        butterfly4(x);
    else
        butterfly5(x);
}

#endif
