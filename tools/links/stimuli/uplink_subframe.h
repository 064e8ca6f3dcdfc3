/* A subframe of LTE's uplink shared channel at 30.72e6 samples a second, through a fading channel
 * to several antennas, and its receiver: from the kernels, or from their references. */
#ifndef SOFTBIT_LINKS_STIMULI_UPLINK_SUBFRAME_H
#define SOFTBIT_LINKS_STIMULI_UPLINK_SUBFRAME_H

#include <softbit/ref.h>

#include "base/pool.h"
#include "links/stimuli/random.h"

enum { UPLINK_SAMPLES = 30720, UPLINK_SYMBOLS = 14, UPLINK_DATA_SYMBOLS = 12 };

typedef struct {
    uint32_t resource_blocks, antennas, tbs;
    softbit_modulation modulation;
    double imbalance_db; /* how much louder the last antenna's noise is */
} uplink_setting;

typedef struct {
    uplink_setting setting;
    const softbit_backend *backend;
    size_t subcarriers;
    softbit_lte_transmission transmission;
    softbit_ofdm_config ofdm_config;
    softbit_estimator_config estimator_config;

    softbit_lte_encoder *encoder;
    softbit_ofdm *modulator, *demodulator;
    softbit_estimator *estimator;
    softbit_fft *fft;
    softbit_lte_decoder *decoder;

    uint8_t *payload, *decided;
    softbit_lte_result result;
    softbit_cf32 *received; /* [antennas][UPLINK_SAMPLES] */
    softbit_ci16 *samples;  /* the same, rounded */
    softbit_ci16 *pilots, *grid, *channels;
    softbit_ci16 *symbols; /* [UPLINK_DATA_SYMBOLS][subcarriers] as the decoder gets them */
    uint32_t *variances_q24;
    softbit_cf64 *wide; /* the reference's arrays, one after another */
    double *wide_reals;
} uplink_subframe;

/* Everything lives in `buffers`. */
softbit_status uplink_make(uplink_subframe *link, pool *buffers, uplink_setting setting,
                           softbit_isa isa);

/* A random payload through the paths of EVA (TS 36.104 B.2), each at the nearest sample. Each
 * antenna has Rayleigh gains of its own, which last for the subframe and are scaled to an energy of
 * 1. The SNR is that of a subcarrier at one antenna. */
softbit_status uplink_send(uplink_subframe *link, sim_random *random, double snr_db);

/* From `samples`, or for the reference from `received`, to `decided` and `result`. */
softbit_status uplink_receive(uplink_subframe *link, const softbit_turbo_options *options);
softbit_status uplink_receive_ideally(uplink_subframe *link, const softbit_turbo_options *options);

#endif
