#include "core/signs.h"
#include "receivers/joint_source/kernels.h"

static void add(softbit_llr *sum, const softbit_llr *a, const softbit_llr *b, size_t count) {
    for (size_t i = 0; i < count; i += V16_LANES)
        v16_store(sum + i, v16_limit(v16_add_sat(v16_load(a + i), v16_load(b + i)), INT16_MAX));
}

static joint_verdict judge(uint8_t *bits, softbit_llr *posterior, softbit_llr *extrinsic,
                           size_t count) {
    const softbit_llr weakest = pack_decisions(bits, posterior, count);
    v16_store(extrinsic + count, v16_zero());
    v16 balance = v16_zero();
    for (size_t i = 0; i < count; i += V16_LANES) {
        const v16 product =
            v16_mul(v16_limit(v16_load(posterior + i), 1), v16_limit(v16_load(extrinsic + i), 1));
        balance = v16_add(balance, product);
    }
    return (joint_verdict){(size_t)((int32_t)count + v16_sum(balance)), weakest};
}

static void scale(softbit_llr *extrinsic, size_t count, int16_t scale_q15) {
    for (size_t i = 0; i < count; i += V16_LANES)
        v16_store(extrinsic + i,
                  v16_limit(v16_mul_q15(v16_load(extrinsic + i), v16_splat(scale_q15)),
                            JOINT_EXTRINSIC_MAX));
}

SIMD_DEFINE(joint_exchange_kernels) = {.add = add, .judge = judge, .scale = scale};
