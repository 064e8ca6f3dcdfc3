/* The vector kernels of the rotated-constellation link.
 *
 * The decoder and the exact demapper keep one frame in each lane. A row is a vector: one value of
 * every frame. So an interleaver is only a table of rows, and costs nothing. Step i of stream b is
 * row i * blocks + b. LLRs in rows are in sixteenths of a nat. */
#ifndef SOFTBIT_ROTATED_KERNELS_H
#define SOFTBIT_ROTATED_KERNELS_H

#include "core/object.h"
#include "simd/dispatch.h"
#include "spec/rotated/code.h"

/* The limit on the equaliser's LLRs and the outer code's extrinsics. An accumulator's output is the
 * sum of two of them at most. */
enum { ROTATED_LIMIT = 512, ROTATED_PER_NAT = 16 };

#define ROW(array, index) ((array) + (size_t)(index)*V16_LANES)

/* The frames that are decoded together. Spare lanes repeat the last. */
typedef struct {
    const void *received, *gains; /* softbit_cf32 if `floats`, else softbit_ci16 */
    bool floats;
    size_t frames;
    float noise_variance;
    softbit_rotated_options options;
} rotated_group;

static inline size_t sample_size(const rotated_group *group) {
    return group->floats ? sizeof(softbit_cf32) : sizeof(softbit_ci16);
}

static inline softbit_cf32 gain_of(const rotated_group *group, size_t index) {
    if (group->floats)
        return ((const softbit_cf32 *)group->gains)[index];
    const softbit_ci16 gain_q12 = ((const softbit_ci16 *)group->gains)[index];
    return (softbit_cf32){(float)gain_q12.re / SOFTBIT_SYMBOL_ONE,
                          (float)gain_q12.im / SOFTBIT_SYMBOL_ONE};
}

typedef struct {
    const rotated_shape *shape;
    uint32_t *row_of_code_bit; /* [length] */
    uint32_t *row_of_sent_bit; /* [length] */
    /* The interleavers of a lone frame, as gathers: to the outer code's cells, and from them. */
    uint32_t *to_code, *from_code;

    /* Rows */
    union {
        int16_t *channel;      /* [length] from the equaliser */
        uint32_t *interleaver; /* in `_init` only: [2][stream_length] a stream's, and its inverse */
    };
    int16_t *messages; /* [length] from the outer code to the accumulators, and back in place */
    /* Each sent bit's LLR, given its own sample and all that lies before it, or behind it. */
    int16_t *before;    /* [blocks + length] after the known starts. It also holds the feedback */
    int16_t *behind;    /* [length] */
    int16_t *alpha;     /* [steps][states] */
    int16_t *posterior; /* [k] */
} rotated_decoder;

typedef struct {
    size_t lanes;
    /* Between [frames][length] LLRs of the sent bits and `channel`, or the feedback. */
    void (*take_channel)(const rotated_decoder *decoder, const softbit_llr *llr, size_t frames);
    void (*give_feedback)(const rotated_decoder *decoder, softbit_llr *llr, size_t frames);
    /* All iterations of a pass, from `channel` to the feedback or, if `last`, to `posterior`. */
    void (*decode)(const rotated_decoder *decoder, const softbit_rotated_options *options,
                   bool afresh, bool last);
    /* The same for two groups at once, with 8-bit metrics. */
    void (*decode_bytes)(const rotated_decoder *low, const rotated_decoder *high,
                         const softbit_rotated_options *options, bool afresh, bool last);
    void (*decide)(const rotated_decoder *decoder, uint8_t *bits, softbit_llr *soft, size_t frames);
} rotated_decoder_kernels;
SIMD_DECLARE(rotated_decoder_kernels);

/* A lone frame, with a window of it in each lane: see windows.simd.c. These are a window's rows. */
static inline size_t stream_rows(const rotated_shape *shape, size_t lanes) {
    return divide_up(shape->stream_length, lanes) * shape->blocks;
}
static inline size_t code_rows(const rotated_shape *shape, size_t lanes) {
    return 2 * divide_up(shape->steps, lanes);
}

typedef struct {
    /* Fills `to_code` and `from_code`. */
    void (*plan)(const rotated_decoder *decoder);
    /* As that of a group. Every lane of what it takes and gives has the same frame. */
    void (*decode)(const rotated_decoder *decoder, const softbit_rotated_options *options,
                   bool afresh, bool last);
} rotated_window_kernels;
SIMD_DECLARE(rotated_window_kernels);

/* A label has the bits of a vector, those of stream 0 on top. */
static inline size_t label_count(const rotated_shape *shape) {
    return (size_t)1 << shape->blocks * shape->symbol_bits;
}

typedef struct {
    const softbit_cf32 *rotation;
    softbit_cf32 *points; /* by a symbol's label */
    float *energies;      /* [labels][blocks] of each entry of V x */

    /* Rows of floats, twice as long as those of int16 */
    float *matched;     /* [symbols][2] y, and then -2 H^H y / N0 */
    float *stream_snrs; /* [blocks] |H|^2 / N0 of each column */
    /* Half rows */
    float *received_energy; /* [2][labels] |H x|^2 / N0 */
    float *costs;           /* [labels] */
} rotated_demapper;

typedef struct {
    void (*begin)(const rotated_demapper *demapper, const rotated_shape *shape,
                  const rotated_group *group);
    /* From the decoder's feedback, unless `first`, to its `channel`. */
    void (*demap)(const rotated_demapper *demapper, const rotated_decoder *decoder,
                  const rotated_group *group, bool first);
} rotated_demapper_kernels;
SIMD_DECLARE(rotated_demapper_kernels);

/* What rotate, sum_streams and scale_rows may read or write past the end of any floats. */
enum { ROTATED_SLACK = 32 };

typedef struct {
    /* Each vector of `samples` is the sum, over the streams j, of the column [j][label]. */
    void (*rotate)(float *samples, const uint8_t *labels, const float *columns,
                   const rotated_shape *shape);
    void (*to_q12)(int16_t *to, const float *from, size_t count);
    /* False if any is NaN, or beyond +-2^30. */
    bool (*are_usable)(const float *values, size_t count);
    /* Makes each part of a sample the real part of a sample of its own. */
    void (*split)(void *to, const void *from, size_t parts, bool floats);
    /* From [frames][vectors][blocks] values to [frames][blocks] sums, each times `scale`. */
    void (*sum_streams)(float *sums, const float *values, const rotated_shape *shape, size_t frames,
                        float scale);
    /* [frames][blocks][width] Row b of each table, times that part of the frame's gain b. */
    void (*scale_rows)(float *to, const rotated_group *group, const float *by_real,
                       const float *by_imaginary, size_t blocks, size_t width);
} rotated_sample_kernels;
SIMD_DECLARE(rotated_sample_kernels);

object_builder softbit_rotated_transmitter_build, softbit_rotated_receiver_build;

#endif
