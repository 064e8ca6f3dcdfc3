/* The fading and the noise of a simulated channel. */
#ifndef SOFTBIT_SIM_CHANNEL_H
#define SOFTBIT_SIM_CHANNEL_H

#include "links/noise_colour.h"
#include "sim/scenario.h"

typedef enum { FADING_NONE, FADING_RAYLEIGH, FADING_RICIAN } fading;

/* {0} is white noise; and where a channel always fades, independent Rayleigh gains. */
typedef struct {
    fading fading;
    double k_factor;
    uint32_t blocks; /* of a frame; 0 gives each symbol or vector a new gain */
    double receive_correlation, transmit_correlation;
    noise_settings noise;

    const noise_colour *colour; /* set by channel_prepare(); NULL for white noise */
} channel_settings;

/* Each fills a channel_settings. A scenario takes those that its receiver can use. */
extern const option optional_fading_options[]; /* --fading, which may be none, and --k-factor */
extern const option fading_options[];          /* the same, for a channel that always fades */
extern const option fading_block_options[];
extern const option correlation_options[];
extern const option noise_options[];

/* Checks the settings and reads their files, or fails. `uses` counts a frame's symbols or vectors.
 */
void channel_prepare(channel_settings *settings, sim_link *link, const invocation *call,
                     size_t uses);

/* Draws [count][antennas][streams] gains of this mean power. */
void channel_draw_gains(const channel_settings *settings, sim_random *random, softbit_cf32 *gains,
                        size_t count, size_t antennas, size_t streams, double power);
/* The same for each of a frame's uses, where those of one fading block are equal. */
void channel_draw_frame(const channel_settings *settings, sim_random *random, softbit_cf32 *gains,
                        size_t uses, size_t antennas, size_t streams, double power);

/* For samples as [instants][channels]. Each channel has noise of its own. */
typedef struct {
    const noise_colour *colour;
    size_t instants, channels;
    softbit_cf32 *white, *filtered;
} channel_noise;

/* It lives in the worker's buffers. */
channel_noise channel_noise_in(sim_worker *worker, const channel_settings *settings,
                               size_t instants, size_t channels);
void channel_add_noise(const channel_noise *noise, sim_random *random, softbit_cf32 *samples,
                       double variance);

#endif
