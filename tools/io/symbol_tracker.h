/* Following the level and the noise of a stream of symbols, as stretches over which both hold. */
#ifndef SOFTBIT_IO_SYMBOL_TRACKER_H
#define SOFTBIT_IO_SYMBOL_TRACKER_H

#include <softbit/qam.h>

#include "base/invocation.h"

enum { TRACKER_WINDOW = 1 << 14 }; /* symbols */

typedef struct {
    softbit_constellation constellation;
    double scale, noise_variance; /* NaN for one that is to be estimated */
    bool may_be_normalised;       /* then the scale is 1 unless the symbols show otherwise */
} tracker_settings;

typedef struct {
    size_t count;          /* of its symbols */
    double scale;          /* brings them to that of the constellation */
    double noise_variance; /* after that */
    bool is_new;           /* false if it continues the one before, or is silent */
} stretch;

typedef struct symbol_tracker symbol_tracker;

/* Release it with free(). */
symbol_tracker *tracker_create(const invocation *call, const char *name, tracker_settings settings);

/* The stretch that starts these symbols, which are all that is left of the stream, or at least
 * TRACKER_WINDOW. Symbols that are exactly 0 count as not sent. */
stretch tracker_next(symbol_tracker *self, const softbit_cf32 *symbols, size_t count);

/* On the engine that the options chose. */
double estimate_noise(const invocation *call, const char *name, const softbit_cf32 *symbols,
                      size_t count, const softbit_constellation *constellation);

double mean_energy(const softbit_constellation *constellation);

#endif
