/* A stream is decoded a segment at a time, each with a gain and a test of lock of its own. The
 * traceback reaches `depth` steps into the last segment, whose last bits were held back:
 *
 *     the engine's path    | depth |          segment          |
 *     bits that go out     |<-------- as many -------->| depth |   held back */
#ifndef SOFTBIT_TRELLIS_VITERBI_SEGMENT_H
#define SOFTBIT_TRELLIS_VITERBI_SEGMENT_H

#include "trellis/viterbi/engine.h"
#include "trellis/viterbi/stream_kernels.h"

/* How to read the next values. A slot is one code bit of the puncturing's cycle: n to a step. */
typedef struct {
    size_t slot; /* the next value goes to the first from here that is sent */
    qpsk_phase phase;
} alignment;

typedef struct {
    viterbi_engine engine;
    size_t steps, depth;              /* multiples of 8 rounds */
    size_t period, slots, sent_slots; /* in the puncturing's cycle */
    uint8_t *gaps;               /* [slots] from each to the first at or after it that is sent */
    bool transparent;            /* whether inverting a codeword gives another */
    softbit_llr *unturned, *llr; /* a segment's values as they were sent; with 0 for the others */
    uint8_t *kept_metrics;       /* [row] from the segment's start */

    alignment reading;
    int exponent;        /* of the metrics: a cost is the stream's value times 2^exponent */
    int32_t best_margin; /* since the last search */
    softbit_viterbi_stream_state state;
} segment_decoder;

/* The most values that a segment can take. */
static inline size_t values_per_segment(const segment_decoder *decoder) {
    return divide_up(decoder->steps, decoder->period) * decoder->sent_slots;
}

static inline size_t bits_in_values(const segment_decoder *decoder, size_t count) {
    return count * decoder->period / decoder->sent_slots;
}

/* The engine has its code and backend. */
void softbit_segments_lay_out(segment_decoder *decoder, arena *memory, const puncturing *pattern);
void softbit_segments_restart(segment_decoder *decoder);

/* The stream's values times 2^exponent. One more lies on each side, and then room for a vector. */
typedef struct {
    const softbit_llr *llr;
    size_t count;
    int exponent;
} segment_values;

/* Decodes a segment, or what the values fill of one, and returns how many it took. It writes the
 * bits that are now settled, or all of them if the values are the `last`. */
size_t softbit_segments_decode(segment_decoder *decoder, uint8_t *bits, size_t *bit_count,
                               segment_values values, bool last);

#endif
