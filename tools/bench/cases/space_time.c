#include "bench/case.h"
#include "links/stimuli/space_time_frame.h"

/* A case's parameter. */
#define LINK(blocks, cancellations, algorithm) ((blocks) << 16 | (cancellations) << 8 | (algorithm))

typedef struct {
    space_time_frame frame;
    softbit_space_time_options options;
} workspace;

static softbit_status prepare(bench_run *run) {
    const size_t blocks = run->parameter >> 16;
    const space_time_setting published = {
        {16, 16, .snr_db = 4, .aligned = true}, SOFTBIT_QPSK, blocks, 130 / blocks};
    workspace *work = run->data = BENCH_BUFFER(run, workspace, 1);
    work->options =
        (softbit_space_time_options){.size = sizeof work->options,
                                     .algorithm = (softbit_algorithm)(run->parameter & 0xFF),
                                     .cancellations = run->parameter >> 8 & 0xFF};
    run->items = 2078;
    return space_time_draw(&work->frame, &run->buffers, &run->random, published, run->isa);
}

static softbit_status receive(bench_run *run) {
    const workspace *work = run->data;
    return space_time_run(&work->frame, true, NULL, NULL, &work->options);
}

/* It makes its object anew, which takes under 1% of its time. */
static softbit_status receive_ideally(bench_run *run) {
    const workspace *work = run->data;
    return space_time_run_reference(&work->frame, NULL, NULL, &work->options);
}

#define CASE(name, blocks, cancellations, algorithm)                                               \
    {                                                                                              \
        "space-time", name, "bits", LINK(blocks, cancellations, algorithm), prepare, receive,      \
            receive_ideally                                                                        \
    }

const bench_case space_time_cases[] = {
    CASE("f1-k0-scaled", 1, 0, SOFTBIT_SCALED),
    CASE("f1-k4-scaled", 1, 4, SOFTBIT_SCALED),
    CASE("f26-k1-scaled", 26, 1, SOFTBIT_SCALED),
    CASE("f1-k1-logmap", 1, 1, SOFTBIT_LOGMAP),
    {0},
};
