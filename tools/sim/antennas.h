/* The channel y = H x + n between two sets of antennas. */
#ifndef SOFTBIT_SIM_ANTENNAS_H
#define SOFTBIT_SIM_ANTENNAS_H

#include <softbit/mmse.h>
#include <softbit/qam.h>
#include <softbit/ref/core.h>

#include "sim/channel.h"

typedef struct {
    uint32_t antennas, streams; /* 0 streams: as many as antennas */
    softbit_modulation modulation;
    double estimation_error;
    bool floats; /* the kernels get softbit_cf32, not Q12 */
    channel_settings channel;
} antenna_settings;

/* --antennas, --streams, --modulation, --estimation-error and --float. */
extern const option antenna_options[];

/* For the `channel`, which then needs channel_prepare(). */
/* clang-format off */
#define ANTENNA_CHANNEL_GROUPS(antennas)                                                           \
    {fading_options, &(antennas).channel}, {correlation_options, &(antennas).channel},             \
    {noise_options, &(antennas).channel}
/* clang-format on */

/* Fills in `streams`, and returns the bits in a vector. */
size_t antenna_settings_complete(antenna_settings *settings);

typedef struct {
    size_t count;
    softbit_cf32 *floats;
    softbit_ci16 *q12;     /* after antenna_channel_round() */
    softbit_cf64 *doubles; /* after antenna_channel_widen() */
} antenna_samples;

/* What the receiver gets is scaled so that y has unit power, as a gain control would have it. */
typedef struct {
    const sim_link *link;
    antenna_settings settings;
    size_t blocks, block_vectors;
    softbit_cf32 *symbols;    /* [vectors][streams] for the caller to fill */
    antenna_samples received; /* [vectors][antennas] */
    antenna_samples channels; /* [blocks][antennas][streams] as estimated */
    double noise_variance;    /* with what the estimate's error adds */
    channel_noise noise;
} antenna_channel;

/* It lives in the worker's buffers. */
antenna_channel antenna_channel_in(sim_worker *worker, antenna_settings settings, size_t blocks,
                                   size_t block_vectors);

/* Sends `symbols`, each with this many information bits. Eb is the energy at all antennas. */
void antenna_channel_send(antenna_channel *self, sim_random *random, double ebn0_db,
                          double bits_per_symbol);
void antenna_channel_round(const antenna_channel *self);
void antenna_channel_widen(const antenna_channel *self);

/* Linear MMSE and the demapper, where each vector has a channel of its own. `estimates` and
 * `variances` are room for each symbol's. */
softbit_status antenna_channel_detect(const antenna_channel *self, softbit_mmse *mmse,
                                      softbit_llr *llr, void *estimates, float *variances,
                                      const softbit_constellation *constellation,
                                      softbit_algorithm algorithm);

#endif
