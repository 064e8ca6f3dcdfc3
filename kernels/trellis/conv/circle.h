/* Short tail-biting blocks, decoded exactly: one pass for each state that the block may start and
 * end in. A warm-up around the ends would also follow paths that close only after several turns. */
#ifndef SOFTBIT_TRELLIS_CONV_CIRCLE_H
#define SOFTBIT_TRELLIS_CONV_CIRCLE_H

#include "simd/dispatch.h"
#include "spec/trellis/conv_code.h"
#include "trellis/shared.h"

/* Paths are summed in this many slots, by state, so that their order is alike in any vector. */
enum { CIRCLE_SLOTS = 32 };

/* A branch shifts w into a state. A row has one value for each state, and room for two vectors. */
typedef struct {
    trellis_shape shape;
    size_t row;
    int16_t *labels; /* [w][row] */
    int16_t *costs;  /* [steps][w][row] */
    int16_t *alpha;  /* [steps][row] */
    int16_t *beta;   /* [2][row] In turns. */
    int16_t *given;  /* [steps][input bit][CIRCLE_SLOTS] */
} circle_engine;

typedef struct {
    void (*run)(const circle_engine *engine, const siso_job *job);
} conv_circle_kernel;
SIMD_DECLARE(conv_circle_kernel);

#endif
