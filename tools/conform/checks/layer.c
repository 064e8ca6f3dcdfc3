#include "conform/layer/layer.h"

enum { CASES_PER_TOPIC = 200 };

static void layer_conforms(check_run *run) {
#define EACH(topic) SIMD_PICK(topic##_case, run->backend),
    const layer_case *const topics[] = {LAYER_FILES};
    for (size_t topic = 0; topic < sizeof topics / sizeof *topics; topic++)
        for (int i = 0; i < CASES_PER_TOPIC; i++) {
            (*topics[topic])(run);
            check_end_case(run);
        }
}

const check layer_checks[] = {{"vector-layer", 0, layer_conforms}, {0}};
