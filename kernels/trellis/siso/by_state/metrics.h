/* The kernel's arithmetic at either width. Its vectors are always v16. At 8 bits each lane holds a
 * pair of unsigned values, from two windows, so every shuffle serves both widths. Sums saturate at
 * HOPELESS_COST, which is harmless because no cost is negative: a path that gets there has lost. */
#ifndef SOFTBIT_TRELLIS_SISO_BY_STATE_METRICS_H
#define SOFTBIT_TRELLIS_SISO_BY_STATE_METRICS_H

#include "core/metric_kind.h"
#include "simd/int8.h"
#include "simd/octets.h"
#include "trellis/shared.simd.h"
#include "trellis/siso/by_state/engine.h"

/* A path and one more cost. */
SIMD_INLINE v16 extended(metric_kind kind, v16 path, v16 cost) {
    if (kind != MAXLOG_8)
        return v16_add_sat(path, cost);
    return v16_of_bytes(v8_add_unsigned_sat(v8_of_pairs(path), v8_of_pairs(cost)));
}

SIMD_INLINE v16 least_cost(metric_kind kind, v16 a, v16 b) {
    if (kind != MAXLOG_8)
        return v16_min(a, b);
    return v16_of_bytes(v8_min_unsigned(v8_of_pairs(a), v8_of_pairs(b)));
}

SIMD_INLINE v16 joined(metric_kind kind, v16 a, v16 b) {
    return kind == LOGMAP_16 ? either_path(a, b, true) : least_cost(kind, a, b);
}

/* The least cost of each window, in all of its lanes. */
SIMD_INLINE v16 least_in_windows(metric_kind kind, v16 costs) {
    UNROLLED (turn, 3)
        costs = least_cost(kind, v16_zip_low(costs, costs), v16_zip_high(costs, costs));
    return costs;
}

/* The rows between normalisations. */
SIMD_INLINE size_t period_of(metric_kind kind) {
    return kind == MAXLOG_8 ? BYTE_PERIOD : BY_STATE_PERIOD;
}

/* What an LLR charges for a 0 and for a 1: its magnitude where it says otherwise. */
SIMD_INLINE void bit_costs(bool narrow, v16 costs[2], v16 llr) {
    const v8 one = v8_max(v8_of_pairs(llr), v8_splat(0));
    costs[1] = narrow ? v16_of_bytes(one) : v16_max(llr, v16_zero());
    costs[0] = narrow ? v16_of_bytes(v8_sub(one, v8_of_pairs(llr))) : v16_sub(costs[1], llr);
}

/* From 16-bit costs, as paired_cost() does. */
SIMD_INLINE v16 paired_costs(v16 costs) {
    const v16 low = v16_min(costs, v16_splat(HOPELESS_COST));
    return v16_xor(low, v16_shift_left(low, 8));
}

/* One of each pair, widened. */
SIMD_INLINE v16 unpaired_costs(v16 costs, bool high) {
    return high ? v16_shift_right_unsigned(costs, 8) : v16_and(costs, v16_splat(HOPELESS_COST));
}

#endif
