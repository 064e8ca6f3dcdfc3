/* A turbo codeword that reaches an antenna array from one direction. */
#ifndef SOFTBIT_LINKS_RECEIVERS_DOA_H
#define SOFTBIT_LINKS_RECEIVERS_DOA_H

#include "links/doa_setup.h"
#include "links/receivers/link.h"
#include "links/stimuli/doa_finder.h"

typedef struct {
    radio_link base;
    softbit_doa_receiver_config config;
    softbit_doa_options options;
    array_settings array; /* for array_options */
    const char *rate;
    interleaver_names interleavers;
    uint32_t interleaver_seed;
    bool centred; /* the phase refers to the array's centre, as it does with pilots */

    softbit_turbo_code code;
} doa_link;

doa_link doa_defaults(void);

/* A receiver's `state`. */
typedef struct {
    doa_finder finder;
    softbit_cf32 *snapshots;
    const softbit_llr *known_bits; /* the caller's, for the data-aided estimator */
    softbit_doa_result result;
} doa_state;

#endif
