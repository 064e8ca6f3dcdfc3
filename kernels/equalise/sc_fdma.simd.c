/* Each lane has one subcarrier. Its share is b = 1 / (1 + v), and the symbol's variance is
 * sum(1 - b) / sum(b). Where v is small, 16 bits of b say little of 1 - b, so that is taken as v b.
 */
#include "equalise/combine.h"

#include "equalise/words.h"

enum { ONE_Q24 = SOFTBIT_VARIANCE_ONE };

typedef struct {
    v32 shares_q15;
    long_total rests_q24;
} totals;

/* Spare lanes have an infinite variance. */
SIMD_INLINE void weigh(totals *all, softbit_ci16 *weighted, const softbit_ci16 *estimates,
                       const uint32_t *variances_q24, size_t some) {
    const v32 given = load_padded(variances_q24, some, -1);
    const v32_mask heard = v32_less(v32_shift_right_unsigned(given, 30), v32_splat(1));
    const v32 variance = v32_and(given, v32_splat(INFINITE_FROM_Q24 - 1));
    const v32 total = v32_add(variance, v32_splat(ONE_Q24)), length = v32_bit_length(total);
    const v32 fine_share = v32_shift_right_by(v32_shift_left(reciprocal_q14(total, length), 16),
                                              v32_sub(length, v32_splat(25)));
    const v32 share = v32_select(heard, v32_shift_right(fine_share, 16), v32_splat(0));
    all->shares_q15 = v32_add(all->shares_q15, share);
    add_to_total(&all->rests_q24,
                 v32_select(heard, v32_mul_q31(variance, fine_share), v32_splat(ONE_Q24)));
    store_some(weighted, halves_mul_q15(load_some(estimates, some), v32_of_halves(share, share)),
               some);
}

SIMD_INLINE void amplify(softbit_ci16 *values, v32 gain, int shift, size_t some) {
    const wide_complex product = add_scaled(rounding_for(shift), load_some(values, some), gain);
    store_some(values, narrowed(product, shift), some);
}

static void weigh_symbol(softbit_ci16 *weighted, uint32_t *symbol_variances_q24,
                         const softbit_ci16 *estimates, const uint32_t *variances_q24,
                         size_t subcarriers) {
    totals all = {v32_splat(0), {v32_splat(0), v32_splat(0)}};
    FOR_VECTORS(i, some, subcarriers,
                weigh(&all, weighted + i, estimates + i, variances_q24 + i, some));
    const uint64_t spare = round_up(subcarriers, V32_LANES) - subcarriers;
    const uint64_t rests = value_of_total(all.rests_q24) - spare * ONE_Q24;
    const uint64_t shares = sum_of_lanes(all.shares_q15);

    int32_t variance = -1;
    uint64_t gain = 0; /* 1 / mean(b), which is below 66, times 2^shift */
    int shift = 14;
    if (rests << 15 < shares * INFINITE_FROM_Q24) {
        variance = (int32_t)max_size((size_t)((rests << 15) / shares), 1);
        for (gain = ((uint64_t)subcarriers << (15 + shift)) / shares; gain > INT16_MAX; gain >>= 1)
            shift--;
    }
    FOR_VECTORS(i, some, subcarriers, amplify(weighted + i, v32_splat((int32_t)gain), shift, some));
    FOR_VECTORS(i, some, subcarriers,
                store_some(symbol_variances_q24 + i, v32_splat(variance), some));
}

SIMD_DEFINE(sc_fdma_kernels) = {weigh_symbol};
