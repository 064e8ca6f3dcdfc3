#include "conform/layer/layer.h"

enum { CASES_PER_TOPIC = 200 };

static void layer_conforms(check_run *run) {
    const layer_case *const topics[] = {
        SIMD_PICK(float_case, run->backend),     SIMD_PICK(int16_case, run->backend),
        SIMD_PICK(across_case, run->backend),    SIMD_PICK(parts_case, run->backend),
        SIMD_PICK(carryless_case, run->backend), SIMD_PICK(wide_case, run->backend),
        SIMD_PICK(streams_case, run->backend),   SIMD_PICK(elementary_case, run->backend),
    };
    for (size_t topic = 0; topic < sizeof topics / sizeof *topics; topic++)
        for (int i = 0; i < CASES_PER_TOPIC; i++) {
            (*topics[topic])(run);
            check_end_case(run);
        }
}

const check layer_checks[] = {{"vector-layer", 0, layer_conforms}, {0}};
