#include "receivers/chain/exchange.h"

#include "simd/gather.h"

static void gather(softbit_llr *to, const softbit_llr *from, const uint32_t *sources,
                   size_t count) {
    size_t i = 0;
    for (; i + V16_LANES <= count; i += V16_LANES)
        v16_store(to + i, v16_gather(from, sources + i));
    for (; i < count; i++)
        to[i] = from[sources[i]];
}

SIMD_INLINE v16 extrinsic_of(v16 posterior, v16 own, int16_t scale_q15) {
    return v16_mul_q15(v16_sub_sat(posterior, own), v16_splat(scale_q15));
}

static void take_off(softbit_llr *posterior, const softbit_llr *own, size_t count,
                     int16_t scale_q15) {
    const size_t rest = count % V16_LANES, body = count - rest;
    for (size_t i = 0; i < body; i += V16_LANES)
        v16_store(posterior + i,
                  extrinsic_of(v16_load(posterior + i), v16_load(own + i), scale_q15));
    const v16 last = extrinsic_of(v16_load_first(posterior + body, rest),
                                  v16_load_first(own + body, rest), scale_q15);
    v16_store_first(posterior + body, last, rest);
}

SIMD_DEFINE(exchange_llr_kernels) = {.lanes = V16_LANES, .gather = gather, .take_off = take_off};
