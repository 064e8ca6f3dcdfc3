/* Finds the frames in a stream of soft symbols by the marker before each, at any amplitude, in
 * either polarity or any phase of QPSK, and across slips and gaps. */
#ifndef SOFTBIT_CLI_FRAME_FINDER_H
#define SOFTBIT_CLI_FRAME_FINDER_H

#include "io/llr_file.h"

enum { LONGEST_MARKER = 192 };

typedef struct {
    uint8_t bytes[LONGEST_MARKER / 8];
    size_t length; /* in bits */
} sync_marker;

/* What was done to the values on their way. The eight cases are the turns and mirrors of QPSK. */
typedef struct {
    bool swapped;    /* each I with its Q */
    bool negated[2]; /* the marker's even and odd values, and so the frame's */
} symbol_phase;

static inline bool is_turned(symbol_phase phase) {
    return phase.swapped || phase.negated[0] != phase.negated[1];
}

static inline bool is_inverted(symbol_phase phase) { return !is_turned(phase) && phase.negated[0]; }

typedef struct {
    uint64_t position; /* of the marker's first symbol in the stream */
    double score;      /* the marker's correlation, in standard deviations of chance */
    symbol_phase phase;
    bool tentative; /* chance might have made it: keep the frame only if it decodes */
} found_frame;

typedef struct frame_finder frame_finder;

/* It gives `length` values after each marker: of softbit_llr, or with `in_nats` of double. With
 * `qpsk`, the stream is of I and Q pairs. */
frame_finder *frame_finder_open(llr_reader *from, const sync_marker *marker, size_t length,
                                bool in_nats, bool qpsk);
void frame_finder_close(frame_finder *finder);

/* The next whole frame, with its phase put right, as llr_read_blocks() gives a block; false at the
 * end of the stream. */
bool find_frame(frame_finder *finder, void *codeword, int *exponent, found_frame *frame);

/* The markers that were passed over, and that `qpsk` would have found. */
uint64_t turned_markers(const frame_finder *finder);

#endif
