#include <softbit/qam.h>

#include "bench/case.h"
#include "links/stimuli/mimo.h"

/* A case's parameter. */
#define SHAPE(antennas, streams) ((antennas) << 8 | (streams))
enum { PRIORS = 1 << 16, FILTERS = 1 << 17, MATRICES = 1 << 18 };

enum { VECTORS = 12 }; /* the data symbols of an OFDM slot */

typedef struct {
    mimo_problems problems;
    softbit_mmse *mmse;
} workspace;

/* The reference's object cannot live in the pool, and costs little beside its work. */
static softbit_status with_reference(bench_run *run) {
    const mimo_problems *p = &((workspace *)run->data)->problems;
    const softbit_mmse_config config = mimo_config(p, run->isa);
    softbit_ref_mmse *mmse;
    softbit_status status = softbit_ref_mmse_create(&mmse, &config);
    if (status == SOFTBIT_OK && run->parameter & MATRICES)
        status = softbit_ref_mmse_solve(mmse, p->estimates.doubles, p->channels.doubles,
                                        p->received.doubles, p->count);
    else if (status == SOFTBIT_OK)
        status = mimo_run_reference(mmse, p);
    softbit_ref_mmse_destroy(mmse);
    return status;
}

static softbit_status prepare(bench_run *run) {
    const size_t antennas = run->parameter >> 8 & 0xFF, n = run->parameter & 0xFF;
    const size_t count = n > 4 ? 64 : 256, vectors = run->parameter & FILTERS ? VECTORS : 1;
    const mimo_setting setting = {antennas,       n, MIMO_RAYLEIGH, 20, run->parameter & PRIORS,
                                  .aligned = true};
    workspace *work = run->data = BENCH_BUFFER(run, workspace, 1);
    work->problems = mimo_draw(&run->buffers, &run->random, setting, count, vectors);
    work->mmse = mimo_detector(&run->buffers, &work->problems, run->isa);
    run->items = (double)(count * vectors);
    if (run->parameter & MATRICES)
        for (size_t i = 0; i < count * n; i++)
            mimo_set(work->problems.channels, i * n + i % n, 7, 0);
    return SOFTBIT_OK;
}

/* The calls of one format. */
#define DEFINE_CALLS(format, values)                                                               \
    static softbit_status detect_##format(bench_run *run) {                                        \
        const workspace *work = run->data;                                                         \
        return mimo_run_##format(work->mmse, &work->problems);                                     \
    }                                                                                              \
    static softbit_status prepare_##format(bench_run *run) {                                       \
        const workspace *work = run->data;                                                         \
        const mimo_problems *p = &work->problems;                                                  \
        return softbit_mmse_prepare_##format(work->mmse, p->channels.values, NULL, p->count,       \
                                             p->noise_variance);                                   \
    }                                                                                              \
    static softbit_status with_filters_##format(bench_run *run) {                                  \
        prepare(run);                                                                              \
        return prepare_##format(run);                                                              \
    }                                                                                              \
    static softbit_status apply_##format(bench_run *run) {                                         \
        const workspace *work = run->data;                                                         \
        const mimo_problems *p = &work->problems;                                                  \
        return softbit_mmse_apply_##format(work->mmse, p->estimates.values, p->variances.floats,   \
                                           p->received.values, NULL, p->vectors);                  \
    }                                                                                              \
    static softbit_status solve_##format(bench_run *run) {                                         \
        const workspace *work = run->data;                                                         \
        const mimo_problems *p = &work->problems;                                                  \
        return softbit_mmse_solve_##format(work->mmse, p->estimates.values, p->channels.values,    \
                                           p->received.values, p->count);                          \
    }

DEFINE_CALLS(ci16, q12)
DEFINE_CALLS(cf32, floats)

static softbit_status detect_integer(bench_run *run) {
    const mimo_problems *p = &((workspace *)run->data)->problems;
    return softbit_mmse_detect_integer(
        run->backend, p->estimates.q12, p->variances.q24, p->received.q12, p->channels.q12,
        p->count, p->setting.antennas, p->setting.streams, SOFTBIT_VARIANCE_ONE / 100);
}

/* The same random values serve as a grid. */
static softbit_status detect_grid(bench_run *run) {
    static const uint32_t noise_q24[] = {170000, 200000, 300000, 400000};
    const workspace *work = run->data;
    const mimo_problems *p = &work->problems;
    return softbit_mmse_detect_grid_ci16(work->mmse, p->estimates.q12, p->variances.q24,
                                         p->received.q12, p->channels.q12, noise_q24, p->count,
                                         p->count);
}

static softbit_status solve_integer(bench_run *run) {
    const mimo_problems *p = &((workspace *)run->data)->problems;
    return softbit_mmse_solve_integer(run->backend, p->estimates.q12, p->channels.q12,
                                      p->received.q12, p->count, p->setting.streams);
}

/* clang-format off */
#define DETECT(format, name, parameter) \
    {"mmse-detect-" #format, name, "problems", parameter, prepare, detect_##format, with_reference}
#define OTHERS(format, name, n) \
    {"mmse-prepare-" #format, name, "filters", SHAPE(n, n), prepare, prepare_##format, NULL}, \
    {"mmse-apply-" #format, name, "vectors", SHAPE(n, n) | FILTERS, with_filters_##format, apply_##format, NULL}, \
    {"mmse-solve-" #format, name, "problems", SHAPE(n, n) | MATRICES, prepare, solve_##format, with_reference}
#define CASES(format) \
    DETECT(format, "2x2", SHAPE(2, 2)), DETECT(format, "4x4", SHAPE(4, 4)), \
    DETECT(format, "4x4-priors", SHAPE(4, 4) | PRIORS), DETECT(format, "8x4", SHAPE(8, 4)), \
    DETECT(format, "16x16", SHAPE(16, 16)), OTHERS(format, "4x4", 4), OTHERS(format, "16x16", 16)
/* clang-format on */

const bench_case mmse_cases[] = {
    CASES(ci16),
    CASES(cf32),
    DETECT(grid, "2x2", SHAPE(2, 2)),
    DETECT(grid, "4x2", SHAPE(4, 2)),
    DETECT(grid, "4x4", SHAPE(4, 4)),
    DETECT(integer, "2x2", SHAPE(2, 2)),
    DETECT(integer, "4x4", SHAPE(4, 4)),
    {"mmse-solve-integer", "4x4", "problems", SHAPE(4, 4) | MATRICES, prepare, solve_integer,
     with_reference},
    {0},
};
