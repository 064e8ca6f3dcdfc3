#include "core/config.h"
#include "trellis/viterbi/engine.h"

enum { USUAL_MAX_K = 16384 };

struct softbit_viterbi {
    viterbi_engine engine;
    size_t max_k;
    uint8_t *ranking; /* [row] a metric for each start of a tail-biting block */
};

softbit_status softbit_viterbi_build(arena *memory, const void *code, const void *given) {
    softbit_viterbi made = {0};
    softbit_viterbi_config config;
    size_t steps;
    TRY(READ_CONFIG(config, given));
    TRY(softbit_viterbi_read_code(&made.engine.taps, code));
    made.max_k = config.max_k ? config.max_k : USUAL_MAX_K;
    TRY(softbit_conv_steps(&steps, &made.engine.taps, made.max_k, SOFTBIT_TERMINATED));
    TRY(softbit_backend_get(&made.engine.backend, config.isa));
    softbit_viterbi *decoder = ARENA_TAKE(memory, softbit_viterbi, 1);
    const size_t rounds = divide_up(steps, made.engine.taps.memory);
    softbit_viterbi_lay_out(&made.engine, memory, steps,
                            max_size(rounds / 2 + 2, min_size(rounds, VITERBI_SEARCHED_ROUNDS)),
                            rounds / 2);
    made.ranking = ARENA_TAKE(memory, uint8_t, made.engine.row);
    if (decoder)
        *decoder = made;
    return SOFTBIT_OK;
}

softbit_status softbit_viterbi_size(size_t *bytes, const softbit_conv_code *code,
                                    const softbit_viterbi_config *config) {
    return object_size(softbit_viterbi_build, bytes, code, config);
}

softbit_status softbit_viterbi_init(softbit_viterbi **decoder, void *memory, size_t bytes,
                                    const softbit_conv_code *code,
                                    const softbit_viterbi_config *config) {
    return object_init(softbit_viterbi_build, decoder, memory, bytes, code, config);
}

/* ---- Passes over a block ---- */

enum { ANY_STATE = 256 };

static void start_in(const viterbi_engine *engine, direction way, size_t lane) {
    uint8_t *metrics = memset(engine->metrics[way], lane == ANY_STATE ? 0 : UNREACHED, engine->row);
    for (; lane < engine->row; lane += engine->states)
        metrics[lane] = 0;
}

/* A pass may start within a round, where the ring has turned. */
static size_t first_lane(const viterbi_engine *engine, size_t state, size_t steps) {
    const size_t memory = engine->taps.memory, turn = steps % memory;
    return (state << turn | state >> (memory - turn)) & (engine->states - 1);
}

/* Returns what normalising took. */
static uint32_t run_forward(const viterbi_engine *engine, size_t state, size_t steps) {
    start_in(engine, FORWARD, state == ANY_STATE ? ANY_STATE : first_lane(engine, state, steps));
    return PASSES(engine)->advance(engine, steps, 0);
}

static size_t best_state(const viterbi_engine *engine) {
    return COSTS(engine)->best_state(engine, engine->metrics[FORWARD]);
}

/* Finds the best path from both ends at once. Returns whether its metric saturated. */
static bool run_between(const viterbi_engine *engine, size_t start, size_t end, size_t steps) {
    const size_t memory = engine->taps.memory, rounds = steps / memory / 2;
    const size_t lead = steps - 2 * rounds * memory;
    start_in(engine, BACKWARD, end);
    run_forward(engine, start, lead);
    PASSES(engine)->meet(engine, &(meeting){lead, steps, rounds, true, divide_up(lead, memory)});
    return softbit_viterbi_trace(engine, best_state(engine), steps, rounds);
}

/* Takes the best of the states that are left in `ranking`. */
static size_t next_start(const softbit_viterbi *decoder, uint32_t *metric) {
    const viterbi_engine *engine = &decoder->engine;
    const size_t state = COSTS(engine)->best_state(engine, decoder->ranking);
    *metric = decoder->ranking[state];
    for (size_t copy = state; copy < engine->row; copy += engine->states)
        decoder->ranking[copy] = UNREACHED;
    return state;
}

static uint32_t cost_of_circle(const viterbi_engine *engine, size_t state, size_t k) {
    const uint32_t taken = run_forward(engine, state, k);
    return taken + engine->metrics[FORWARD][state];
}

/* The best paths through the block's last and first steps rank the states between them. Such a path
 * need not bite its tail, so a close second is tried too. */
static size_t estimate_start(const softbit_viterbi *decoder, size_t k, size_t warm_up) {
    const viterbi_engine *engine = &decoder->engine;
    start_in(engine, FORWARD, ANY_STATE);
    start_in(engine, BACKWARD, ANY_STATE);
    PASSES(engine)->meet(engine,
                         &(meeting){k - warm_up, warm_up, warm_up / engine->taps.memory, false, 0});
    memcpy(decoder->ranking, engine->metrics[FORWARD], engine->row);
    uint32_t best_metric, second_metric;
    const size_t best = next_start(decoder, &best_metric),
                 second = next_start(decoder, &second_metric);
    if (!viterbi_tries_second(engine->taps.memory, k, second_metric - best_metric))
        return best;
    const uint32_t cost = cost_of_circle(engine, best, k);
    return cost_of_circle(engine, second, k) < cost ? second : best;
}

/* The start of the likeliest circle. None costs less than the best path from anywhere to its state,
 * so states are tried in the order of that bound, until the bound rules out the rest. */
static size_t search_start(const softbit_viterbi *decoder, size_t k) {
    const viterbi_engine *engine = &decoder->engine;
    const uint32_t taken = run_forward(engine, ANY_STATE, k);
    memcpy(decoder->ranking, engine->metrics[FORWARD], engine->row);
    size_t best = 0;
    for (uint32_t bound, least_cost = UINT32_MAX;;) {
        const size_t state = next_start(decoder, &bound);
        if (bound == UNREACHED || taken + bound >= least_cost)
            return best;
        const uint32_t cost = cost_of_circle(engine, state, k);
        if (cost < least_cost) {
            least_cost = cost;
            best = state;
        }
    }
}

/* Returns whether the path's metric saturated. */
static bool run_block(const softbit_viterbi *decoder, size_t steps, softbit_ends ends,
                      size_t useful) {
    const viterbi_engine *engine = &decoder->engine;
    if (ends != SOFTBIT_TAIL_BITING)
        return run_between(engine, ends == SOFTBIT_UNKNOWN_START ? ANY_STATE : 0,
                           ends == SOFTBIT_TERMINATED ? 0 : ANY_STATE, steps);
    const size_t warm_up = viterbi_warm_up(engine->taps.memory, steps, useful);
    if (viterbi_tries_open_ends(steps, warm_up)) {
        const bool saturated = run_between(engine, ANY_STATE, ANY_STATE, steps);
        const size_t end = engine->states_passed[divide_up(steps, engine->taps.memory)];
        if (engine->states_passed[0] == first_lane(engine, end, steps))
            return saturated;
    }
    const size_t start =
        warm_up ? estimate_start(decoder, steps, warm_up) : search_start(decoder, steps);
    return run_between(engine, start, start, steps);
}

/* ---- The interface ---- */

static softbit_status decode_block(softbit_viterbi *decoder, uint8_t *bits,
                                   softbit_viterbi_result *result, const softbit_llr *llr, size_t k,
                                   size_t steps, const softbit_viterbi_options *options) {
    viterbi_engine *engine = &decoder->engine;
    const size_t count = steps * engine->taps.outputs;
    const block_survey survey = survey_for_costs(engine, llr, count, k);
    const size_t useful = sent_in_block(survey.sent, survey.sampled, count);
    for (int halvings = 0; halvings <= VITERBI_MOST_HALVINGS; halvings++) {
        COSTS(engine)->write_costs(engine, llr, steps, survey.shift - halvings);
        if (!run_block(decoder, steps, options->ends, useful))
            break;
    }
    softbit_viterbi_read_bits(engine, bits, 0, k);
    if (!result)
        return SOFTBIT_OK;
    softbit_viterbi_encode_path(engine, 0, steps);
    const sign_counts signs = COSTS(engine)->count_signs(llr, engine->codeword, count);
    *result = (softbit_viterbi_result){signs.received, signs.errors, SOFTBIT_VITERBI_NO_CRC};
    if (options->has_crc)
        TRY(softbit_crc_remainder(engine->backend, &result->crc_remainder, bits, k, options->crc));
    if (signs.received < k)
        result->crc_remainder = SOFTBIT_VITERBI_NO_CRC;
    return SOFTBIT_OK;
}

softbit_status softbit_viterbi_decode_batch(softbit_viterbi *decoder, uint8_t *bits,
                                            softbit_viterbi_result *results, const softbit_llr *llr,
                                            const uint32_t *k, size_t blocks,
                                            const softbit_viterbi_options *options) {
    if (!decoder || !bits || !llr || !k)
        return SOFTBIT_ERR_NULL;
    const conv_taps *taps = &decoder->engine.taps;
    softbit_viterbi_options known;
    size_t steps;
    TRY(READ_CONFIG(known, options));
    for (size_t block = 0; block < blocks; block++) {
        TRY(softbit_conv_steps(&steps, taps, k[block], known.ends));
        if (k[block] > decoder->max_k)
            return SOFTBIT_ERR_TOO_LARGE;
        TRY(decode_block(decoder, bits, results ? &results[block] : NULL, llr, k[block], steps,
                         &known));
        bits += bytes_for_bits(k[block]);
        llr += steps * taps->outputs;
    }
    return SOFTBIT_OK;
}

softbit_status softbit_viterbi_decode(softbit_viterbi *decoder, uint8_t *bits,
                                      softbit_viterbi_result *result, const softbit_llr *llr,
                                      size_t k, const softbit_viterbi_options *options) {
    const uint32_t length = (uint32_t)min_size(k, UINT32_MAX);
    return softbit_viterbi_decode_batch(decoder, bits, result, llr, &length, 1, options);
}
