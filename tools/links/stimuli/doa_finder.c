#include "links/stimuli/doa_finder.h"

#include <stdlib.h>

#include "base/common.h"

softbit_status doa_finder_open(doa_finder *finder, const softbit_doa_receiver_config *config,
                               bool reference) {
    *finder = (doa_finder){.antennas = config->antennas,
                           .count = config->max_snapshots,
                           .slots = (size_t)config->max_snapshots * config->modulation};
    if (!reference)
        return softbit_doa_receiver_create(&finder->fixed, config);
    TRY(softbit_ref_doa_receiver_create(&finder->reference, config));
    finder->snapshots = calloc(finder->antennas * finder->count, sizeof *finder->snapshots);
    finder->priors = calloc(finder->slots, sizeof *finder->priors);
    return finder->snapshots && finder->priors ? SOFTBIT_OK : SOFTBIT_ERR_MEMORY;
}

void doa_finder_close(doa_finder *finder) {
    softbit_doa_receiver_destroy(finder->fixed);
    softbit_ref_doa_receiver_destroy(finder->reference);
    free(finder->snapshots);
    free(finder->priors);
}

softbit_status doa_find(doa_finder *finder, uint8_t *bits, softbit_doa_result *result,
                        const softbit_cf32 *snapshots, const softbit_llr *priors,
                        const softbit_doa_options *options) {
    if (finder->fixed)
        return softbit_doa_receive_cf32(finder->fixed, bits, result, snapshots, priors,
                                        finder->antennas, finder->count, options);
    for (size_t i = 0; i < finder->antennas * finder->count; i++)
        finder->snapshots[i] = (softbit_cf64){snapshots[i].re, snapshots[i].im};
    for (size_t i = 0; priors && i < finder->slots; i++)
        finder->priors[i] = (double)priors[i] / SOFTBIT_LLR_PER_NAT;
    return softbit_ref_doa_receive(finder->reference, bits, result, finder->snapshots,
                                   priors ? finder->priors : NULL, finder->antennas, finder->count,
                                   options);
}

softbit_status doa_finder_probe(doa_finder *finder, double *nats, double *information,
                                double angle) {
    if (finder->reference)
        return softbit_ref_doa_likelihood(finder->reference, nats, information, &angle, 1);
    float own_nats, own_information;
    TRY(softbit_doa_likelihood(finder->fixed, nats ? &own_nats : NULL,
                               information ? &own_information : NULL, &(float){(float)angle}, 1));
    if (nats)
        *nats = own_nats;
    if (information)
        *information = own_information;
    return SOFTBIT_OK;
}
