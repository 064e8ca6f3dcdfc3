#include <math.h>
#include <softbit/ref/convolutional.h>

#include "conform/check.h"
#include "links/stimuli/trellises.h"

typedef struct {
    softbit_trellis trellis;
    softbit_siso_config config;
    softbit_siso_input input;
    softbit_siso_options options;
    size_t steps, blocks;
} batch;

static uint32_t draw(check_run *run, uint32_t bound) { return rng_below(&run->random, bound); }

/* NULL now and then. Each block has its own scale; with `gentle`, that of true LLRs. */
static const int16_t *draw_values(check_run *run, size_t blocks, size_t count, bool gentle) {
    if (draw(run, 5) == 0)
        return NULL;
    int16_t *values = CHECK_BUFFER(run, int16_t, blocks * count);
    rng_extremes(&run->random, values, blocks * count);
    for (size_t block = 0; block < blocks; block++) {
        const int most = gentle ? 40 : 1 << (3 + draw(run, 16));
        for (size_t i = block * count; most <= 32768 && i < (block + 1) * count; i++)
            values[i] = (int16_t)((int)draw(run, 2 * (uint32_t)most) - most);
    }
    return values;
}

static const int16_t *draw_edge_costs(check_run *run, const batch *b, bool gentle) {
    if (b->input.ends == SOFTBIT_TAIL_BITING || draw(run, 4) > 0)
        return NULL;
    const size_t count = b->blocks * b->trellis.states;
    int16_t *costs = CHECK_BUFFER(run, int16_t, count);
    rng_extremes(&run->random, costs, count);
    for (size_t i = 0; i < count; i++)
        costs[i] &= gentle ? 63 : INT16_MAX;
    return costs;
}

static batch draw_batch(check_run *run, softbit_trellis trellis, size_t steps, size_t blocks,
                        bool gentle) {
    batch b = {.trellis = trellis,
               .config = {.size = sizeof b.config, .isa = run->isa, .max_steps = (uint32_t)steps},
               .input.size = sizeof b.input,
               .options.size = sizeof b.options,
               .steps = steps,
               .blocks = blocks};
    b.config.window = draw(run, 2) ? draw(run, 50) : 0;
    b.config.warm_up = draw(run, 20) + (trellis.states > 16);
    b.input.ends = (softbit_ends)draw(run, 3);
    b.input.input_llr = draw_values(run, blocks, steps * trellis.input_bits, gentle);
    b.input.code_llr = draw_values(run, blocks, steps * trellis.code_bits, gentle);
    b.input.metrics = draw_values(run, blocks, steps * trellis.metric_count, gentle);
    b.input.start_costs = draw_edge_costs(run, &b, gentle);
    b.input.end_costs = draw_edge_costs(run, &b, gentle);
    b.options.algorithm = (softbit_algorithm)draw(run, 2);
    b.options.output = (softbit_soft_output)draw(run, 2);
    b.options.scale_q15 = draw(run, 2) ? draw(run, 32768) : 0;
    return b;
}

/* [0] is of the input bits, [1] of the code bits. Either may be NULL. */
typedef struct {
    softbit_llr *soft[2];
    size_t count[2]; /* per block */
} output;

/* Bit i for soft[i]. The input bits alone have kernels of their own. */
static unsigned draw_wanted(check_run *run) { return draw(run, 3) ? 1 : 2 + draw(run, 2); }

static output decode(check_run *run, const batch *b, unsigned wanted) {
    output out = {.count = {b->steps * b->trellis.input_bits, b->steps * b->trellis.code_bits}};
    for (size_t i = 0; i < 2; i++)
        if (wanted >> i & 1)
            out.soft[i] = CHECK_BUFFER(run, softbit_llr, b->blocks * out.count[i]);
    softbit_siso *siso = NULL;
    (void)CHECK_OBJECT(run, softbit_siso, &siso, &b->trellis, &b->config);
    CHECK_OK(run, softbit_siso_decode(siso, out.soft[0], out.soft[1], &b->input, b->steps,
                                      b->blocks, &b->options));
    for (size_t i = 0; i < 2; i++)
        if (out.soft[i])
            check_output(run, out.soft[i], b->blocks * out.count[i] * sizeof(softbit_llr));
    return out;
}

static const double *in_nats(check_run *run, const int16_t *values, size_t block, size_t count) {
    if (!values)
        return NULL;
    double *nats = CHECK_BUFFER(run, double, count);
    for (size_t i = 0; i < count; i++)
        nats[i] = (double)values[block * count + i] / SOFTBIT_LLR_PER_NAT;
    return nats;
}

static void compare_block(check_run *run, const batch *b, const output *out, size_t block) {
    const softbit_ref_siso_input input = {
        .size = sizeof input,
        .ends = b->input.ends,
        .input_llr = in_nats(run, b->input.input_llr, block, out->count[0]),
        .code_llr = in_nats(run, b->input.code_llr, block, out->count[1]),
        .metrics = in_nats(run, b->input.metrics, block, b->steps * b->trellis.metric_count),
        .start_costs = in_nats(run, b->input.start_costs, block, b->trellis.states),
        .end_costs = in_nats(run, b->input.end_costs, block, b->trellis.states),
    };
    softbit_ref_siso_arithmetic arithmetic;
    CHECK_OK(run, softbit_ref_siso_kernel_arithmetic(&arithmetic, &b->trellis, &input, b->steps,
                                                     b->blocks, &b->config, &b->options));
    double *want[2] = {CHECK_BUFFER(run, double, out->count[0]),
                       CHECK_BUFFER(run, double, out->count[1])};
    CHECK_OK(run, softbit_ref_siso_decode(want[0], want[1], &b->trellis, &input, b->steps,
                                          &b->options, &arithmetic));
    /* A larger LLR is of a bit that the trellis makes certain. Its size comes from the finite cost
     * of an impossible state, which each Log-MAP correction lowers a little. */
    const double most = b->options.algorithm == SOFTBIT_LOGMAP ? 250 : INFINITY;
    for (size_t i = 0; i < 2; i++)
        if (out->soft[i])
            check_limited_llrs(run, out->soft[i] + block * out->count[i], want[i], out->count[i],
                               most);
}

static void compare(check_run *run, const batch *b) {
    const output out = decode(run, b, draw_wanted(run));
    compare_block(run, b, &out, draw(run, (uint32_t)b->blocks));
    if (b->blocks > 1)
        compare_block(run, b, &out, b->blocks - 1);
    check_end_case(run);
}

enum { FAMILIES = 24 };

static bool is_shift_register(uint32_t family) {
    return family < 8 || (family >= 12 && family < 21);
}

/* Each family takes another path through the kernels. */
static softbit_trellis draw_trellis(check_run *run, uint32_t family, cost_kind costs, bool gentle) {
    pool *tables = &run->buffers;
    if (family < 8)
        return random_shift_register(tables, &run->random, 2U << family, costs);
    if (family < 12) {
        const uint32_t states = 1 + draw(run, 4U << 2 * (family - 8));
        const uint32_t extra = gentle ? 3 * states : draw(run, 2 * states + 4);
        return random_trellis(tables, &run->random, states, extra, costs);
    }
    if (family < 21) /* 16 to 256 states, then 16 to 128. Families 0 to 7 cover named metrics. */
        return random_code_trellis(tables, &run->random, 5 + (family - 12) % 5, family >= 17,
                                   costs == COSTS_NAMED ? COSTS_NONE : costs);
    return random_product(tables, &run->random, 2 + draw(run, 4U << (family - 21)),
                          costs == COSTS_NAMED ? COSTS_CONSTANT : costs);
}

/* `gentle` is for Log-MAP: true LLRs, small costs and many branches, so that any two paths soon
 * meet. Between paths that stay apart, the correction's error adds up without bound. */
static batch draw_case(check_run *run, uint32_t turn, bool gentle) {
    const softbit_trellis trellis =
        draw_trellis(run, turn % FAMILIES, (cost_kind)(turn / FAMILIES % COST_KINDS), gentle);
    softbit_branch *branches = (softbit_branch *)trellis.branches;
    for (size_t i = 0; gentle && i < trellis.branch_count; i++)
        branches[i].cost %= 16;
    const uint32_t states = trellis.states;
    const size_t steps = 1 + draw(run, states > 16 ? 50 : 200);
    const size_t blocks = 1 + (draw(run, 2) ? draw(run, states > 16 ? 10 : 40) : 0);
    return draw_batch(run, trellis, steps, blocks, gentle);
}

static void maxlog_conforms(check_run *run) {
    for (uint32_t turn = 0; turn < 2 * FAMILIES * COST_KINDS; turn++) {
        const batch b = draw_case(run, turn, false);
        compare(run, &b);
    }
}

static void logmap_conforms(check_run *run) {
    for (uint32_t turn = 0; turn < 2 * FAMILIES; turn += 1 + (turn >= FAMILIES)) {
        batch b = draw_case(run, turn, true);
        b.options.algorithm = SOFTBIT_LOGMAP;
        if (!is_shift_register(turn % FAMILIES)) /* it may have no path to state 0 */
            b.input.ends = SOFTBIT_TRUNCATED;
        compare(run, &b);
    }
    CHECK(run, check_rms_error(run) < 1.3);
}

/* Log-MAP on any input, even where the reference is no guide. */
static void logmap_is_the_same(check_run *run) {
    check_fix_inputs(run);
    for (uint32_t turn = 0; turn < FAMILIES * COST_KINDS; turn++) {
        batch b = draw_case(run, turn, draw(run, 2));
        b.options.algorithm = SOFTBIT_LOGMAP;
        decode(run, &b, draw_wanted(run));
        check_end_case(run);
    }
}

/* Drives every branch's cost to its upper bound, then to its lower. Those of input 1 differ from
 * the others by BIAS, and either input is open from every state, so each LLR must be +-BIAS. */
static void stays_within_bounds(check_run *run) {
    enum { STEPS = 21, BIAS = 100 };
    for (uint32_t turn = 0; turn < 16; turn++) {
        const uint32_t states = turn % 2 ? 64 : 4;
        const int16_t sign = turn / 2 % 2 ? 1 : -1;
        softbit_branch *branches = CHECK_BUFFER(run, softbit_branch, 2 * states);
        int16_t *values = CHECK_BUFFER(run, int16_t, 7 * STEPS);
        for (uint32_t i = 0; i < 2 * states; i++) {
            const int cost = sign * (SOFTBIT_TRELLIS_MAX_COST - (i % 2 ? 0 : BIAS));
            branches[i] = (softbit_branch){i / 2, i % states, i % 2, 127, (int16_t)cost, 0};
        }
        for (size_t i = 0; i < 7 * (size_t)STEPS; i++)
            values[i] = sign > 0 ? INT16_MAX : INT16_MIN;
        const batch b = {
            .trellis = {sizeof b.trellis, states, 2 * states, 1, 7, turn / 4 % 2, branches},
            .config = {.size = sizeof b.config, .isa = run->isa, .max_steps = STEPS},
            .input = {sizeof b.input, SOFTBIT_TRUNCATED, values, values, values, NULL, NULL},
            .options = {.size = sizeof b.options,
                        .algorithm = turn / 8 ? SOFTBIT_LOGMAP : SOFTBIT_MAXLOG},
            .steps = STEPS,
            .blocks = 1,
        };
        const output out = decode(run, &b, 1);
        for (size_t t = 0; t < STEPS; t++)
            check_error(run, out.soft[0][t] - sign * BIAS);
        check_end_case(run);
    }
}

const check trellis_checks[] = {
    {"trellis-maxlog", 0, maxlog_conforms},
    /* In eighths of a nat. A sum of two paths errs by up to 0.72, and by 0.4 RMS. Some six sums
     * weigh in an LLR, so that errs by 0.4 sqrt(6) = 1 RMS; this is 8 such deviations. */
    {"trellis-logmap", 8, logmap_conforms},
    {"trellis-logmap-same", 0, logmap_is_the_same},
    {"trellis-bounds", 0, stays_within_bounds},
    {0},
};
