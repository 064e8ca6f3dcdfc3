/* Whole frames of 1000 bits, from samples to decisions in 8 iterations. */
#include "bench/case.h"
#include "links/stimuli/coloured_frames.h"

enum { K = 1000, ITERATIONS = 8 };

/* A case's parameter is the order, and any of these. */
enum { ORDER = 7, LOGMAP = 8, ESTIMATED = 16, QPSK = 32, IN_UPDATES = 64, AT_8_BITS = 128 };

typedef struct {
    coloured_frame frame;
    const softbit_noise_model *model;
    softbit_coloured_noise_receiver *receiver;
    softbit_turbo_options options;
    uint8_t bits[K / 8];
} reception;

static softbit_status prepare(bench_run *run) {
    reception *r = run->data = BENCH_BUFFER(run, reception, 1);
    const size_t flags = run->parameter;
    const softbit_coloured_noise_config config = {.isa = run->isa,
                                                  .k = K,
                                                  .order = flags & ORDER,
                                                  .modulation = flags & QPSK ? SOFTBIT_QPSK
                                                                             : SOFTBIT_BPSK_REAL,
                                                  .metric_bits = flags & AT_8_BITS ? 8 : 16};
    const softbit_noise_model model = {sizeof model, 1, flags & QPSK ? 15 : 30, {{0.9F, 0}}};
    r->frame = random_coloured_frame(&run->buffers, &run->random, config, model);
    r->model = flags & ESTIMATED ? NULL : &r->frame.model;
    r->options =
        (softbit_turbo_options){sizeof r->options, flags & LOGMAP ? SOFTBIT_LOGMAP : SOFTBIT_SCALED,
                                .iterations = ITERATIONS};
    run->items = flags & IN_UPDATES ? 2.0 * ITERATIONS * K * (16 << config.order) : K;
    BENCH_OBJECT(run, softbit_coloured_noise_receiver, r->receiver, &r->frame.config);
    return SOFTBIT_OK;
}

static softbit_status decode(bench_run *run) {
    reception *r = run->data;
    return softbit_coloured_noise_receive_ci16(r->receiver, r->bits, NULL, NULL, r->frame.ci16,
                                               r->model, &r->options);
}

static softbit_status decode_exactly(bench_run *run) {
    reception *r = run->data;
    return softbit_ref_coloured_noise_receive(r->bits, NULL, NULL, r->frame.cf64, r->model,
                                              &r->frame.config, &r->options);
}

#define RECEIVER(name, flags)                                                                      \
    { "coloured-noise", name, "bits", flags, prepare, decode, decode_exactly }
/* The same work, in the unit of the trellis decoder. */
#define UPDATES(name, order)                                                                       \
    { "coloured-noise-trellis", name, "updates", (order) | IN_UPDATES, prepare, decode, NULL }

const bench_case coloured_noise_cases[] = {
    RECEIVER("order-0", 0),
    RECEIVER("order-1", 1),
    RECEIVER("order-1-logmap", 1 | LOGMAP),
    RECEIVER("order-1-estimated", 1 | ESTIMATED),
    RECEIVER("order-1-qpsk", 1 | QPSK),
    RECEIVER("order-2", 2),
    RECEIVER("order-1-8bit", 1 | AT_8_BITS),
    RECEIVER("order-2-8bit", 2 | AT_8_BITS),
    UPDATES("16-states", 0),
    UPDATES("32-states", 1),
    UPDATES("64-states", 2),
    UPDATES("128-states", 3),
    UPDATES("256-states", 4),
    {0},
};
