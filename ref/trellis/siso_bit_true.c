/* The forward-backward algorithm with the kernel's windows, rounding and limits, each of which may
 * be off. It works on costs: -ln P, in nats. forward_backward.c has the formulas alone. */
#include <float.h>
#include <math.h>
#include <softbit/ref/trellis.h>
#include <stdlib.h>
#include <string.h>

#include "core/config.h"
#include "spec/trellis/plan.h"

enum { MAX_LABEL_BITS = 2 * SOFTBIT_TRELLIS_MAX_BITS };

typedef struct {
    softbit_trellis trellis;
    trellis_shape shape;
    softbit_ref_siso_input input;
    softbit_siso_options options;
    softbit_ref_siso_arithmetic arithmetic;
    ptrdiff_t steps;
    size_t wanted_bits; /* of the label: the input bits, or all */
    double *metrics;    /* [metric_count] Those of the step at hand; one 0 if there are none. */
    double *gamma;      /* [branches] The costs of the step at hand. */
    double *paths;      /* [branches] The cost of all paths through each. */
    double *alpha;      /* [window][states + 1] The cost of all that comes before each state. */
    double *sums; /* [steps][label bits][2] The cost of all paths with each value of each bit. */
} problem;

/* The costs of being in each state. */
typedef struct {
    double of[SOFTBIT_TRELLIS_MAX_STATES];
} state_costs;

static inline double rounded(const problem *p, double x) {
    const double step = p->arithmetic.step;
    return step > 0 ? floor(x / step + 0.5) * step : x;
}

static double limited(double x, double most) { return x > most ? most : x < -most ? -most : x; }

static double plus(const problem *p, double a, double b) {
    return a + b < p->arithmetic.path_max ? a + b : p->arithmetic.path_max;
}

/* An event that costs this much more than another does not change their sum in a double. */
enum { NEGLIGIBLE = 40 };

/* The cost of one event or the other: -ln(e^-a + e^-b). Max-Log keeps the likelier alone. */
static double either(const problem *p, double a, double b) {
    const double least = a < b ? a : b;
    if (p->options.algorithm != SOFTBIT_LOGMAP || !(fabs(a - b) < NEGLIGIBLE))
        return least;
    return least - log(1 + exp(-fabs(a - b)));
}

/* A tail-biting block repeats in both directions. */
static size_t step_at(const problem *p, ptrdiff_t t) {
    return (size_t)(t >= 0 && t < p->steps ? t : (t % p->steps + p->steps) % p->steps);
}

static void read_step(const problem *p, double *restrict to, const double *values, size_t width,
                      ptrdiff_t t, double most) {
    const size_t first = step_at(p, t) * width;
    for (size_t i = 0; i < width; i++)
        to[i] = values ? limited(rounded(p, values[first + i]), most) : 0;
}

/* Those of the input bits, then of the code bits. */
static void read_llrs(const problem *p, double llr[MAX_LABEL_BITS], ptrdiff_t t) {
    const size_t inputs = p->trellis.input_bits;
    read_step(p, llr, p->input.input_llr, inputs, t, p->arithmetic.llr_max);
    read_step(p, llr + inputs, p->input.code_llr, p->trellis.code_bits, t, p->arithmetic.llr_max);
}

/* Returns the least. */
static double read_metrics(const problem *p, ptrdiff_t t) {
    read_step(p, p->metrics, p->input.metrics, p->trellis.metric_count, t,
              p->arithmetic.metric_max);
    double least = p->metrics[0];
    for (size_t m = 1; m < p->trellis.metric_count; m++)
        least = p->metrics[m] < least ? p->metrics[m] : least;
    return least;
}

/* Each term is counted from its least, so that no cost is negative. That changes no LLR. */
static void find_branch_costs(const problem *p, ptrdiff_t t) {
    double llr[MAX_LABEL_BITS] = {0};
    read_llrs(p, llr, t);
    double least = read_metrics(p, t) + (double)p->shape.least_cost / SOFTBIT_LLR_PER_NAT;
    const size_t bits = label_bits(&p->shape);
    for (size_t bit = 0; bit < bits; bit++)
        least += llr[bit] < 0 ? llr[bit] : 0;
    for (size_t b = 0; b < p->trellis.branch_count; b++) {
        const softbit_branch *branch = &p->trellis.branches[b];
        double cost = (double)branch->cost / SOFTBIT_LLR_PER_NAT + p->metrics[branch->metric];
        for (unsigned label = branch_label(&p->shape, branch); label; label &= label - 1)
            cost += llr[__builtin_ctz(label)];
        p->gamma[b] = cost - least;
    }
}

/* Makes the best state cost 0, and returns what it did cost. */
static double normalise(const problem *p, state_costs *costs) {
    double best = INFINITY;
    for (size_t s = 0; s < p->trellis.states; s++)
        best = costs->of[s] < best ? costs->of[s] : best;
    if (isinf(best))
        return 0;
    for (size_t s = 0; s < p->trellis.states; s++) {
        const double behind = costs->of[s] - best;
        costs->of[s] = behind < p->arithmetic.drop_at ? behind : p->arithmetic.path_max;
    }
    return best;
}

static state_costs all_cost(const problem *p, double cost) {
    state_costs costs = {{0}};
    for (size_t s = 0; s < p->trellis.states; s++)
        costs.of[s] = cost;
    return costs;
}

static state_costs only_state(const problem *p, size_t state) {
    state_costs costs = all_cost(p, p->arithmetic.path_max);
    costs.of[state] = 0;
    return costs;
}

static state_costs given_costs(const problem *p, const double *given) {
    state_costs costs = {{0}};
    for (size_t s = 0; s < p->trellis.states; s++)
        costs.of[s] = plus(p, rounded(p, given[s]), 0);
    return costs;
}

/* Crosses step t, whose branch costs are at hand. Returns what normalising took off. */
static double cross(const problem *p, state_costs *costs, ptrdiff_t t, bool forward) {
    state_costs next;
    for (size_t s = 0; s < p->trellis.states; s++)
        next.of[s] = p->arithmetic.path_max;
    for (size_t b = 0; b < p->trellis.branch_count; b++) {
        const softbit_branch *branch = &p->trellis.branches[b];
        const size_t near = forward ? branch->from : branch->to;
        const size_t far = forward ? branch->to : branch->from;
        if (get_bit(p->shape.reachable, branch->from))
            next.of[far] = either(p, next.of[far], plus(p, costs->of[near], p->gamma[b]));
    }
    memcpy(costs->of, next.of, p->trellis.states * sizeof *next.of);
    return (t + forward) % (ptrdiff_t)p->arithmetic.period == 0 ? normalise(p, costs) : 0;
}

/* The cost of all branches with each value of a bit: the least, less ln of the sum of the others'
 * probabilities relative to it. */
static void sum_branches(const problem *p, double sums[2], const double *paths, size_t bit) {
    const softbit_branch *branches = p->trellis.branches;
    double relative[2] = {0, 0};
    sums[0] = sums[1] = p->arithmetic.path_max;
    for (size_t b = 0; b < p->trellis.branch_count; b++) {
        double *least = &sums[branch_label(&p->shape, &branches[b]) >> bit & 1];
        *least = paths[b] < *least ? paths[b] : *least;
    }
    if (p->options.algorithm != SOFTBIT_LOGMAP)
        return;
    for (size_t b = 0; b < p->trellis.branch_count; b++) {
        const unsigned value = branch_label(&p->shape, &branches[b]) >> bit & 1;
        if (paths[b] - sums[value] < NEGLIGIBLE)
            relative[value] += exp(sums[value] - paths[b]);
    }
    for (size_t value = 0; value < 2; value++)
        sums[value] -= relative[value] > 0 ? log(relative[value]) : 0;
}

/* Adds every path through step t to the sums of the bits that its branch carries. */
static void sum_paths(const problem *p, ptrdiff_t t, const double *alpha, const double *beta,
                      double offset) {
    for (size_t b = 0; b < p->trellis.branch_count; b++) {
        const softbit_branch *branch = &p->trellis.branches[b];
        p->paths[b] = get_bit(p->shape.reachable, branch->from)
                          ? plus(p, plus(p, alpha[branch->from], beta[branch->to]), p->gamma[b])
                          : INFINITY;
    }
    for (size_t bit = 0; bit < p->wanted_bits; bit++) {
        double sums[2], *total = &p->sums[((size_t)t * label_bits(&p->shape) + bit) * 2];
        sum_branches(p, sums, p->paths, bit);
        for (size_t value = 0; value < 2; value++)
            total[value] = either(p, total[value], sums[value] + offset);
    }
}

typedef struct {
    ptrdiff_t start, first, last, end; /* warm-up, steps first to last - 1, warm-up */
    state_costs alpha, beta;           /* at the start and at the end */
    bool absolute; /* add back what normalising took off, so that several runs can be summed */
} window;

static void decode_window(const problem *p, window *w) {
    const size_t states = p->trellis.states, row_size = states + 1; /* and what was taken off */
    double taken = 0;
    for (ptrdiff_t t = w->start; t < w->last; t++) {
        if (t >= w->first) {
            double *row = p->alpha + (size_t)(t - w->first) * row_size;
            for (size_t s = 0; s < states; s++)
                row[s] = w->alpha.of[s];
            row[states] = taken;
        }
        find_branch_costs(p, t);
        taken += cross(p, &w->alpha, t, true);
    }
    taken = 0;
    for (ptrdiff_t t = w->end - 1; t >= w->first; t--) {
        find_branch_costs(p, t);
        if (t < w->last) {
            const double *row = p->alpha + (size_t)(t - w->first) * row_size;
            sum_paths(p, t, row, w->beta.of, w->absolute ? row[states] + taken : 0);
        }
        taken += cross(p, &w->beta, t, false);
    }
}

static void decode_windows(const problem *p) {
    const ptrdiff_t length = (ptrdiff_t)p->arithmetic.window;
    const ptrdiff_t warm_up = (ptrdiff_t)p->arithmetic.warm_up;
    const bool has_ends = p->input.ends != SOFTBIT_TAIL_BITING;
    for (ptrdiff_t first = 0; first < p->steps; first += length) {
        window w = {.start = first - warm_up,
                    .first = first,
                    .last = first + length < p->steps ? first + length : p->steps,
                    .end = first + length + warm_up};
        if (has_ends && w.start <= 0) {
            w.start = 0;
            w.alpha =
                p->input.start_costs ? given_costs(p, p->input.start_costs) : only_state(p, 0);
        }
        if (has_ends && w.end >= p->steps) {
            w.end = p->steps;
            if (p->input.end_costs)
                w.beta = given_costs(p, p->input.end_costs);
            else if (p->input.ends == SOFTBIT_TERMINATED)
                w.beta = only_state(p, 0);
        }
        decode_window(p, &w);
    }
}

static void decode_from_each_state(const problem *p) {
    for (size_t s = 0; s < p->trellis.states; s++) {
        window w = {0, 0, p->steps, p->steps, only_state(p, s), only_state(p, s), true};
        decode_window(p, &w);
    }
}

static void write_soft(const problem *p, double *soft, size_t first_bit, size_t width) {
    for (ptrdiff_t t = 0; soft && t < p->steps; t++) {
        double given[MAX_LABEL_BITS] = {0};
        read_llrs(p, given, t);
        for (size_t bit = first_bit; bit < first_bit + width; bit++) {
            const double *sum = &p->sums[((size_t)t * label_bits(&p->shape) + bit) * 2];
            double llr = sum[1] == sum[0] ? 0 : sum[1] - sum[0]; /* both infinite: no path */
            if (p->options.output == SOFTBIT_EXTRINSIC)
                llr -= given[bit];
            llr = limited(llr, p->arithmetic.output_max);
            *soft++ = p->options.scale_q15 ? rounded(p, llr * p->options.scale_q15 / 32768) : llr;
        }
    }
}

static softbit_status check_values(const double *values, size_t count, double least, double most) {
    for (size_t i = 0; values && i < count; i++)
        if (!(values[i] >= least && values[i] <= most))
            return isnan(values[i]) ? SOFTBIT_ERR_NAN : SOFTBIT_ERR_RANGE;
    return SOFTBIT_OK;
}

static softbit_status read_input(problem *p, const softbit_ref_siso_input *input, size_t steps) {
    if (!input)
        return SOFTBIT_ERR_NULL;
    if (steps > SOFTBIT_TRELLIS_MAX_STEPS)
        return SOFTBIT_ERR_TOO_LARGE;
    p->steps = (ptrdiff_t)steps;
    TRY(READ_CONFIG(p->input, input));
    TRY(softbit_check_ends(p->input.ends, p->input.start_costs || p->input.end_costs));
    const double *streams[STREAMS] = {p->input.input_llr, p->input.code_llr, p->input.metrics};
    for (size_t i = 0; i < STREAMS; i++)
        TRY(check_values(streams[i], steps * p->shape.widths[i], -DBL_MAX, DBL_MAX));
    TRY(check_values(p->input.start_costs, p->trellis.states, 0, INFINITY));
    return check_values(p->input.end_costs, p->trellis.states, 0, INFINITY);
}

static softbit_status read_arithmetic(problem *p, const softbit_ref_siso_arithmetic *given) {
    softbit_ref_siso_arithmetic *a = &p->arithmetic;
    TRY(READ_CONFIG(*a, given));
    if (a->window > SOFTBIT_TRELLIS_MAX_STEPS || a->warm_up > SOFTBIT_TRELLIS_MAX_STEPS ||
        a->period > SOFTBIT_TRELLIS_MAX_STEPS)
        return SOFTBIT_ERR_TOO_LARGE;
    TRY(check_values(&a->step, 1, 0, DBL_MAX));
    double *limits[] = {&a->llr_max, &a->metric_max, &a->path_max, &a->drop_at, &a->output_max};
    for (size_t i = 0; i < COUNT_OF(limits); i++) {
        TRY(check_values(limits[i], 1, 0, INFINITY));
        *limits[i] = *limits[i] > 0 ? *limits[i] : INFINITY;
    }
    a->window = a->window ? a->window : (uint32_t)p->steps;
    a->period = a->period ? a->period : 1;
    return SOFTBIT_OK;
}

softbit_status softbit_ref_siso_decode(double *input_soft, double *code_soft,
                                       const softbit_trellis *trellis,
                                       const softbit_ref_siso_input *input, size_t steps,
                                       const softbit_siso_options *options,
                                       const softbit_ref_siso_arithmetic *arithmetic) {
    problem p;
    TRY(softbit_trellis_read(&p.trellis, &p.shape, trellis));
    TRY(softbit_siso_read_options(&p.options, options));
    TRY(read_input(&p, input, steps));
    TRY(read_arithmetic(&p, arithmetic));
    if (steps == 0)
        return SOFTBIT_OK;

    p.wanted_bits = code_soft ? label_bits(&p.shape) : p.trellis.input_bits;
    const bool exact_circle = p.input.ends == SOFTBIT_TAIL_BITING && p.arithmetic.warm_up == 0;
    const size_t rows = exact_circle ? steps : min_size(p.arithmetic.window, steps);
    const size_t sum_count = steps * label_bits(&p.shape) * 2;
    p.metrics = calloc(p.trellis.metric_count + 1, sizeof(double));
    p.gamma = calloc(p.trellis.branch_count, sizeof(double));
    p.paths = calloc(p.trellis.branch_count, sizeof(double));
    p.alpha = calloc(rows, (p.trellis.states + 1) * sizeof(double));
    p.sums = calloc(sum_count, sizeof(double));
    const bool allocated = p.metrics && p.gamma && p.paths && p.alpha && p.sums;
    if (allocated) {
        for (size_t i = 0; i < sum_count; i++)
            p.sums[i] = p.arithmetic.path_max;
        if (exact_circle)
            decode_from_each_state(&p);
        else
            decode_windows(&p);
        write_soft(&p, input_soft, 0, p.trellis.input_bits);
        write_soft(&p, code_soft, p.trellis.input_bits, p.trellis.code_bits);
    }
    free(p.metrics);
    free(p.gamma);
    free(p.paths);
    free(p.alpha);
    free(p.sums);
    return allocated ? SOFTBIT_OK : SOFTBIT_ERR_MEMORY;
}
