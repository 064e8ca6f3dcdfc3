/* The engine's arithmetic at either width. Its vectors are always v16. At 8 bits each lane holds a
 * pair of values, from two trellises that have nothing to do with each other.
 *
 * 16-bit metrics are exact, and never overflow. 8-bit metrics saturate, and that is harmless
 * because no branch has a negative cost: the best path pays almost nothing, and a path that reaches
 * the top was hopeless anyway. */
#ifndef SOFTBIT_TURBO_BCJR_METRICS_H
#define SOFTBIT_TURBO_BCJR_METRICS_H

#include "core/metric_kind.h"
#include "simd/int8.h"
#include "simd/octets.h"
#include "trellis/shared.simd.h"

/* An 8-bit metric runs from 0, where normalising puts the best state, to HOPELESS_BYTE. A forward
 * metric is held plus ALPHA_OFFSET, so alpha + beta fits a signed byte without saturating. */
enum { HOPELESS_BYTE = INT8_MAX, ALPHA_OFFSET = INT8_MIN };

/* For a function that runs one kind: inlined side by side, the kinds get worse registers, at a cost
 * of 4%. */
#ifdef SOFTBIT_COMPACT
#define ONE_KIND static inline
#else
#define ONE_KIND static __attribute__((noinline))
#endif

/* A v8 operation, on pairs. */
#define ON_BYTES(operation, a, b) v16_of_bytes(operation(v8_of_pairs(a), v8_of_pairs(b)))

SIMD_INLINE v16 metric_splat(metric_kind kind, int16_t x) {
    return kind == MAXLOG_8 ? v16_of_bytes(v8_splat((int8_t)x)) : v16_splat(x);
}

/* For sums that stay in range. */
SIMD_INLINE v16 metric_add(metric_kind kind, v16 a, v16 b) {
    return kind == MAXLOG_8 ? ON_BYTES(v8_add, a, b) : v16_add(a, b);
}

/* With several parities, an 8-bit branch may cost more than the backward metrics' sign allows. */
SIMD_INLINE v16 backward_cost(v16 cost) {
    return ON_BYTES(v8_min_unsigned, cost, metric_splat(MAXLOG_8, HOPELESS_BYTE));
}

/* A path and one more branch. */
SIMD_INLINE v16 metric_extend(metric_kind kind, bool forward, v16 metric, v16 cost) {
    if (kind != MAXLOG_8)
        return v16_add(metric, cost);
    return forward ? ON_BYTES(v8_add_unsigned_sat, metric, cost)
                   : ON_BYTES(v8_add_sat, metric, cost);
}

SIMD_INLINE v16 metric_sub(metric_kind kind, v16 a, v16 b) {
    return kind == MAXLOG_8 ? ON_BYTES(v8_sub_sat, a, b) : v16_sub(a, b);
}

SIMD_INLINE v16 metric_join(metric_kind kind, v16 a, v16 b) {
    return kind == MAXLOG_8 ? ON_BYTES(v8_min, a, b) : either_path(a, b, kind == LOGMAP_16);
}

/* The same for two paths of one direction. Their bytes have one sign, so the unsigned minimum
 * serves, which is the cheaper one on some CPUs. */
SIMD_INLINE v16 metric_survivor(metric_kind kind, v16 a, v16 b) {
    return kind == MAXLOG_8 ? ON_BYTES(v8_min_unsigned, a, b) : metric_join(kind, a, b);
}

/* An 8-bit metric of either direction, without any offset. */
SIMD_INLINE v16 byte_excess(v16 metric) {
    return v16_and(metric, metric_splat(MAXLOG_8, HOPELESS_BYTE));
}

/* ---- Extrinsics ---- */

/* An 8-bit extrinsic is limited to -64..63 before it is scaled. */
enum { BYTE_EXTRINSIC_REACH = 64 };

typedef struct {
    v16 factor; /* in Q15 at 16 bits. At 8 it is n, in sixteenths */
    /* At 8, for e + 64 = 16 h + l, these hold n (h - 4) and n l / 16, rounded. A negative e + 64
     * finds what 0 does. */
    v8 high, low;
} extrinsic_scale;

/* For bytes h below 8, and l below 16. No product leaves its byte. */
SIMD_INLINE v8 scaled_high(v16 h, v16 sixteenths) {
    const v16 middle = v16_of_bytes(v8_splat(BYTE_EXTRINSIC_REACH / 16));
    return v8_sub(v8_of_pairs(v16_mul(h, sixteenths)), v8_of_pairs(v16_mul(middle, sixteenths)));
}

SIMD_INLINE v16 low_digits(v16 x) { return v16_and(x, metric_splat(MAXLOG_8, 15)); }
SIMD_INLINE v16 high_digits(v16 x) { return low_digits(v16_shift_right_unsigned(x, 4)); }

SIMD_INLINE v8 scaled_low(v16 l, v16 sixteenths) {
    return v8_of_pairs(high_digits(v16_add(v16_mul(l, sixteenths), metric_splat(MAXLOG_8, 8))));
}

SIMD_INLINE extrinsic_scale extrinsic_scale_of(metric_kind kind, int16_t scale_q15) {
    if (kind != MAXLOG_8)
        return (extrinsic_scale){.factor = v16_splat(scale_q15)};
    static const int8_t numbers[V8_TABLE] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    static const int8_t up_to_7[V8_TABLE] = {0, 1, 2, 3, 4, 5, 6, 7};
    const v16 sixteenths = v16_splat((int16_t)(scale_q15 < 1024 ? 1 : (scale_q15 + 1024) >> 11));
    if (!SIMD_FAST_PICKS)
        return (extrinsic_scale){.factor = sixteenths};
    return (extrinsic_scale){.high = scaled_high(v16_of_bytes(v8_load_table(up_to_7)), sixteenths),
                             .low = scaled_low(v16_of_bytes(v8_load_table(numbers)), sixteenths)};
}

/* What one constituent decoder passes to the other. `most` limits it at 16 bits. */
SIMD_INLINE v16 scaled_extrinsic(metric_kind kind, v16 posterior, v16 input,
                                 const extrinsic_scale *scale, int16_t most) {
    const v16 gained = metric_sub(kind, posterior, input);
    if (kind != MAXLOG_8)
        return v16_limit(v16_mul_q15(gained, scale->factor), most);
    const v8 raised = v8_add_sat(v8_of_pairs(gained), v8_splat(BYTE_EXTRINSIC_REACH));
    if (SIMD_FAST_PICKS)
        return v16_of_bytes(
            v8_add(v8_look_up_high(scale->high, raised), v8_look_up_low(scale->low, raised)));
    const v16 digits = v16_of_bytes(v8_max(raised, v8_splat(0)));
    return v16_of_bytes(v8_add(scaled_high(high_digits(digits), scale->factor),
                               scaled_low(low_digits(digits), scale->factor)));
}

#endif
