/* A least-squares fit, read at one point, is a weighted sum of its pilots. In frequency the weights
 * depend only on where the subcarrier lies in its window, so one table has them all. For a window
 * of 4 pilots at a spacing of 3:
 *
 *     pilots          .  .  P  .  .  P  .  .  P  .  .  P  .  .
 *     position       -2 -1  0  1  2  3  4  5  6  7  8  9 10 11
 *                    \-- low edge -/ \ middle / \-- high edge --/
 *
 * Each position of the middle is a filter that slides along the pilots. The others serve only the
 * first window and the last. */
#include "equalise/estimator.h"

#include "spec/equalise/arguments.h"

struct softbit_estimator {
    const estimator_kernels *kernels;
    softbit_estimator_config config;
    int32_t *weights;     /* [frequency_window][positions] */
    softbit_ci16 *raw;    /* [pilots] The channel as each pilot of one symbol shows it. */
    softbit_ci16 *fitted; /* [pilots] The same after the fit. */
    softbit_ci16 *rows;   /* [max_pilot_symbols][subcarriers] The fits in frequency. */
};

enum { FINE_BITS = 18, WEIGHT_ONE = 1 << WEIGHT_BITS };

static size_t pilots_in_row(const softbit_estimator_config *config) {
    return config->subcarriers / config->spacing;
}

static size_t positions_of(const softbit_estimator_config *config) {
    return ((size_t)config->frequency_window + 1) * config->spacing - 1;
}

static int32_t *weights_at(const softbit_estimator *estimator, int position) {
    return estimator->weights + (position + (int)estimator->config.spacing - 1);
}

/* The weights of the pilots at u[0] to u[count - 1], for the fit's value at `point`. The u add up
 * to 0, and for a parabola they are symmetric. Then 1, u and (count u^2 - sum of u^2) are
 * orthogonal, and each term adds its own projection. Rounding errors are passed on, so they cancel.
 */
static void fit_weights(int32_t *weights, size_t step, const int32_t *u, size_t count, size_t terms,
                        int64_t point) {
    const int64_t n = (int64_t)count, one = 1 << FINE_BITS;
    int64_t squares = 0, bends = 0, sum = 0, given = 0;
    for (size_t i = 0; i < count; i++)
        squares += (int64_t)u[i] * u[i];
    for (size_t i = 0; i < count && terms > 2; i++)
        bends += (n * u[i] * u[i] - squares) * (n * u[i] * u[i] - squares);
    for (size_t i = 0; i < count; i++) {
        sum += one / n;
        if (terms > 1 && squares > 0)
            sum += one * u[i] * point / squares;
        if (bends > 0)
            sum += one * (n * u[i] * u[i] - squares) * (n * point * point - squares) / bends;
        const int64_t due =
            i + 1 < count ? ((sum >> (FINE_BITS - WEIGHT_BITS - 1)) + 1) >> 1 : WEIGHT_ONE;
        weights[i * step] = (uint16_t)(due - given);
        given = due;
    }
}

static void fill_weights(const softbit_estimator *estimator) {
    const softbit_estimator_config *config = &estimator->config;
    const int spacing = (int)config->spacing, window = (int)config->frequency_window;
    int32_t u[SOFTBIT_ESTIMATOR_MAX_FREQUENCY_WINDOW]; /* in half subcarriers */
    for (int i = 0; i < window; i++)
        u[i] = (2 * i - (window - 1)) * spacing;
    for (int position = 1 - spacing; position < window * spacing; position++)
        fit_weights(weights_at(estimator, position), positions_of(config), u, (size_t)window,
                    config->frequency_terms, 2 * position - (window - 1) * spacing);
}

softbit_status softbit_estimator_build(arena *memory, const void *code, const void *given) {
    (void)code;
    softbit_estimator made;
    const softbit_estimator_config *config = &made.config;
    const softbit_backend *backend;
    TRY(read_estimator_config(&made.config, given));
    TRY(softbit_backend_get(&backend, config->isa));
    made.kernels = SIMD_PICK(estimator_kernels, backend);

    softbit_estimator *estimator = ARENA_TAKE(memory, softbit_estimator, 1);
    const size_t word = sizeof(int32_t), vector = made.kernels->lanes * word;
    made.weights =
        arena_take_padded(memory, config->frequency_window, positions_of(config) * word, vector);
    made.raw = arena_take_padded(memory, pilots_in_row(config), word, vector);
    made.fitted = arena_take_padded(memory, pilots_in_row(config), word, vector);
    made.rows =
        arena_take_padded(memory, config->max_pilot_symbols, config->subcarriers * word, vector);
    if (estimator) {
        *estimator = made;
        fill_weights(estimator);
    }
    return SOFTBIT_OK;
}

softbit_status softbit_estimator_size(size_t *bytes, const softbit_estimator_config *config) {
    return object_size(softbit_estimator_build, bytes, NULL, config);
}

softbit_status softbit_estimator_init(softbit_estimator **estimator, void *memory, size_t bytes,
                                      const softbit_estimator_config *config) {
    return object_init(softbit_estimator_build, estimator, memory, bytes, NULL, config);
}

/* The values of a symbol that lie at its pilots: in `room`, unless they are all of them. */
static const softbit_ci16 *at_pilots(const softbit_estimator_config *config, softbit_ci16 *room,
                                     const softbit_ci16 *row, size_t first_subcarrier) {
    if (config->spacing == 1)
        return row;
    for (size_t i = 0, k = first_subcarrier; k < config->subcarriers; k += config->spacing)
        room[i++] = row[k];
    return room;
}

/* From `raw` to every subcarrier. The first window serves those before `low`, and the last one
 * those from `high` on. */
static void fit_in_frequency(const softbit_estimator *estimator, softbit_ci16 *row, int first) {
    const softbit_estimator_config *config = &estimator->config;
    const estimator_kernels *kernels = estimator->kernels;
    const size_t window = config->frequency_window, positions = positions_of(config);
    const size_t last_window = pilots_in_row(config) - window;
    const int spacing = (int)config->spacing, lead = window_lead(config);
    const int low = first + lead + spacing, high = first + lead + (int)last_window * spacing;
    if (last_window == 0) {
        kernels->spread(row, config->subcarriers, estimator->raw, weights_at(estimator, -first),
                        positions, window);
        return;
    }
    kernels->spread(row, (size_t)low, estimator->raw, weights_at(estimator, -first), positions,
                    window);
    for (int phase = 0; phase < spacing && last_window > 1; phase++)
        kernels->filter(row + low + phase, config->spacing, last_window - 1, estimator->raw + 1, 1,
                        weights_at(estimator, lead + phase), positions, window);
    kernels->spread(row + high, config->subcarriers - (size_t)high, estimator->raw + last_window,
                    weights_at(estimator, lead), positions, window);
}

/* The squared distances of pilots from their fit. Noise of variance 1 leaves 1 - w of a pilot that
 * has the weight w in its own fit: that is its degree of freedom. */
typedef struct {
    uint64_t energy, freedom_q13;
} residual;

static uint32_t noise_of(residual left) {
    const uint64_t freedom = left.freedom_q13 + (left.freedom_q13 == 0);
    const uint64_t whole = left.energy / freedom, part = left.energy % freedom;
    if (whole > INT32_MAX / WEIGHT_ONE)
        return INT32_MAX;
    const uint32_t noise = (uint32_t)(whole * WEIGHT_ONE + part * WEIGHT_ONE / freedom);
    return noise + (noise == 0);
}

/* Of one symbol's pilots. Those of one whole window have the freedom that its terms leave, and each
 * of the others has that of the middle. */
static uint64_t freedom_in_frequency(const softbit_estimator *estimator) {
    const softbit_estimator_config *config = &estimator->config;
    const size_t window = config->frequency_window, middle = (window - 1) / 2;
    const int32_t own =
        weights_at(estimator, (int)(middle * config->spacing))[middle * positions_of(config)];
    return (uint64_t)(window - config->frequency_terms) * WEIGHT_ONE +
           (uint64_t)(pilots_in_row(config) - window) * (uint32_t)(WEIGHT_ONE - own);
}

/* From `rows` to one symbol. */
static time_fit fit_in_time(const softbit_estimator *estimator, softbit_ci16 *channels,
                            int32_t *weights, const softbit_pilot_place *places, size_t count,
                            size_t symbol) {
    const size_t subcarriers = estimator->config.subcarriers;
    const time_fit fit = time_fit_for(&estimator->config, places, count, symbol);
    int32_t u[SOFTBIT_ESTIMATOR_MAX_TIME_WINDOW], sum = 0; /* in 1 / fit.count of a symbol */
    for (size_t i = 0; i < fit.count; i++)
        sum += (int32_t)places[fit.first + i].symbol;
    for (size_t i = 0; i < fit.count; i++)
        u[i] = (int32_t)(fit.count * places[fit.first + i].symbol) - sum;
    fit_weights(weights, 1, u, fit.count, fit.terms, (int32_t)(fit.count * fit.symbol) - sum);
    estimator->kernels->filter(channels, 1, subcarriers, estimator->rows + fit.first * subcarriers,
                               subcarriers, weights, 1, fit.count);
    return fit;
}

/* One antenna's arguments. */
typedef struct {
    softbit_ci16 *channels;
    const softbit_ci16 *grid, *pilots;
    const softbit_pilot_place *places;
    size_t pilot_symbols, symbols;
} estimate_job;

static residual estimate(const softbit_estimator *estimator, const estimate_job *job) {
    const softbit_estimator_config *config = &estimator->config;
    const estimator_kernels *kernels = estimator->kernels;
    const size_t subcarriers = config->subcarriers, pilots = pilots_in_row(config);
    residual in_frequency = {0, job->pilot_symbols * freedom_in_frequency(estimator)};
    for (size_t r = 0; r < job->pilot_symbols; r++) {
        const size_t first = job->places[r].first_subcarrier;
        const softbit_ci16 *received = job->grid + job->places[r].symbol * subcarriers;
        softbit_ci16 *row = estimator->rows + r * subcarriers;
        kernels->unmodulate(estimator->raw, at_pilots(config, estimator->raw, received, first),
                            job->pilots + r * pilots, pilots);
        fit_in_frequency(estimator, row, (int)first);
        in_frequency.energy += kernels->distance(
            estimator->raw, at_pilots(config, estimator->fitted, row, first), pilots);
    }

    residual in_time = {0, 0};
    for (size_t symbol = 0, r = 0; symbol < job->symbols; symbol++) {
        softbit_ci16 *channels = job->channels + symbol * subcarriers;
        int32_t weights[SOFTBIT_ESTIMATOR_MAX_TIME_WINDOW];
        const time_fit fit =
            fit_in_time(estimator, channels, weights, job->places, job->pilot_symbols, symbol);
        if (!noise_is_from_time(config) || r == job->pilot_symbols ||
            job->places[r].symbol != symbol)
            continue;
        const size_t first = job->places[r].first_subcarrier;
        in_time.energy += kernels->distance(
            at_pilots(config, estimator->raw, estimator->rows + r * subcarriers, first),
            at_pilots(config, estimator->fitted, channels, first), pilots);
        const size_t own = (size_t)weights[r++ - fit.first];
        in_time.freedom_q13 += (uint64_t)pilots * (WEIGHT_ONE - min_size(own, WEIGHT_ONE));
    }
    return noise_is_from_time(config) ? in_time : in_frequency;
}

softbit_status softbit_estimate_channel(softbit_estimator *estimator, softbit_ci16 *channels,
                                        uint32_t *noise_variances_q24, const softbit_ci16 *grid,
                                        const softbit_ci16 *pilots,
                                        const softbit_pilot_place *places, size_t pilot_symbols,
                                        size_t antennas, size_t symbols) {
    if (!estimator || !channels || !grid || !pilots || !places)
        return SOFTBIT_ERR_NULL;
    TRY(check_pilot_places(&estimator->config, places, pilot_symbols, symbols,
                           noise_variances_q24 != NULL));
    const size_t size = symbols * estimator->config.subcarriers;
    for (size_t a = 0; a < antennas; a++) {
        const estimate_job job = {channels + a * size, grid + a * size, pilots, places,
                                  pilot_symbols,       symbols};
        const residual left = estimate(estimator, &job);
        if (noise_variances_q24)
            noise_variances_q24[a] = noise_of(left);
    }
    return SOFTBIT_OK;
}
