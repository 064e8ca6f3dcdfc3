/* The receiver's passes over a frame's samples and LLRs. */
#ifndef SOFTBIT_COLOURED_NOISE_STREAMS_H
#define SOFTBIT_COLOURED_NOISE_STREAMS_H

#include "core/object.h"
#include "simd/dispatch.h"
#include "spec/coloured_noise/frame.h"

/* Arrays have room for a multiple of this many values, and a sum runs in this many floats, whatever
 * the instruction set. */
enum { STREAM_UNIT = 32, SUM_LANES = 16 };

/* A run's samples, with SUM_LANES zeros before them and zeros after them. */
typedef struct {
    float *re, *im;
} planes;

/* Past the last sample there is room for a vector that starts at it, and for the filter's reach. */
static inline size_t padded(size_t k) { return round_up(k, STREAM_UNIT) + STREAM_UNIT; }

/* Zeros come before the first sample too. */
static inline planes take_planes(arena *from, size_t k) {
    float *re = arena_take_padded(from, padded(k), sizeof *re, SUM_LANES * sizeof *re);
    float *im = arena_take_padded(from, padded(k), sizeof *im, SUM_LANES * sizeof *im);
    return re ? (planes){re + SUM_LANES, im + SUM_LANES} : (planes){0};
}

static inline softbit_cf32 sample_at(planes of, size_t t) {
    return (softbit_cf32){of.re[t], of.im[t]};
}

typedef struct {
    void (*load_ci16)(planes to, const softbit_ci16 *samples, size_t count);
    /* False if it met a NaN. */
    bool (*load_cf32)(planes to, const softbit_cf32 *samples, size_t count);
    /* The sum of x(t) conj(x(t - lag)). At lag 0, its `im` is the share of the imaginary parts. */
    softbit_cf32 (*correlate)(planes of, size_t count, size_t lag);
    /* to(t) is the sum of taps[l] from(t + l * direction), for l up to `order`. */
    void (*filter)(planes to, planes from, size_t count, const softbit_cf32 *taps, size_t order,
                   ptrdiff_t direction);
    /* Takes `values`, which have room as planes do, off `from`. */
    void (*subtract)(planes from, const softbit_cf32 *values, size_t count);
    /* Adds to to(t) the sum of taps[l] from(t + reach - l), for l up to twice the reach. */
    void (*add_filtered)(softbit_cf32 *to, planes from, size_t count, const softbit_cf32 *taps,
                         size_t reach);
    /* llr[t] is Re(conj(axis) from(t)), rounded and limited to +-most. */
    void (*project)(softbit_llr *llr, planes from, softbit_cf32 axis, size_t count, int16_t most);

    /* posterior - prior, times the scale and limited to +-most. */
    void (*extrinsics)(softbit_llr *scaled, const softbit_llr *posterior, const softbit_llr *prior,
                       size_t count, uint32_t scale_q15, int16_t most);
    /* to[t] = from[sources[t]], and sum[t] is that plus addend[t]. `sources` has room as they do.
     */
    void (*gather)(softbit_llr *to, softbit_llr *sum, const softbit_llr *from,
                   const softbit_llr *addend, const uint32_t *sources, size_t count);
    /* Ties go away from 0, so that no sign is lost. */
    void (*halve)(softbit_llr *llr, size_t count);
    /* Returns the smallest magnitude. It overwrites the values past `count`. */
    softbit_llr (*decide)(uint8_t *bits, softbit_llr *posterior, size_t count);
} coloured_streams;

SIMD_DECLARE(coloured_streams);

object_builder softbit_coloured_noise_receiver_build, softbit_whitener_build;

#endif
