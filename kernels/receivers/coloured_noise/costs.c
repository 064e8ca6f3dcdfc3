#include "receivers/coloured_noise/costs.h"

/* The largest LLR that the signal alone may give, in working units. Noise adds to it, and the
 * trellis takes 1024 with 16-bit metrics, and 63 with 8-bit ones. The best path may pay about this
 * much a step, which a byte must hold for BYTE_PERIOD steps. */
#define SIGNAL_BUDGET 640.0F
#define BYTE_SIGNAL_BUDGET 40.0F

/* 2 Re(conj(s) q s') of a newer symbol s and an older one s', by their labels. */
typedef struct {
    float of[4][4];
} pair_costs;

static pair_costs costs_of_pairs(softbit_cf32 q, bool qpsk) {
    pair_costs costs;
    for (int newer = 0; newer < 4; newer++)
        for (int older = 0; older < 4; older++) {
            const int x = 1 - 2 * (newer & 1), p = 1 - (newer & 2);
            const int old_x = 1 - 2 * (older & 1), old_p = 1 - (older & 2);
            const float alike = q.re * (float)(x * old_x + p * old_p);
            costs.of[newer][older] =
                qpsk ? alike - q.im * (float)(x * old_p - p * old_x) : 2 * alike;
        }
    return costs;
}

typedef struct {
    const uint8_t *labels;
    bool qpsk;
    size_t count;
    float sums[MOST_BRANCHES];
} cost_sums;

static void begin_sums(cost_sums *sums, size_t count) {
    sums->count = count;
    memset(sums->sums, 0, count * sizeof *sums->sums);
}

/* Entry b is a history of the register, newest bit lowest. This adds the pair of symbols that were
 * sent `age` and `age + lag` steps before its last. */
static void add_pairs(cost_sums *sums, softbit_cf32 q, size_t age, size_t lag) {
    const pair_costs pairs = costs_of_pairs(q, sums->qpsk);
    for (size_t b = 0; b < sums->count; b++)
        sums->sums[b] += pairs.of[sums->labels[b >> age]][sums->labels[b >> age >> lag]];
}

static void round_sums(int16_t *costs, const cost_sums *sums, float gain) {
    float least = sums->sums[0];
    for (size_t b = 1; b < sums->count; b++)
        least = sums->sums[b] < least ? sums->sums[b] : least;
    for (size_t b = 0; b < sums->count; b++) {
        const float cost = (sums->sums[b] - least) * gain + 0.5F;
        costs[b] = (int16_t)(cost < INT16_MAX ? cost : INT16_MAX);
    }
}

static float magnitude(float x) { return x < 0 ? -x : x; }

static float choose_gain(const softbit_cf32 *inner, size_t order, float noise_variance, bool qpsk,
                         bool narrow) {
    const float per_nat = narrow ? BYTE_WORKING_PER_NAT : WORKING_PER_NAT;
    const float budget = narrow ? BYTE_SIGNAL_BUDGET : SIGNAL_BUDGET;
    float reach = inner[0].re;
    for (size_t lag = 1; lag <= order; lag++)
        reach += 2 * (magnitude(inner[lag].re) + (qpsk ? magnitude(inner[lag].im) : 0));
    const float least_variance = (qpsk ? 2 : 4) * reach * (per_nat / budget);
    return per_nat / (noise_variance > least_variance ? noise_variance : least_variance);
}

/* How an entry of Q differs from those of its diagonal that lie in no corner. */
static softbit_cf32 corner(const predictor *filters, const softbit_cf32 *inner, size_t i,
                           size_t lag, size_t k) {
    const softbit_cf32 own = softbit_predictor_precision(filters, i, lag, k);
    return (softbit_cf32){own.re - inner[lag].re, own.im - inner[lag].im};
}

void softbit_coloured_find_costs(frame_costs *costs, const predictor *filters, float noise_variance,
                                 const uint8_t *labels,
                                 const softbit_coloured_noise_config *config) {
    const size_t order = filters->order, states = (size_t)1 << (CODE_MEMORY + order), k = config->k;
    cost_sums sums;
    sums.labels = labels;
    sums.qpsk = config->modulation == SOFTBIT_QPSK;
    softbit_cf32 inner[MOST_ORDER + 1];
    for (size_t lag = 0; lag <= order; lag++)
        inner[lag] = softbit_predictor_precision(filters, 2 * (size_t)MOST_ORDER, lag, k);
    costs->gain = choose_gain(inner, order, noise_variance, sums.qpsk, config->metric_bits == 8);

    begin_sums(&sums, 2 * states);
    for (size_t lag = 1; lag <= order; lag++)
        add_pairs(&sums, inner[lag], 0, lag);
    round_sums(costs->branches, &sums, costs->gain);

    /* This also takes back the pairs with symbols before the run, which the branches charge for. */
    begin_sums(&sums, (size_t)1 << OPENING_STEPS);
    for (size_t i = 0; i < order; i++)
        for (size_t lag = 1; lag <= order; lag++)
            add_pairs(&sums, corner(filters, inner, i, lag, k), OPENING_STEPS - 1 - i, lag);
    memset(costs->opening, 0, states * sizeof *costs->opening);
    round_sums(costs->opening, &sums, costs->gain);

    begin_sums(&sums, states);
    for (size_t age = 0; age < order; age++)
        for (size_t lag = 1; age + lag < order; lag++)
            add_pairs(&sums, corner(filters, inner, k - 1 - age, lag, k), age, lag);
    round_sums(costs->closing, &sums, costs->gain);
}
