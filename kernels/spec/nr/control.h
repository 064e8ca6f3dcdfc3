/* The sizes and tables of NR's control channels: 3GPP TS 38.212 5.3.3, 6.3.1, 7.1 and 7.3. */
#ifndef SOFTBIT_SPEC_NR_CONTROL_H
#define SOFTBIT_SPEC_NR_CONTROL_H

#include <softbit/nr_control.h>

#include "spec/polar/layout.h"

enum { BCH_BITS = 32, BCH_SENT_BITS = 864 };
enum { DCI_LEAST_BITS = 12, DCI_PREFIX_ONES = 24, DCI_BITS_IN_CCE = 108 };
enum { SMALL_MOST_BITS = 11, SMALL_LENGTH = 32 };

/* Table 7.1.1-1: G, the payload's interleaver. */
extern const uint8_t softbit_nr_bch_pattern[BCH_BITS];
/* Table 5.3.3.3-1: M. Each row has 11 bits, with column 0 on top. */
extern const uint16_t softbit_nr_small_basis[SMALL_LENGTH];

/* A block that has been checked. */
typedef struct {
    softbit_nr_control block;
    size_t segments;        /* 0 for a small-block code */
    size_t filler;          /* 1 if a zero goes before the payload, to make the segments equal */
    polar_shape shape;      /* of each segment */
    size_t scrambling_from; /* the sequence's first bit that is used */
} control_format;

softbit_status softbit_nr_control_read(control_format *format, const softbit_nr_control *given);

/* The j of G(j) for bit i of a BCH payload: the frame number comes first, then the half-frame bit,
 * the three bits after it, and the rest of the message. */
static inline size_t bch_place(size_t i) {
    const size_t j = i == 0 ? 14 : i < 7 ? i - 1 : i < 24 ? i + 8 : i - 18;
    return softbit_nr_bch_pattern[j];
}

/* Payload bits that a receiver needs before it can descramble the others. */
enum { BCH_THIRD_FRAME_BIT = 25, BCH_SECOND_FRAME_BIT = 26, BCH_HALF_FRAME_BIT = 28 };

static inline bool bch_is_scrambled(size_t i, size_t ssb_max) {
    return i != BCH_THIRD_FRAME_BIT && i != BCH_SECOND_FRAME_BIT && i != BCH_HALF_FRAME_BIT &&
           (ssb_max != 64 || i < BCH_HALF_FRAME_BIT);
}

#endif
