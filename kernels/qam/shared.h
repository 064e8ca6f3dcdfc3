/* What other families may use of modulation: a square's levels, and a demapper that needs little
 * stack. */
#ifndef SOFTBIT_QAM_SHARED_H
#define SOFTBIT_QAM_SHARED_H

#include <softbit/qam.h>

enum {
    GROUP = 32,  /* symbols: a kernel's `count` is a multiple of it, unless it says otherwise */
    CHUNK = 128, /* symbols prepared at a time */
    MOST_AXIS_BITS = SOFTBIT_MAX_BITS_PER_SYMBOL / 2,
    MOST_LEVELS = 1 << MOST_AXIS_BITS,
    MOST_LINE_BITS = 4, /* on an axis, for lines.h */
    BUFFERED_LLRS = 768,
};

/* The distance between neighbouring levels of a square: sqrt(6 / (points - 1)). */
static inline float level_spacing(int axis_bits) {
    static const float spacings[MOST_AXIS_BITS] = {1.41421356F, 0.632455532F, 0.308606700F,
                                                   0.153392998F, 0.0765839575F};
    return spacings[axis_bits - 1];
}

/* The levels of an axis, by label, in spacings. */
static inline void list_levels(float *levels, int axis_bits) {
    levels[0] = 0;
    for (int count = 1; count < 1 << axis_bits; count *= 2)
        for (int label = 0; label < count; label++) {
            levels[label] = (float)count / 2 - levels[label];
            levels[count + label] = -levels[label];
        }
}

/* Runs the statement with `name` as a constant equal to `value`, so that its loops unroll. */
#define WITH_AXIS_BITS(name, value, statement)                                                     \
    switch (value) {                                                                               \
        AXIS_BITS_CASE(name, 1, statement)                                                         \
        AXIS_BITS_CASE(name, 2, statement)                                                         \
        AXIS_BITS_CASE(name, 3, statement)                                                         \
        AXIS_BITS_CASE(name, 4, statement)                                                         \
        AXIS_BITS_CASE(name, 5, statement)                                                         \
    default:                                                                                       \
        break;                                                                                     \
    }
#define AXIS_BITS_CASE(name, constant, statement)                                                  \
    case constant: {                                                                               \
        const int(name) = constant;                                                                \
        statement;                                                                                 \
    } break;

/* Samples in either format: one pointer is NULL, or both are. */
typedef struct {
    const softbit_ci16 *ci16;
    const softbit_cf32 *cf32;
} samples;

/* A call's buffers. The public functions have them on the stack; an object may lend its own. */
typedef struct {
    _Alignas(64) float values[2 * CHUNK], weights[2 * CHUNK];
    union {
        float gains[2 * CHUNK];
        softbit_llr from_floats[BUFFERED_LLRS];
    };
    union {
        softbit_llr from_lines[BUFFERED_LLRS];
        float nats[GROUP * SOFTBIT_MAX_BITS_PER_SYMBOL];
    };
    softbit_llr mended[GROUP * 2 * MOST_LINE_BITS];
    union {
        softbit_cf32 cf32[GROUP];
        softbit_ci16 ci16[GROUP];
    } padded;
} demap_scratch;

/* LLRs in one of three formats. The other pointers are NULL. */
typedef struct {
    softbit_llr *llr;
    int8_t *narrow;
    float *nats;
} demap_output;

enum { MOST_SEGMENTS = 8 };

/* The straight lines of lines.h, for one constellation and noise variance. */
typedef struct {
    int16_t ramp_spacing, ramp_slope_q15; /* or 0. With them, there are no segments */
    int axis_bits;
    int fraction_bits; /* of |y| */
    int16_t magnifier; /* a power of two, which brings every slope below 1 */
    int16_t largest;   /* |y| for which the lines hold. No LLR saturates up to there */
    int16_t first_segment_end;
    int16_t segments_q15[2]; /* their product is 1 / a segment's length; one would be too coarse */
    int16_t knots[MOST_LINE_BITS][MOST_SEGMENTS]; /* like |y| * magnifier, they wrap */
    int16_t slopes_q15[MOST_LINE_BITS][MOST_SEGMENTS];
    int16_t bases[MOST_SEGMENTS];
} line_plan;

/* Lets calls that differ only in their symbols plan once. Clear `is_known` before the first. */
typedef struct {
    bool is_known, has_lines;
    line_plan lines;
} demap_plan;

/* The public demappers in one. `kept` may be NULL. */
softbit_status softbit_demap_with(demap_scratch *scratch, demap_plan *kept,
                                  const softbit_backend *backend, demap_output to, samples symbols,
                                  size_t count, const softbit_constellation *constellation,
                                  float noise_variance, const softbit_demap_options *options);

#endif
