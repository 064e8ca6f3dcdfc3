#include <math.h>

#include "links/stimuli/trellises.h"
#include "support.h"

/* ---- The reference against every path of a short block ---- */

enum { MOST_STEPS = 6, MOST_BITS = 2 * SOFTBIT_TRELLIS_MAX_BITS, MOST_METRICS = 11, STATES = 8 };

typedef struct {
    softbit_trellis trellis;
    softbit_ref_siso_input input;
    size_t steps;
    double input_llr[MOST_STEPS * MOST_BITS], code_llr[MOST_STEPS * MOST_BITS];
    double metrics[MOST_STEPS * MOST_METRICS], start_costs[STATES], end_costs[STATES];
    bool reachable[STATES];
    /* Over the paths with each value of each bit: the total probability, and the largest. */
    long double total[MOST_STEPS][MOST_BITS][2], largest[MOST_STEPS][MOST_BITS][2];
} enumeration;

static size_t label_bits_of(const enumeration *e) {
    return e->trellis.input_bits + e->trellis.code_bits;
}

static unsigned bit_of(const enumeration *e, const softbit_branch *branch, size_t bit) {
    const size_t inputs = e->trellis.input_bits;
    return (bit < inputs ? branch->input >> bit : branch->code >> (bit - inputs)) & 1U;
}

static double llr_of(const enumeration *e, size_t t, size_t bit) {
    const size_t inputs = e->trellis.input_bits;
    return bit < inputs ? e->input_llr[t * inputs + bit]
                        : e->code_llr[t * e->trellis.code_bits + bit - inputs];
}

static double cost_of_ends(const enumeration *e, size_t start, size_t end) {
    if (e->input.ends == SOFTBIT_TAIL_BITING)
        return start == end ? 0 : INFINITY;
    if (e->input.start_costs)
        return e->start_costs[start] + e->end_costs[end];
    return start == 0 && (end == 0 || e->input.ends == SOFTBIT_TRUNCATED) ? 0 : INFINITY;
}

static void count_path(enumeration *e, const softbit_branch *const *path) {
    double cost = cost_of_ends(e, path[0]->from, path[e->steps - 1]->to);
    for (size_t t = 0; t < e->steps; t++) {
        cost += path[t]->cost / 8.0;
        if (e->trellis.metric_count > 0)
            cost += e->metrics[t * e->trellis.metric_count + path[t]->metric];
        for (size_t bit = 0; bit < label_bits_of(e); bit++)
            cost += bit_of(e, path[t], bit) * llr_of(e, t, bit);
    }
    const long double probability = expl(-cost);
    for (size_t t = 0; t < e->steps; t++)
        for (size_t bit = 0; bit < label_bits_of(e); bit++) {
            const unsigned value = bit_of(e, path[t], bit);
            e->total[t][bit][value] += probability;
            e->largest[t][bit][value] = fmaxl(e->largest[t][bit][value], probability);
        }
}

/* NOLINTNEXTLINE(misc-no-recursion): once per step. */
static void extend_paths(enumeration *e, const softbit_branch **path, size_t t) {
    if (t > 0 && t == e->steps) {
        count_path(e, path);
        return;
    }
    for (size_t b = 0; b < e->trellis.branch_count; b++) {
        path[t] = &e->trellis.branches[b];
        if (t == 0 ? e->reachable[path[0]->from] : path[t]->from == path[t - 1]->to)
            extend_paths(e, path, t + 1);
    }
}

static void draw_values(rng *random, double *values, size_t count, double least) {
    for (size_t i = 0; i < count; i++)
        values[i] = least + 6 * rng_uniform(random);
}

static void draw_problem(enumeration *e, pool *tables, rng *random, uint32_t turn) {
    const cost_kind costs = (cost_kind)(turn % COST_KINDS);
    const uint32_t states = 1 + rng_below(random, STATES);
    *e = (enumeration){.steps = 1 + rng_below(random, MOST_STEPS), .reachable = {true}};
    e->trellis = turn % 5
                     ? random_trellis(tables, random, states, rng_below(random, states + 2), costs)
                     : random_shift_register(tables, random, 2U << turn % 3, costs);
    for (size_t round = 0; round < STATES; round++)
        for (size_t b = 0; b < e->trellis.branch_count; b++)
            e->reachable[e->trellis.branches[b].to] |= e->reachable[e->trellis.branches[b].from];
    draw_values(random, e->input_llr, COUNT_OF(e->input_llr), -3);
    draw_values(random, e->code_llr, COUNT_OF(e->code_llr), -3);
    draw_values(random, e->metrics, COUNT_OF(e->metrics), -3);
    draw_values(random, e->start_costs, STATES, 0);
    draw_values(random, e->end_costs, STATES, 0);
    e->end_costs[rng_below(random, STATES)] = INFINITY;
    e->input = (softbit_ref_siso_input){sizeof e->input, (softbit_ends)rng_below(random, 3),
                                        e->input_llr, e->code_llr, .metrics = e->metrics};
    if (e->input.ends != SOFTBIT_TAIL_BITING && turn % 2) {
        e->input.start_costs = e->start_costs;
        e->input.end_costs = e->end_costs;
    }
}

/* Returns how many LLRs were finite. */
static size_t compare_with_paths(const enumeration *e, softbit_algorithm algorithm,
                                 softbit_soft_output output) {
    const softbit_siso_options options = {sizeof options, algorithm, .output = output};
    double soft[2][MOST_STEPS * MOST_BITS], *next[2] = {soft[0], soft[1]};
    ASSERT_OK(softbit_ref_siso_decode(soft[0], soft[1], &e->trellis, &e->input, e->steps, &options,
                                      NULL));
    size_t finite = 0;
    for (size_t t = 0; t < e->steps; t++)
        for (size_t bit = 0; bit < label_bits_of(e); bit++) {
            const long double *of =
                algorithm == SOFTBIT_LOGMAP ? e->total[t][bit] : e->largest[t][bit];
            if (of[0] == 0 && of[1] == 0)
                return 0; /* no path joins the ends */
            const double want = (double)(logl(of[0]) - logl(of[1])) -
                                (output == SOFTBIT_EXTRINSIC) * llr_of(e, t, bit);
            const double got = *next[bit >= e->trellis.input_bits]++;
            cr_assert(got == want || fabs(got - want) < 1e-9, "%.12g is not %.12g", got, want);
            finite += isfinite(want);
        }
    return finite;
}

Test(trellis, the_reference_agrees_with_exhaustive_enumeration) {
    rng random = {1};
    size_t finite = 0;
    for (uint32_t turn = 0; turn < 600; turn++) {
        pool tables = {0};
        static enumeration e;
        const softbit_branch *path[MOST_STEPS];
        draw_problem(&e, &tables, &random, turn);
        extend_paths(&e, path, 0);
        finite += compare_with_paths(&e, SOFTBIT_LOGMAP, (softbit_soft_output)(turn / 2 % 2));
        finite += compare_with_paths(&e, SOFTBIT_MAXLOG, (softbit_soft_output)(turn / 4 % 2));
        pool_release(&tables);
    }
    cr_assert_gt(finite, 5000);
}

/* ---- Refusals ---- */

static softbit_status size_of(softbit_trellis trellis, const softbit_siso_config *config) {
    size_t bytes;
    const softbit_ref_siso_input input = {.size = sizeof input};
    const softbit_status status = softbit_siso_size(&bytes, &trellis, config);
    if (!config)
        ASSERT_STATUS(softbit_ref_siso_decode(NULL, NULL, &trellis, &input, 1, NULL, NULL), status);
    return status;
}

static softbit_trellis two_states(const softbit_branch *branches) {
    return (softbit_trellis){sizeof(softbit_trellis), 2, 2, 1, 1, 0, branches};
}

static const softbit_branch there_and_back[] = {{0, 1, 0, 0, 0, 0}, {1, 0, 1, 1, 0, 0}};

Test(trellis, an_inconsistent_trellis_is_refused_by_name) {
    static const struct {
        softbit_branch second;
        softbit_status status;
    } cases[] = {
        {{.from = 1, .cost = -SOFTBIT_TRELLIS_MAX_COST}, SOFTBIT_OK},
        {{.from = 2}, SOFTBIT_ERR_BRANCH_STATE},
        {{.from = 1, .to = 2}, SOFTBIT_ERR_BRANCH_STATE},
        {{.from = 1, .input = 2}, SOFTBIT_ERR_BRANCH_BITS},
        {{.from = 1, .code = 2}, SOFTBIT_ERR_BRANCH_BITS},
        {{.from = 1, .metric = 1}, SOFTBIT_ERR_BRANCH_METRIC},
        {{.from = 1, .cost = SOFTBIT_TRELLIS_MAX_COST + 1}, SOFTBIT_ERR_BRANCH_COST},
        {{.from = 0}, SOFTBIT_ERR_DEAD_END},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const softbit_branch branches[] = {{.to = 1}, cases[i].second};
        ASSERT_STATUS(size_of(two_states(branches), NULL), cases[i].status);
    }
    ASSERT_STATUS(size_of(two_states(NULL), NULL), SOFTBIT_ERR_NULL);
}

Test(trellis, a_size_past_its_limit_is_refused_by_name) {
    static const uint32_t sizes[][5] = {{0, 2, 1, 1, 0},    {257, 2, 1, 1, 0}, {2, 0, 1, 1, 0},
                                        {2, 4097, 1, 1, 0}, {2, 2, 0, 1, 0},   {2, 2, 9, 1, 0},
                                        {2, 2, 1, 9, 0},    {2, 2, 1, 1, 4097}};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        const uint32_t *n = sizes[i];
        const softbit_trellis trellis = {sizeof trellis, n[0], n[1],          n[2],
                                         n[3],           n[4], there_and_back};
        ASSERT_STATUS(size_of(trellis, NULL), SOFTBIT_ERR_TRELLIS_SIZE);
    }
    const softbit_siso_config too_long = {sizeof too_long,
                                          .max_steps = SOFTBIT_TRELLIS_MAX_STEPS + 1};
    ASSERT_STATUS(size_of(two_states(there_and_back), &too_long), SOFTBIT_ERR_TOO_LARGE);
}

Test(trellis, a_bad_call_is_refused_by_name) {
    const softbit_trellis trellis = two_states(there_and_back);
    const softbit_siso_config config = {sizeof config, .max_steps = 10};
    softbit_siso *siso;
    uint8_t little[64];
    ASSERT_STATUS(softbit_siso_init(&siso, little, sizeof little, &trellis, &config),
                  SOFTBIT_ERR_MEMORY);
    ASSERT_OK(softbit_siso_create(&siso, &trellis, &config));
    softbit_llr soft[11];
    softbit_siso_input input = {.size = sizeof input};
    ASSERT_OK(softbit_siso_decode(siso, soft, NULL, &input, 10, 1, NULL));
    ASSERT_STATUS(softbit_siso_decode(siso, soft, NULL, &input, 11, 1, NULL),
                  SOFTBIT_ERR_TOO_LARGE);
    const softbit_siso_options unknown = {sizeof unknown, .algorithm = (softbit_algorithm)3};
    ASSERT_STATUS(softbit_siso_decode(siso, soft, NULL, &input, 1, 1, &unknown),
                  SOFTBIT_ERR_ALGORITHM);
    input.start_costs = (const int16_t[]){0, -1};
    ASSERT_STATUS(softbit_siso_decode(siso, soft, NULL, &input, 1, 1, NULL), SOFTBIT_ERR_RANGE);
    input.ends = SOFTBIT_TAIL_BITING;
    ASSERT_STATUS(softbit_siso_decode(siso, soft, NULL, &input, 1, 1, NULL), SOFTBIT_ERR_ENDS);
    softbit_siso_destroy(siso);

    const softbit_ref_siso_input not_a_number = {sizeof not_a_number,
                                                 .code_llr = (const double[]){NAN}};
    ASSERT_STATUS(softbit_ref_siso_decode(NULL, NULL, &trellis, &not_a_number, 1, NULL, NULL),
                  SOFTBIT_ERR_NAN);
}

/* ---- Behaviour ---- */

/* Every other state is impossible at each step, however long the block and whatever the LLRs. */
Test(trellis, a_bit_that_the_trellis_fixes_stays_certain) {
    enum { STEPS = 100000 };
    static softbit_llr llr[STEPS], soft[STEPS];
    for (size_t t = 0; t < STEPS; t++)
        llr[t] = t % 2 ? 1000 : -1000; /* against the only path */
    const softbit_trellis trellis = two_states(there_and_back);
    const softbit_siso_config config = {sizeof config, .window = STEPS};
    const softbit_siso_input input = {sizeof input, .code_llr = llr};
    softbit_siso *siso;
    ASSERT_OK(softbit_siso_create(&siso, &trellis, &config));
    ASSERT_OK(softbit_siso_decode(siso, soft, NULL, &input, STEPS, 1, NULL));
    size_t certain = 0;
    for (size_t t = 0; t < STEPS; t++)
        certain += (t % 2 ? -soft[t] : soft[t]) > 10000;
    cr_assert_eq(certain, STEPS);
    softbit_siso_destroy(siso);
}

static size_t bytes_for(const softbit_trellis *trellis, softbit_isa isa, uint32_t max_steps) {
    const softbit_siso_config config = {sizeof config, isa, .max_steps = max_steps};
    size_t bytes;
    ASSERT_OK(softbit_siso_size(&bytes, trellis, &config));
    return bytes;
}

static softbit_trellis draw_any_trellis(pool *tables, rng *random, uint32_t turn) {
    const cost_kind costs = (cost_kind)rng_below(random, COST_KINDS);
    if (turn % 3 == 0)
        return random_code_trellis(tables, random, 2 + rng_below(random, 8), false, costs);
    if (turn % 3 == 1)
        return random_product(tables, random, 1 + rng_below(random, turn % 2 ? 4 : 32), costs);
    return random_trellis(tables, random, 1 + rng_below(random, 256), rng_below(random, 600),
                          costs);
}

Test(trellis, memory_stays_within_its_macro_and_stops_growing_with_the_block) {
    static const uint32_t lengths[] = {1, 40, 191, 192, 380, 505, 1000, 1000000};
    rng random = {2};
    for (uint32_t turn = 0; turn < 150; turn++) {
        pool tables = {0};
        const softbit_trellis t = draw_any_trellis(&tables, &random, turn);
        FOR_EACH_BACKEND (backend) {
            const softbit_isa isa = softbit_backend_isa(backend);
            for (size_t i = 0; i < COUNT_OF(lengths); i++)
                cr_assert_leq(bytes_for(&t, isa, lengths[i]),
                              SOFTBIT_SISO_BYTES(t.states, t.branch_count,
                                                 t.input_bits + t.code_bits, t.metric_count,
                                                 lengths[i]),
                              "%u states, %u steps", t.states, lengths[i]);
            cr_assert_eq(bytes_for(&t, isa, 1000000), bytes_for(&t, isa, 1000));
        }
        pool_release(&tables);
    }
}
