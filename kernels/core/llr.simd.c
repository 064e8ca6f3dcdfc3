#include "core/llr_kernels.h"
#include "simd/wide.h"

static void from_int8(softbit_llr *llr, const int8_t *narrow, size_t count) {
    const size_t rest = count % V16_LANES, body = count - rest;
    for (size_t i = 0; i < body; i += V16_LANES)
        v16_store(llr + i, v16_load_int8(narrow + i));
    int8_t last[V16_LANES] = {0};
    memcpy(last, narrow + body, rest);
    v16_store_first(llr + body, v16_load_int8(last), rest);
}

SIMD_INLINE void store_symmetric_int8(int8_t *narrow, v16 llr) {
    v16_store_int8_sat(narrow, v16_max(llr, v16_splat(-INT8_MAX)));
}

static void to_int8(int8_t *narrow, const softbit_llr *llr, size_t count) {
    const size_t rest = count % V16_LANES, body = count - rest;
    for (size_t i = 0; i < body; i += V16_LANES)
        store_symmetric_int8(narrow + i, v16_load(llr + i));
    int8_t last[V16_LANES];
    store_symmetric_int8(last, v16_load_first(llr + body, rest));
    memcpy(narrow + body, last, rest);
}

SIMD_INLINE v16 load_nats(const float *nats, vf gain, v32 *largest_bits) {
    const vf most = vf_splat(INT16_MAX);
    v32 halves[2];
    UNROLLED (half, 2) {
        const vf x = vf_mul(vf_load(nats + half * V32_LANES), gain);
        *largest_bits = v32_max(*largest_bits, vf_bits(vf_abs(x)));
        halves[half] = vf_round(vf_max(vf_min(x, most), vf_negate(most)));
    }
    return v16_narrow_sat(halves[0], halves[1]);
}

static bool from_float(softbit_llr *llr, const float *nats, size_t count, int exponent) {
    const vf power = vf_from_bits(v32_splat((127 + exponent) << 23));
    const vf gain = vf_mul(power, vf_splat(SOFTBIT_LLR_PER_NAT));
    const size_t rest = count % V16_LANES, body = count - rest;
    v32 largest_bits = v32_splat(0);
    for (size_t i = 0; i < body; i += V16_LANES)
        v16_store(llr + i, load_nats(nats + i, gain, &largest_bits));
    float last[V16_LANES] = {0};
    memcpy(last, nats + body, rest * sizeof *nats);
    v16_store_first(llr + body, load_nats(last, gain, &largest_bits), rest);

    const v32 infinity_bits = v32_splat(0x7F800000); /* only a NaN's lie above */
    return !v32_any(v32_less(infinity_bits, largest_bits));
}

SIMD_INLINE void store_nats(float *nats, v16 llr) {
    const vf unit = vf_splat(1.F / SOFTBIT_LLR_PER_NAT);
    vf_store(nats, vf_mul(vf_from_v32(v32_widen_low(llr)), unit));
    vf_store(nats + V32_LANES, vf_mul(vf_from_v32(v32_widen_high(llr)), unit));
}

static void to_float(float *nats, const softbit_llr *llr, size_t count) {
    const size_t rest = count % V16_LANES, body = count - rest;
    for (size_t i = 0; i < body; i += V16_LANES)
        store_nats(nats + i, v16_load(llr + i));
    float last[V16_LANES];
    store_nats(last, v16_load_first(llr + body, rest));
    memcpy(nats + body, last, rest * sizeof *nats);
}

SIMD_DEFINE(llr_int8_kernels) = {from_int8, to_int8};
SIMD_DEFINE(llr_float_kernels) = {from_float, to_float};
