/* Checks of the vector layer: each operation against its stated meaning, on edge values. */
#ifndef SOFTBIT_CONFORM_LAYER_H
#define SOFTBIT_CONFORM_LAYER_H

#include "conform/check.h"
#include "simd/dispatch.h"

/* One case of one topic. */
typedef void (*layer_case)(check_run *run);

/* Each file here defines TOPIC_case. The build names them in LAYER_FILES. */
#define EACH(topic)                                                                                \
    typedef layer_case topic##_case;                                                               \
    SIMD_DECLARE(topic##_case);
LAYER_FILES
#undef EACH

/* Stores `vector`, and requires each lane i to equal `meaning`, an expression in i. */
#define CHECK_LANES(run, type, lanes, store, vector, meaning)                                      \
    do {                                                                                           \
        type stored[lanes];                                                                        \
        store(stored, vector);                                                                     \
        for (int i = 0; i < (lanes); i++)                                                          \
            check_require(run, stored[i] == (type)(meaning), #vector);                             \
    } while (0)

#define CHECK_V8(run, vector, meaning) CHECK_LANES(run, int8_t, V8_LANES, v8_store, vector, meaning)
#define CHECK_V16(run, vector, meaning)                                                            \
    CHECK_LANES(run, int16_t, V16_LANES, v16_store, vector, meaning)
#define CHECK_V32(run, vector, meaning)                                                            \
    CHECK_LANES(run, int32_t, V32_LANES, v32_store, vector, meaning)
#define CHECK_VF(run, vector, meaning) CHECK_LANES(run, float, V32_LANES, vf_store, vector, meaning)

static inline int64_t clamped(int64_t x, int64_t least, int64_t most) {
    return x < least ? least : x > most ? most : x;
}

#endif
