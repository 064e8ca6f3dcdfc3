#include "spec/doa/plan.h"

#include "core/iteration.h"

static const double coincident = 1e-4; /* wavelengths */

static double squared_length(plane_vector v) { return v.x * v.x + v.y * v.y; }

static softbit_status check_array(const softbit_position *positions, size_t antennas) {
    TRY(check_positions(positions, antennas));
    if (antennas == 1)
        return SOFTBIT_ERR_ONE_ANTENNA;
    for (size_t i = 0; i < antennas; i++)
        for (size_t j = 0; j < i; j++)
            if (squared_length(from_to(positions[i], positions[j])) < coincident * coincident)
                return SOFTBIT_ERR_COINCIDENT_ANTENNAS;
    return SOFTBIT_OK;
}

static plane_vector to_farthest(const doa_plan *plan, softbit_position from) {
    plane_vector longest = {0, 0};
    for (size_t i = 0; i < plan->antennas; i++) {
        const plane_vector own = from_to(from, plan->positions[i]);
        longest = squared_length(own) > squared_length(longest) ? own : longest;
    }
    return longest;
}

static void measure_array(doa_plan *plan) {
    plane_vector sum = {0, 0};
    for (size_t i = 0; i < plan->antennas; i++)
        sum = (plane_vector){sum.x + plan->positions[i].x, sum.y + plan->positions[i].y};
    plan->centre = (softbit_position){(float)(sum.x / (double)plan->antennas),
                                      (float)(sum.y / (double)plan->antennas)};
    plan->radius = square_root(squared_length(to_farthest(plan, plan->centre)));
    plan->reach = square_root(squared_length(to_farthest(plan, (softbit_position){0, 0})));
}

/* False unless the antennas are in a line, to a thousandth of its radius. One along y faces +x. */
static bool find_broadside(double *angle, const doa_plan *plan) {
    plane_vector along = to_farthest(plan, plan->centre);
    const bool upright = absolute(along.x) < 1e-6 * plan->radius;
    const double scale = ((upright ? -along.y : along.x) < 0 ? -1 : 1) / plan->radius;
    along = (plane_vector){along.x * scale, along.y * scale};
    for (size_t i = 0; i < plan->antennas; i++) {
        const plane_vector own = from_to(plan->centre, plan->positions[i]);
        if (!at_most(own.x * along.y - own.y * along.x, 1e-3 * plan->radius))
            return false;
    }
    *angle = 0;
    for (int step = 0; step < 6; step++) { /* an error e becomes e - sin e */
        const plane_vector u = direction_of(*angle);
        *angle -= along.x * u.x + along.y * u.y;
    }
    return true;
}

static softbit_status choose_sector(doa_plan *plan, double first, double last) {
    const double slack = 1e-5; /* for a turn that was rounded to float */
    if (first == 0 && last == 0) {
        double middle = 0;
        const double half = find_broadside(&middle, plan) ? TURN / 4 : TURN / 2;
        first = middle - half;
        last = middle + half;
    }
    if (!at_most(first, TURN + slack) || !at_most(last, TURN + slack) || last <= first ||
        last - first > TURN + slack)
        return SOFTBIT_ERR_RANGE;
    plan->first_angle = first;
    plan->full_turn = last - first > TURN - slack;
    plan->last_angle = plan->full_turn ? first + TURN : last;
    return SOFTBIT_OK;
}

static softbit_status size_frame(doa_plan *plan, const softbit_doa_receiver_config *config) {
    plan->constellation.modulation = config->modulation;
    plan->symbol_bits = (size_t)config->modulation;
    if (plan->symbol_bits % 2 != 0 || plan->symbol_bits == 0 ||
        plan->symbol_bits > SOFTBIT_MAX_BITS_PER_SYMBOL)
        return SOFTBIT_ERR_MODULATION;
    if (config->code) {
        size_t length;
        TRY(softbit_turbo_code_length(&length, config->code));
        plan->k = config->code->k;
        plan->code_snapshots = divide_up(length, plan->symbol_bits);
    }
    plan->max_snapshots = config->max_snapshots ? config->max_snapshots : plan->code_snapshots;
    if (plan->max_snapshots < max_size(plan->code_snapshots, 1))
        return SOFTBIT_ERR_FRAME_SIZE;
    return plan->max_snapshots > SOFTBIT_DOA_MAX_SNAPSHOTS ? SOFTBIT_ERR_TOO_LARGE : SOFTBIT_OK;
}

softbit_status softbit_plan_doa(doa_plan *plan, softbit_doa_receiver_config *config,
                                const softbit_doa_receiver_config *given) {
    if (!given)
        return SOFTBIT_ERR_NULL;
    TRY(READ_CONFIG(*config, given));
    if (config->reserved != 0 || config->reserved_too != 0)
        return SOFTBIT_ERR_CONFIG_SIZE;
    TRY(read_metric_bits(&config->metric_bits));
    TRY(check_array(config->positions, config->antennas));
    *plan = (doa_plan){.antennas = config->antennas};
    memcpy(plan->positions, config->positions, plan->antennas * sizeof *plan->positions);
    measure_array(plan);
    TRY(choose_sector(plan, config->first_angle, config->last_angle));
    return size_frame(plan, config);
}

softbit_status softbit_read_doa_options(softbit_doa_options *options, const doa_plan *plan,
                                        const softbit_doa_options *given) {
    TRY(READ_CONFIG(*options, given));
    softbit_turbo_options decoding;
    TRY(read_turbo_options(&decoding, &(softbit_turbo_options){.size = sizeof decoding,
                                                               .algorithm = options->algorithm,
                                                               .iterations = options->iterations,
                                                               .stop = options->stop}));
    options->iterations = decoding.iterations;
    if (options->noise_variance < 0 || !at_most(options->noise_variance, 0x1p100))
        return SOFTBIT_ERR_NOISE_VARIANCE;
    if ((unsigned)options->estimator > SOFTBIT_DOA_DATA_AIDED || options->gain < 0 ||
        !at_most(options->gain, 0x1p40) || !at_most(options->phase, (float)TURN))
        return SOFTBIT_ERR_RANGE;
    if (options->estimator == SOFTBIT_DOA_CODE_AIDED && plan->k == 0)
        options->estimator = SOFTBIT_DOA_NON_DATA_AIDED;
    return SOFTBIT_OK;
}

softbit_status softbit_check_doa_frame(const doa_plan *plan, const softbit_doa_options *options,
                                       bool wants_bits, bool has_priors, size_t channels,
                                       size_t count) {
    const bool data_aided = options->estimator == SOFTBIT_DOA_DATA_AIDED;
    if (data_aided && !has_priors)
        return SOFTBIT_ERR_NULL;
    if ((has_priors && !data_aided) || (wants_bits && plan->k == 0))
        return SOFTBIT_ERR_RANGE;
    if (channels != plan->antennas)
        return SOFTBIT_ERR_CHANNEL_COUNT;
    if (count > plan->max_snapshots)
        return SOFTBIT_ERR_TOO_LARGE;
    return count < max_size(plan->code_snapshots, 1) ? SOFTBIT_ERR_FRAME_SIZE : SOFTBIT_OK;
}
