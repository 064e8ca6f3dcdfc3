/* The direction finder around a transport block. Where the phase is unknown, it runs the whole loop
 * from each of twelve, until one decodes. */
#include "ref/receivers/chain/chain.h"

#include <softbit/ref/qam.h>

#include "ref/array/response.h"
#include "ref/receivers/doa/receiver.h"

static softbit_status track(softbit_ref_chain *chain, softbit_ref_doa_receiver *finder,
                            uint8_t *payload, softbit_chain_result *result,
                            const softbit_chain_options *options) {
    ref_doa_frame *frame = &finder->frame;
    for (uint32_t pass = 0; pass < options->passes && !result->crc_ok; pass++) {
        softbit_ref_doa_beam(finder->beam, frame, &finder->found);
        TRY(softbit_ref_demap(chain->llr, finder->beam, frame->count, &frame->plan.constellation,
                              1 / snr_of(frame, &finder->found), NULL));
        TRY(softbit_ref_chain_pass(chain, payload, result, options));
        softbit_ref_doa_assume(frame, chain->extrinsic);
        softbit_ref_doa_refine(frame, &finder->found, true);
    }
    return SOFTBIT_OK;
}

softbit_status softbit_ref_chain_receive_doa(
    softbit_ref_chain *chain, softbit_ref_doa_receiver *finder, uint8_t *payload,
    softbit_chain_result *result, softbit_doa_result *direction, const softbit_cf64 *snapshots,
    size_t channels, const softbit_doa_options *known, const softbit_chain_options *given) {
    enum { QUARTERS = 4, PHASES = 12 };
    if (!finder || !direction)
        return SOFTBIT_ERR_NULL;
    softbit_chain_options options;
    softbit_doa_options told;
    TRY(softbit_ref_chain_open(chain, &options, payload, result, given));
    TRY(read_known_channel(&told, known, &chain->block,
                           finder->frame.plan.constellation.modulation));
    TRY(softbit_ref_doa_receive(finder, NULL, direction, snapshots, NULL, channels,
                                chain->block.symbols, &told));
    if (direction->alternative == direction->angle)
        direction->alternative = NAN;

    const ref_doa_channel blind = finder->found;
    for (int i = 0; i < (told.gain > 0 ? 1 : PHASES) && !result->crc_ok; i++) {
        const int quarter = i % QUARTERS, offset = i / QUARTERS;
        finder->found = blind;
        finder->found.phase += TURN * quarter / QUARTERS + TURN * offset / PHASES;
        TRY(track(chain, finder, payload, result, &options));
    }
    if (told.gain == 0 && !result->crc_ok) {
        finder->found = blind;
        softbit_ref_doa_assume(&finder->frame, NULL);
    }
    softbit_ref_doa_report(finder, direction);
    direction->iterations = result->iterations;
    direction->locked = direction->stopped = result->crc_ok;
    return SOFTBIT_OK;
}
