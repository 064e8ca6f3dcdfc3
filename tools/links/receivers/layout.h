/* How a frame lies in a recording, and what its pilots say of the channel.
 *
 * A frame is one or more blocks, each with a channel of its own. An instant has a sample in each of
 * the recording's channels.
 *
 *                |          block 0          |          block 1          |
 *     channel 0  | pilots |     vectors      | pilots |     vectors      |
 *     channel 1  | pilots |     vectors      | pilots |     vectors      |
 */
#ifndef SOFTBIT_LINKS_RECEIVERS_LAYOUT_H
#define SOFTBIT_LINKS_RECEIVERS_LAYOUT_H

#include <softbit/ref/coloured_noise.h>

#include "links/source.h"

typedef struct {
    uint32_t pilots;
    const char *pilot_path;

    /* Set by the link. A block's gains are [channels][streams]. */
    size_t channels, streams, blocks, vectors;
    bool parallel; /* each channel carries a symbol of its own, and all the same pilot */
    bool coloured; /* the noise, in the one channel */

    /* Set by layout_complete(). */
    const softbit_cf32 *pilot_symbols; /* [pilots][streams] */
    softbit_cf64 *solver;              /* [streams][pilots] their pseudo-inverse */
    double noise_gain;                 /* the estimate's error in a channel, over the noise */
} frame_layout;

/* --pilots, --pilot-symbols and --columns. */
extern const option pilot_options[];

void layout_complete(frame_layout *layout, link_source *from);

static inline size_t layout_instants(const frame_layout *layout) {
    return layout->blocks * (layout->pilots + layout->vectors);
}
static inline size_t layout_data_samples(const frame_layout *layout) {
    return layout->blocks * layout->vectors * layout->channels;
}
static inline size_t layout_gains(const frame_layout *layout) {
    return layout->blocks * layout->channels * layout->streams;
}
static inline bool layout_measures_noise(const frame_layout *layout) {
    return layout->pilots > layout->streams && !layout->coloured;
}

/* For a transmitter: `symbols` holds the vectors, and has room for the pilots among them. */
void layout_insert_pilots(const frame_layout *layout, softbit_cf32 *symbols);
/* For a receiver: copies the rest. */
void layout_drop_pilots(const frame_layout *layout, softbit_cf32 *samples,
                        const softbit_cf32 *recorded);

/* Least squares. It returns the noise variance that is left over: NaN unless the pilots measure it.
 */
double layout_estimate(const frame_layout *layout, softbit_cf32 *gains,
                       const softbit_cf32 *recorded);

/* The best predictor of these samples, signal and noise together. Its variance is its error's. */
softbit_noise_model predictor_of(const softbit_cf32 *samples, size_t count);

#endif
