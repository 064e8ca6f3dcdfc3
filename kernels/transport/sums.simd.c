#include "core/common.h"
#include "simd/wide.h"
#include "transport/shared_sums.h"

#include "simd/one_lane.h"

/* ---- Combining ---- */

static void add_sat(softbit_llr *sums, const softbit_llr *llr, size_t count) {
    if (count < V16_LANES) {
        v16_store_first(sums, v16_add_sat(v16_load_first(sums, count), v16_load_first(llr, count)),
                        count);
        return;
    }
    /* The last vector may overlap the one before it, so it is summed before that changes. */
    const size_t last = count - V16_LANES;
    const v16 last_sums = v16_add_sat(v16_load(sums + last), v16_load(llr + last));
    for (size_t i = 0; i < last; i += V16_LANES)
        v16_store(sums + i, v16_add_sat(v16_load(sums + i), v16_load(llr + i)));
    v16_store(sums + last, last_sums);
}

/* ---- Scale ---- */

SIMD_INLINE v16 scaled_sat(v16 x, int exponent) {
    if (exponent >= 0)
        return v16_shift_left(v16_limit(x, (int16_t)(INT16_MAX >> exponent)), exponent);
    /* Ties upward would bias a sum of many repeats. */
    return v16_mul_q15(v16_add_sat(x, v16_shift_right(x, 15)),
                       v16_splat((int16_t)(1 << (15 + exponent))));
}

static void scale_sat(softbit_llr *llr, size_t count, int exponent) {
    if (exponent == 0)
        return;
    exponent = exponent < -15 ? -15 : exponent > 14 ? 14 : exponent;
    const size_t rest = count % V16_LANES, body = count - rest;
    for (size_t i = 0; i < body; i += V16_LANES)
        v16_store(llr + i, scaled_sat(v16_load(llr + i), exponent));
    v16_store_first(llr + body, scaled_sat(v16_load_first(llr + body, rest), exponent), rest);
}

static void limit(softbit_llr *llr, size_t count, int16_t most) {
    const size_t rest = count % V16_LANES, body = count - rest;
    for (size_t i = 0; i < body; i += V16_LANES)
        v16_store(llr + i, v16_limit(v16_load(llr + i), most));
    v16_store_first(llr + body, v16_limit(v16_load_first(llr + body, rest), most), rest);
}

#ifdef SIMD_ONE_LANE
static uint64_t sum_magnitudes(const softbit_llr *llr, size_t count) {
    uint64_t total = 0;
    for (size_t i = 0; i < count; i++)
        total += (uint16_t)v16_abs(llr[i]);
    return total;
}
#else
SIMD_INLINE v32 add_magnitudes(v32 sums, v16 x) {
    const v32 pairs = v32_from_pairs(v16_abs(x));
    return v32_add(sums,
                   v32_add(v32_and(pairs, v32_splat(0xFFFF)), v32_shift_right_unsigned(pairs, 16)));
}

static uint64_t sum_magnitudes(const softbit_llr *llr, size_t count) {
    enum { STRETCH = 1 << 15 }; /* a lane sums at most 2^13 values of up to 2^15 */
    uint64_t total = 0;
    for (size_t done = 0; done < count; done += STRETCH) {
        const size_t end = min_size(done + STRETCH, count), rest = end % V16_LANES;
        v32 sums = add_magnitudes(v32_splat(0), v16_load_first(llr + end - rest, rest));
        for (size_t i = done; i < end - rest; i += V16_LANES)
            sums = add_magnitudes(sums, v16_load(llr + i));
        int32_t lanes[V32_LANES];
        v32_store(lanes, sums);
        for (size_t i = 0; i < V32_LANES; i++)
            total += (uint64_t)lanes[i];
    }
    return total;
}
#endif

SIMD_DEFINE(sum_kernels) = {add_sat, scale_sat, limit, sum_magnitudes};
