/**
 * The first steps on a radio's samples: a frequency shifter, a resampler and a sliding correlator.
 *
 * Samples keep their Q format, whichever that is. The arithmetic is in integers alone, and every
 * instruction set gives the same bits.
 */
#ifndef SOFTBIT_SIGNAL_H
#define SOFTBIT_SIGNAL_H

#include <softbit/core.h>

SOFTBIT_BEGIN_DECLS

/* ---- The frequency shifter ---- */

/** It multiplies sample n of a stream by exp(j 2 pi (phase + n step) / 2^32). */
typedef struct softbit_shifter softbit_shifter;

/** The step that moves a signal up by `hz`, or down if that is negative. */
#define SOFTBIT_SHIFTER_STEP(hz, sample_rate)                                                      \
    ((uint32_t)(int64_t)(4294967296.0 * (hz) / (sample_rate) + ((hz) < 0 ? -0.5 : 0.5)))

typedef struct softbit_shifter_config {
    uint32_t size;
    softbit_isa isa;
    uint32_t step; /**< In 2^-32 of a turn for each sample. The phase starts at 0. */
} softbit_shifter_config;

/** At least what `_size` asks for. */
#define SOFTBIT_SHIFTER_BYTES SOFTBIT_OBJECT_(SOFTBIT_STRUCT_(1, 12) + 1152)

SOFTBIT_API softbit_status softbit_shifter_size(size_t *bytes,
                                                const softbit_shifter_config *config);
SOFTBIT_API softbit_status softbit_shifter_init(softbit_shifter **shifter, void *memory,
                                                size_t bytes, const softbit_shifter_config *config);
SOFTBIT_API softbit_status softbit_shifter_create(softbit_shifter **shifter,
                                                  const softbit_shifter_config *config);
SOFTBIT_API void softbit_shifter_destroy(softbit_shifter *shifter);

/** Changes the frequency from the next sample on, with no jump in phase. */
SOFTBIT_API softbit_status softbit_shifter_set_step(softbit_shifter *shifter, uint32_t step);
/** Sets the next sample's phase, in 2^-32 of a turn. */
SOFTBIT_API softbit_status softbit_shifter_set_phase(softbit_shifter *shifter, uint32_t phase);

/**
 * Shifts the next samples. The output does not depend on how the stream is cut into calls.
 *
 * @param shifted [count] Output. It may be `samples` itself; no other overlap.
 *
 * @par Numerics
 * The phase is exact, however long the stream. Each part is within 7 steps at full scale, and
 * saturates, as it can if a sample's magnitude is above 32767.
 */
SOFTBIT_API softbit_status softbit_shift(softbit_shifter *shifter, softbit_ci16 *shifted,
                                         const softbit_ci16 *samples, size_t count);

/* ---- The resampler ---- */

/**
 * A polyphase filter between any two rates. Output n is the filtered signal at the time of input
 * n input_rate / output_rate, so the first output and the first input are simultaneous. The signal
 * is taken to be 0 before the stream's start and after its end.
 *
 * The filter is a sinc under a Kaiser window with beta = 7. Its gain is 1/2 at +-bandwidth / 2.
 * From 2.3 bandwidth / taps inside that edge it is flat, and from as far outside it is 60 dB down.
 */
typedef struct softbit_resampler softbit_resampler;

/** The most that either rate may be, as a multiple of the bandwidth. */
#define SOFTBIT_RESAMPLER_MAX_RATIO 256
#define SOFTBIT_RESAMPLER_DEFAULT_TAPS 32
/** One per cent. */
#define SOFTBIT_RESAMPLER_MAX_DRIFT_PPB 10000000

/** A field that is out of range is SOFTBIT_ERR_RATES or SOFTBIT_ERR_FILTER_TAPS. */
typedef struct softbit_resampler_config {
    uint32_t size;
    softbit_isa isa;
    uint32_t input_rate, output_rate; /**< Required. In any one unit, such as hertz. */
    uint32_t bandwidth; /**< In that unit, and at most the lower rate, which is the default. */
    uint32_t taps;      /**< The filter's length in units of 1 / bandwidth: 8 to 64. */
} softbit_resampler_config;

/* In these three macros, 0 does not stand for a default. */

/** An output comes when so many inputs after its own time have arrived. */
#define SOFTBIT_RESAMPLER_DELAY(input_rate, bandwidth, taps)                                       \
    ((size_t)(((uint64_t)(taps) * (input_rate) + 2 * (uint64_t)(bandwidth)-1) /                    \
              (2 * (uint64_t)(bandwidth))))

/** The most outputs that `count` inputs give, at any drift. */
#define SOFTBIT_RESAMPLER_OUTPUTS(input_rate, output_rate, count)                                  \
    ((size_t)(((uint64_t)(count) + (count) / 64 + 1) * (output_rate) / (input_rate) + 1))

/** At least what `_size` asks for at just this ratio: the filter's phases, and recent inputs. */
#define SOFTBIT_RESAMPLER_BYTES(input_rate, bandwidth, taps)                                       \
    SOFTBIT_RESAMPLER_BYTES_(                                                                      \
        (size_t)((64 * (uint64_t)(bandwidth) + (input_rate)-1) / (input_rate)),                    \
        SOFTBIT_ROUND_UP_(2 * SOFTBIT_RESAMPLER_DELAY(input_rate, bandwidth, taps),                \
                          SOFTBIT_MAX_LANES))
#define SOFTBIT_RESAMPLER_BYTES_(phases, row)                                                      \
    SOFTBIT_OBJECT_(SOFTBIT_STRUCT_(9, 40) + SOFTBIT_BUFFER_(2 * ((phases) + 1) * (row)) +         \
                    2 * SOFTBIT_BUFFER_(2 * (2 * (row) + 512) + SOFTBIT_VECTORS_(1)))

SOFTBIT_API softbit_status softbit_resampler_size(size_t *bytes,
                                                  const softbit_resampler_config *config);
SOFTBIT_API softbit_status softbit_resampler_init(softbit_resampler **resampler, void *memory,
                                                  size_t bytes,
                                                  const softbit_resampler_config *config);
SOFTBIT_API softbit_status softbit_resampler_create(softbit_resampler **resampler,
                                                    const softbit_resampler_config *config);
SOFTBIT_API void softbit_resampler_destroy(softbit_resampler *resampler);

/**
 * Follows a clock's error: the input's true rate is input_rate (1 + ppb / 10^9). The next output
 * keeps its time, and the later ones are spaced anew.
 *
 * @return SOFTBIT_ERR_RANGE beyond +-SOFTBIT_RESAMPLER_MAX_DRIFT_PPB.
 */
SOFTBIT_API softbit_status softbit_resampler_set_drift(softbit_resampler *resampler, int32_t ppb);

/**
 * Takes the next samples, and gives the outputs that they complete. Those do not depend on how the
 * stream is cut into calls.
 *
 * @param resampled [SOFTBIT_RESAMPLER_OUTPUTS(input_rate, output_rate, count)] Output.
 * @param written   Receives their number.
 *
 * @par Numerics
 * The outputs' spacing is rounded up to 2^-40 of an input. Taps are in Q14, with a further bit for
 * each doubling beyond 160 of them, and are interpolated between 64 or more phases to each
 * 1 / bandwidth. The sum is exact; it is rounded to nearest and saturates.
 */
SOFTBIT_API softbit_status softbit_resample(softbit_resampler *resampler, softbit_ci16 *resampled,
                                            size_t *written, const softbit_ci16 *samples,
                                            size_t count);

/**
 * Ends the stream, and gives the outputs that were held back: all whose time is before the end.
 * The next sample starts a new stream, with the same drift.
 *
 * @param resampled Output, with room as for SOFTBIT_RESAMPLER_DELAY() inputs.
 */
SOFTBIT_API softbit_status softbit_resampler_finish(softbit_resampler *resampler,
                                                    softbit_ci16 *resampled, size_t *written);

/* ---- The correlator ---- */

/**
 * It slides a known pattern p along the samples x:
 *
 *     c[n] = sum of x[n + k] conj(p[k]) / sum of (|p[k].re| + |p[k].im|)
 *
 * So the pattern's scale does not matter, and no part of c is larger than the largest part of x.
 */
typedef struct softbit_correlator softbit_correlator;

#define SOFTBIT_CORRELATOR_MAX_LENGTH 4096

/** A pattern that is empty, too long or all zeros is SOFTBIT_ERR_PATTERN. */
typedef struct softbit_correlator_config {
    uint32_t size;
    softbit_isa isa;
    const softbit_ci16 *pattern; /**< [length] Required. It is copied. */
    size_t length;
} softbit_correlator_config;

/** At least what `_size` asks for. */
#define SOFTBIT_CORRELATOR_BYTES(length)                                                           \
    SOFTBIT_OBJECT_(SOFTBIT_STRUCT_(4, 0) + SOFTBIT_BUFFER_(8 * (size_t)(length)) +                \
                    SOFTBIT_BUFFER_(4 * (size_t)(length) + SOFTBIT_VECTORS_(1)))

SOFTBIT_API softbit_status softbit_correlator_size(size_t *bytes,
                                                   const softbit_correlator_config *config);
SOFTBIT_API softbit_status softbit_correlator_init(softbit_correlator **correlator, void *memory,
                                                   size_t bytes,
                                                   const softbit_correlator_config *config);
SOFTBIT_API softbit_status softbit_correlator_create(softbit_correlator **correlator,
                                                     const softbit_correlator_config *config);
SOFTBIT_API void softbit_correlator_destroy(softbit_correlator *correlator);

/**
 * c[0] to c[count - 1]. It keeps no samples, so along a stream the calls overlap by length - 1.
 *
 * @param correlation [count] Output.
 * @param samples     [count + length - 1]
 *
 * @par Numerics
 * The pattern is divided by that sum and rounded to Q15. The sum of products cannot overflow; it is
 * rounded to nearest and saturates at +-32767.
 */
SOFTBIT_API softbit_status softbit_correlate(softbit_correlator *correlator,
                                             softbit_ci16 *correlation, const softbit_ci16 *samples,
                                             size_t count);

/**
 * Adds |c[n]|^2 to power[n], which saturates: for a pattern that repeats at an unknown phase.
 *
 * @param power [count] Input and output.
 */
SOFTBIT_API softbit_status softbit_correlate_add_power(softbit_correlator *correlator,
                                                       uint32_t *power, const softbit_ci16 *samples,
                                                       size_t count);

SOFTBIT_END_DECLS
#endif
