/* The turbo loop, and the search for a phase at which it decodes. */
#include "receivers/doa/steps.h"

enum { TRIAL_ITERATIONS = 2, MOST_OFFSETS = 9 };

typedef struct {
    doa_search *search;
    softbit_doa_result *result;
    doa_guess guess;
    double evidence; /* ln of the likelihood with the decoder's extrinsics, over that with none */
} attempt;

/* Noise rarely fits the best of 2^k codewords more than 2^k times as well as it fits no code. */
static bool is_locked(const attempt *state) {
    return state->evidence > 0.69314718 * (double)state->search->plan.k;
}

/* Decodes afresh, and after each iteration moves the guess by the code bits' extrinsics. Once it
 * has settled, the decoder runs on alone: reading those and loading new LLRs are both slow. */
static softbit_status iterate(attempt *state, uint32_t iterations) {
    doa_search *search = state->search;
    const softbit_doa_receiver *self = receiver_of(search);
    const softbit_turbo_options options = {sizeof options, search->options.algorithm,
                                           search->options.iterations, search->options.stop, 0};
    const bool code_aided = search->options.estimator == SOFTBIT_DOA_CODE_AIDED;
    bool tracking = code_aided || (!knows_channel(search) && search->priors != PRIORS_GIVEN);
    bool has_extrinsics = false;
    softbit_turbo_result decoded = {0};
    for (uint32_t i = 0; i < iterations && !decoded.stopped; i++, state->result->iterations++) {
        if (i == 0 || tracking) {
            TRY(softbit_doa_demap(search, self->llr, &state->guess));
            TRY(i == 0 ? softbit_turbo_begin(self->decoder, self->llr, &options)
                       : softbit_turbo_update(self->decoder, self->llr));
        }
        TRY(softbit_turbo_step(self->decoder, 0));
        TRY(softbit_turbo_step(self->decoder, 1));
        if (options.stop != SOFTBIT_STOP_NEVER)
            TRY(softbit_turbo_read(self->decoder, NULL, NULL, &decoded));
        has_extrinsics = tracking;
        if (tracking) {
            TRY(softbit_turbo_read_codeword(self->decoder, NULL, self->decoded));
            tracking = !softbit_doa_newton(search, &state->guess, PRIORS_DECODED,
                                           code_aided ? MOVE_ALL : HOLD_ANGLE, 1)
                            .settled;
        }
    }
    if (!has_extrinsics)
        TRY(softbit_turbo_read_codeword(self->decoder, NULL, self->decoded));
    state->evidence = softbit_doa_value(search, &state->guess, PRIORS_DECODED).fit -
                      softbit_doa_value(search, &state->guess, PRIORS_UNIFORM).fit;
    state->result->stopped = decoded.stopped;
    return SOFTBIT_OK;
}

/* Gives each quarter turn from `start` a short trial, unless one locks. */
static softbit_status try_quarters(attempt *best, doa_guess start) {
    for (int quarter = 0; quarter < 4 && !is_locked(best); quarter++) {
        attempt trial = {best->search, best->result, start, 0};
        trial.guess.phase = principal(start.phase + quarter * (TURN / 4));
        TRY(iterate(&trial, TRIAL_ITERATIONS));
        if (trial.evidence > best->evidence)
            *best = trial;
    }
    return SOFTBIT_OK;
}

/* Runs the whole loop from a rival's guess, and leaves the decoder with the better of the two. */
static softbit_status keep_better(attempt *state, attempt rival) {
    const uint32_t iterations = state->search->options.iterations;
    TRY(iterate(&rival, iterations));
    if (rival.evidence < state->evidence)
        return iterate(state, iterations);
    *state = rival;
    return SOFTBIT_OK;
}

static softbit_status try_between_quarters(attempt *state, doa_guess blind) {
    const size_t offsets = min_size((1U << state->search->plan.symbol_bits / 2) + 1, MOST_OFFSETS);
    attempt best = {state->search, state->result, blind, NO_LIKELIHOOD};
    for (size_t i = 1; i < offsets; i++) {
        doa_guess start = blind;
        start.phase += TURN / 4 * (double)i / (double)offsets;
        TRY(try_quarters(&best, start));
    }
    return keep_better(state, best);
}

/* A phase found without the code is usually right but for a multiple of a quarter turn. At a very
 * low SNR it can be anything, so if no quarter locks, the phases in between are tried. */
static softbit_status find_phase(attempt *state) {
    const doa_guess blind = state->guess;
    state->evidence = NO_LIKELIHOOD;
    TRY(try_quarters(state, blind));
    TRY(iterate(state, state->search->options.iterations));
    if (!is_locked(state))
        TRY(try_between_quarters(state, blind));
    if (state->search->plan.constellation.modulation != SOFTBIT_QPSK)
        return SOFTBIT_OK;

    /* Half a turn of QPSK inverts every bit. Under many codes, LTE's among them, that is a codeword
     * but for its ends, and locks as well. */
    attempt inverse = *state;
    inverse.guess.phase = principal(state->guess.phase + TURN / 2);
    return keep_better(state, inverse);
}

softbit_status softbit_doa_decode(doa_search *search, softbit_doa_result *result,
                                  doa_guess *guess) {
    attempt state = {search, result, *guess, 0};
    if (knows_channel(search) || search->priors == PRIORS_GIVEN)
        TRY(iterate(&state, search->options.iterations));
    else
        TRY(find_phase(&state));
    result->locked = is_locked(&state);
    *guess = state.guess;
    return SOFTBIT_OK;
}
