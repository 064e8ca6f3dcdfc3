/* The trellis decoder counts state updates: states times steps, for one pass in both directions. */
#include <softbit/ref/convolutional.h>
#include <softbit/ref/llr.h>

#include "bench/case.h"

/* What a code's trellis is made into. */
typedef enum {
    PLAIN,
    PREDICTIVE, /* as in coloured noise: a register longer than the code, and a cost on each branch
                 */
    NAMED,      /* the caller gives the cost of each pair of code bits */
    IRREGULAR   /* as with a source code: its product with a code tree */
} variant;

typedef struct {
    uint32_t constraint_length;
    variant variant;
    size_t steps, blocks;
    softbit_algorithm algorithm;
    bool code_soft;
} workload;

enum {
    CONV_64,
    CONV_64_LOGMAP,
    CONV_64_MILLION,
    CONV_64_THOUSAND,
    CONV_64_CODE_SOFT,
    CONV_256,
    RSC_16,
    RSC_8,
    BATCH_4,
    BATCH_2,
    JOINT_56,
    SUPER_32,
    NAMED_64,
};

static const workload workloads[] = {
    [CONV_64] = {7, PLAIN, 6144, 1, SOFTBIT_MAXLOG, false},
    [CONV_64_LOGMAP] = {7, PLAIN, 6144, 1, SOFTBIT_LOGMAP, false},
    [CONV_64_MILLION] = {7, PLAIN, 1000000, 1, SOFTBIT_MAXLOG, false},
    [CONV_64_THOUSAND] = {7, PLAIN, 1000, 1, SOFTBIT_MAXLOG, false},
    [CONV_64_CODE_SOFT] = {7, PLAIN, 6144, 1, SOFTBIT_MAXLOG, true},
    [CONV_256] = {9, PLAIN, 6144, 1, SOFTBIT_MAXLOG, false},
    [RSC_16] = {5, PLAIN, 6144, 1, SOFTBIT_SCALED, false},
    [RSC_8] = {4, PLAIN, 6144, 1, SOFTBIT_SCALED, false},
    [BATCH_4] = {3, PLAIN, 152, 32, SOFTBIT_MAXLOG, true},
    [BATCH_2] = {2, PLAIN, 104, 96, SOFTBIT_MAXLOG, false},
    [JOINT_56] = {4, IRREGULAR, 4096, 1, SOFTBIT_MAXLOG, false},
    [SUPER_32] = {6, PREDICTIVE, 1000, 1, SOFTBIT_MAXLOG, false},
    [NAMED_64] = {7, NAMED, 6144, 1, SOFTBIT_MAXLOG, false},
};

/* By constraint length, from 2. */
static const uint32_t polynomials[][3] = {
    {03, 02, 0},   {0, 05, 07},     {013, 013, 015}, {023, 023, 033},
    {0, 053, 075}, {0, 0133, 0171}, {0, 0247, 0371}, {0, 0561, 0753},
};

typedef struct {
    const workload *work;
    softbit_trellis trellis;
    softbit_branch branches[SOFTBIT_CONV_BRANCHES(SOFTBIT_CONV_MAX_CONSTRAINT_LENGTH)];
    softbit_siso *siso;
    softbit_siso_options options;
    softbit_siso_input input;
    softbit_ref_siso_input exact_input;
    softbit_llr *soft[2];
    double *exact_soft[2];
} decoding;

static softbit_status make_predictive(decoding *d, rng *random) {
    const softbit_conv_code code = {sizeof code, d->work->constraint_length, 062, {056}};
    TRY(softbit_conv_trellis(&d->trellis, d->branches, &code));
    for (size_t b = 0; b < d->trellis.branch_count; b++)
        d->branches[b].cost = (int16_t)rng_below(random, 16);
    return SOFTBIT_OK;
}

static void name_metrics(decoding *d) {
    for (size_t b = 0; b < d->trellis.branch_count; b++) {
        d->branches[b].metric = d->branches[b].code;
        d->branches[b].code = 0;
    }
    d->trellis.code_bits = 0;
    d->trellis.metric_count = 4;
}

/* The tree of the words 00, 01, 11, 1010 and 10010: from, bit, to, cost. */
static void add_code_tree(decoding *d) {
    static const uint8_t tree[][4] = {{0, 0, 1, 4}, {0, 1, 2, 8}, {1, 0, 0, 5}, {1, 1, 0, 6},
                                      {2, 0, 3, 5}, {2, 1, 0, 6}, {3, 0, 5, 6}, {3, 1, 4, 5},
                                      {4, 0, 0, 0}, {5, 1, 6, 0}, {6, 0, 0, 0}};
    softbit_branch *product = d->branches + d->trellis.branch_count, *next = product;
    for (size_t edge = 0; edge < COUNT_OF(tree); edge++)
        for (size_t b = 0; b < d->trellis.branch_count; b++)
            if (d->branches[b].input == tree[edge][1]) {
                *next = d->branches[b];
                next->from += tree[edge][0] * d->trellis.states;
                next->to += tree[edge][2] * d->trellis.states;
                next++->cost = tree[edge][3];
            }
    d->trellis.states *= 7;
    d->trellis.branches = product;
    d->trellis.branch_count = (uint32_t)(next - product);
}

static const int16_t *draw_llrs(bench_run *run, const double **nats, size_t count) {
    softbit_llr *llr = BENCH_BUFFER(run, softbit_llr, count);
    double *exact = BENCH_BUFFER(run, double, count);
    for (size_t i = 0; i < count; i++)
        llr[i] = (softbit_llr)((int)rng_below(&run->random, 81) - 40);
    softbit_ref_llr_to_nats(exact, llr, count);
    *nats = exact;
    return llr;
}

static void make_buffers(bench_run *run, decoding *d) {
    const size_t steps = d->work->steps * d->work->blocks;
    d->input = (softbit_siso_input){sizeof d->input, .ends = SOFTBIT_TRUNCATED};
    d->exact_input = (softbit_ref_siso_input){sizeof d->exact_input, .ends = SOFTBIT_TRUNCATED};
    d->input.input_llr = draw_llrs(run, &d->exact_input.input_llr, steps);
    d->input.code_llr = draw_llrs(run, &d->exact_input.code_llr, steps * d->trellis.code_bits);
    d->input.metrics = draw_llrs(run, &d->exact_input.metrics, steps * d->trellis.metric_count);
    for (size_t i = 0; i <= d->work->code_soft; i++) {
        const size_t count = steps * (i ? d->trellis.code_bits : 1);
        d->soft[i] = BENCH_BUFFER(run, softbit_llr, count);
        d->exact_soft[i] = BENCH_BUFFER(run, double, count);
    }
}

static softbit_status prepare(bench_run *run) {
    decoding *d = run->data = BENCH_BUFFER(run, decoding, 1);
    const workload *work = &workloads[run->parameter];
    *d = (decoding){.work = work, .options = {sizeof d->options, .algorithm = work->algorithm}};
    const uint32_t *p = polynomials[work->constraint_length - 2];
    const softbit_conv_code code = {sizeof code, work->constraint_length, p[0], {p[1], p[2]}};
    TRY(softbit_conv_trellis(&d->trellis, d->branches, &code));
    if (work->variant == PREDICTIVE)
        TRY(make_predictive(d, &run->random));
    if (work->variant == NAMED)
        name_metrics(d);
    if (work->variant == IRREGULAR)
        add_code_tree(d);
    make_buffers(run, d);
    run->items = (double)(work->steps * (run->reference ? 1 : work->blocks)) * d->trellis.states;

    const softbit_siso_config config = {sizeof config, .isa = run->isa,
                                        .warm_up = work->variant == PREDICTIVE ? 32 : 0};
    BENCH_OBJECT(run, softbit_siso, d->siso, &d->trellis, &config);
    return SOFTBIT_OK;
}

static softbit_status decode(bench_run *run) {
    const decoding *d = run->data;
    return softbit_siso_decode(d->siso, d->soft[0], d->soft[1], &d->input, d->work->steps,
                               d->work->blocks, &d->options);
}

static softbit_status decode_exactly(bench_run *run) {
    const decoding *d = run->data;
    return softbit_ref_siso_decode(d->exact_soft[0], d->exact_soft[1], &d->trellis, &d->exact_input,
                                   d->work->steps, &d->options, NULL);
}

#define CASE(name, workload)                                                                       \
    { "trellis", name, "updates", workload, prepare, decode, decode_exactly }

const bench_case trellis_cases[] = {
    CASE("64-states", CONV_64),
    CASE("64-states-logmap", CONV_64_LOGMAP),
    CASE("64-states-code-bits", CONV_64_CODE_SOFT),
    CASE("64-states-thousand", CONV_64_THOUSAND),
    {"trellis", "64-states-million", "updates", CONV_64_MILLION, prepare, decode, NULL},
    CASE("256-states", CONV_256),
    CASE("16-states", RSC_16),
    CASE("8-states", RSC_8),
    CASE("4-states-batch", BATCH_4),
    CASE("2-states-batch", BATCH_2),
    CASE("56-states-irregular", JOINT_56),
    CASE("32-states-predictive", SUPER_32),
    CASE("64-states-metrics", NAMED_64),
    {0},
};
