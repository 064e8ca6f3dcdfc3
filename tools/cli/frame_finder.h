/* Finds the frames in a stream of soft symbols by the marker before each, at any amplitude, in
 * either polarity, and across slips and gaps. */
#ifndef SOFTBIT_CLI_FRAME_FINDER_H
#define SOFTBIT_CLI_FRAME_FINDER_H

#include "io/llr_file.h"

enum { LONGEST_MARKER = 192 };

typedef struct {
    uint8_t bytes[LONGEST_MARKER / 8];
    size_t length; /* in bits */
} sync_marker;

typedef struct {
    uint64_t position; /* of the marker's first symbol in the stream */
    double score;      /* the marker's correlation, in standard deviations of chance */
    bool inverted;
    bool tentative; /* chance might have made it: keep the frame only if it decodes */
} found_frame;

typedef struct frame_finder frame_finder;

/* It gives `length` values after each marker: of softbit_llr, or with `in_nats` of double. */
frame_finder *frame_finder_open(llr_reader *from, const sync_marker *marker, size_t length,
                                bool in_nats);
void frame_finder_close(frame_finder *finder);

/* The next whole frame, with its polarity put right; false at the end of the stream. */
bool find_frame(frame_finder *finder, void *codeword, found_frame *frame);

#endif
