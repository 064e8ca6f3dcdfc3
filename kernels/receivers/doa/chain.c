/* The direction finder in a chain's loop. The chain's extrinsics are its given priors. */
#include "receivers/chain/shared.h"
#include "receivers/doa/receiver.h"
#include "receivers/doa/search.h"
#include "receivers/doa/steps.h"

_Static_assert((int)BLOCK <= CHAIN_SPARE_SYMBOLS, "the demapper fills whole blocks");

enum { TRIAL_ITERATIONS = 3, PHASES_PER_QUARTER = 3 };

static softbit_status decode_at(doa_search *search, const chain_loop *loop, const doa_guess *at) {
    TRY(softbit_doa_demap(search, loop->llr, at));
    return softbit_chain_pass(loop, FEED_ALWAYS);
}

/* After each pass, the guess moves to the top of the likelihood. */
static softbit_status track(doa_search *search, const chain_loop *loop, double *curvature) {
    uint32_t passes = 0;
    do {
        TRY(decode_at(search, loop, &search->found));
        *curvature =
            softbit_doa_newton(search, &search->found, PRIORS_GIVEN, MOVE_ALL, ENOUGH_STEPS)
                .curvature;
    } while (!loop->result->crc_ok && ++passes < loop->options.passes);
    search->priors = PRIORS_GIVEN;
    return SOFTBIT_OK;
}

/* Gives each quarter turn from the guess a short trial. The guess becomes the one whose extrinsics
 * explain the snapshots best, or the first that decodes. */
static softbit_status choose_quarter(doa_search *search, chain_loop trial) {
    doa_guess at = search->found;
    double best = NO_LIKELIHOOD;
    trial.options.iterations = TRIAL_ITERATIONS;
    for (int quarter = 0; quarter < 4 && !trial.result->crc_ok; quarter++) {
        TRY(decode_at(search, &trial, &at));
        const double fit = softbit_doa_value(search, &at, PRIORS_GIVEN).fit;
        if (fit > best || trial.result->crc_ok) {
            best = fit;
            search->found = at;
        }
        at.phase = principal(at.phase + TURN / 4);
    }
    return SOFTBIT_OK;
}

/* A blind phase is usually right but for quarter turns, and at a low SNR can be anything. If no
 * phase decodes, the extrinsics may belong to a wrong one, so the blind estimate stands. */
static softbit_status find_phase(doa_search *search, const chain_loop *loop, double *curvature) {
    const doa_guess blind = search->found;
    const double blind_curvature = *curvature;
    for (int i = 0; i < PHASES_PER_QUARTER; i++) {
        search->found.phase = principal(blind.phase + TURN / 4 * i / PHASES_PER_QUARTER);
        TRY(choose_quarter(search, *loop));
        TRY(track(search, loop, curvature));
        if (loop->result->crc_ok)
            return SOFTBIT_OK;
        search->found = blind;
    }
    search->priors = PRIORS_UNIFORM;
    *curvature = blind_curvature;
    return SOFTBIT_OK;
}

static softbit_status receive(softbit_chain *chain, softbit_doa_receiver *finder, uint8_t *payload,
                              softbit_chain_result *result, softbit_doa_result *direction,
                              doa_frame frame, const softbit_doa_options *known,
                              const softbit_chain_options *options) {
    if (!finder || !direction)
        return SOFTBIT_ERR_NULL;
    doa_search *search = &finder->search;
    chain_loop loop;
    softbit_doa_options blind;
    TRY(softbit_chain_open(&loop, chain, payload, result, options));
    TRY(read_known_channel(&blind, known, loop.block, search->plan.constellation.modulation));
    frame.count = loop.block->symbols;
    TRY(softbit_doa_take_frame(finder, frame, &blind));
    loop.feedback = memset(finder->given, 0,
                           finder->rows.count * search->plan.symbol_bits * sizeof(softbit_llr));

    double curvature = softbit_doa_estimate(search, direction);
    TRY(knows_channel(search) ? track(search, &loop, &curvature)
                              : find_phase(search, &loop, &curvature));
    softbit_doa_report(search, direction, curvature);
    direction->iterations = result->iterations;
    direction->locked = direction->stopped = result->crc_ok;
    return SOFTBIT_OK;
}

softbit_status softbit_chain_receive_doa_ci16(softbit_chain *chain, softbit_doa_receiver *finder,
                                              uint8_t *payload, softbit_chain_result *result,
                                              softbit_doa_result *direction,
                                              const softbit_ci16 *snapshots, size_t channels,
                                              const softbit_doa_options *known,
                                              const softbit_chain_options *options) {
    const doa_frame frame = {.fixed = snapshots, .channels = channels};
    return receive(chain, finder, payload, result, direction, frame, known, options);
}

softbit_status softbit_chain_receive_doa_cf32(softbit_chain *chain, softbit_doa_receiver *finder,
                                              uint8_t *payload, softbit_chain_result *result,
                                              softbit_doa_result *direction,
                                              const softbit_cf32 *snapshots, size_t channels,
                                              const softbit_doa_options *known,
                                              const softbit_chain_options *options) {
    const doa_frame frame = {.floats = snapshots, .channels = channels};
    return receive(chain, finder, payload, result, direction, frame, known, options);
}
