/* The direction finder of either engine, behind one interface. */
#ifndef SOFTBIT_LINKS_STIMULI_DOA_FINDER_H
#define SOFTBIT_LINKS_STIMULI_DOA_FINDER_H

#include <softbit/ref/doa.h>

typedef struct {
    softbit_doa_receiver *fixed; /* this, or the next, is NULL */
    softbit_ref_doa_receiver *reference;
    size_t antennas, count, slots;
    softbit_cf64 *snapshots;
    double *priors;
} doa_finder;

/* For frames of `max_snapshots`, which must be set. Close it, whatever this returns. */
softbit_status doa_finder_open(doa_finder *finder, const softbit_doa_receiver_config *config,
                               bool reference);
void doa_finder_close(doa_finder *finder);

softbit_status doa_find(doa_finder *finder, uint8_t *bits, softbit_doa_result *result,
                        const softbit_cf32 *snapshots, const softbit_llr *priors,
                        const softbit_doa_options *options);

/* At one angle. Either output may be NULL. */
softbit_status doa_finder_probe(doa_finder *finder, double *nats, double *information,
                                double angle);

#endif
