/* The recent inputs lie in one array of I and one of Q. An output is the dot product of a window
 * of each with the filter at the output's time:
 *
 *     inputs   | . . . | w w w w w w w w | . . .       the window starts at time >> TIME_BITS
 *     phase 0          | h h h h h h h h | 0 0         the fraction of `time` falls between two
 *     phase 1          | h h h h h h h h | 0 0         phases, whose taps are interpolated
 *     ...
 *     phase P          | h h h h h h h h | 0 0         phase 0, one input later
 */
#ifndef SOFTBIT_SIGNAL_RESAMPLER_H
#define SOFTBIT_SIGNAL_RESAMPLER_H

#include <softbit/signal.h>

#include "core/object.h"
#include "simd/dispatch.h"

enum { TIME_BITS = 40, TAP_BITS = 14 };

typedef struct {
    int16_t *re, *im;
    int16_t *taps; /* [phases + 1][row] */
    size_t row;    /* the window's length, rounded up to whole vectors */
    uint32_t phases;
    int fine_bits;       /* a long filter's taps are small, so they get more than TAP_BITS */
    size_t run;          /* of those taps, whose products fit the lanes of one vector */
    uint64_t time, step; /* the next output's, and between outputs */
} polyphase;

typedef struct {
    size_t lanes;
    void (*split)(int16_t *re, int16_t *im, const softbit_ci16 *samples, size_t count);
    void (*filter)(softbit_ci16 *resampled, const polyphase *bank, size_t count);
} resampler_kernels;

SIMD_DECLARE(resampler_kernels);

object_builder softbit_resampler_build;

#endif
