/* The numbers of the fixed-point decoders, which docs/polar.md explains. */
#ifndef SOFTBIT_SPEC_POLAR_ARITHMETIC_H
#define SOFTBIT_SPEC_POLAR_ARITHMETIC_H

#include "spec/polar/layout.h"

/* Of an LLR at the working scale. A bit is sent at most 32 times, so its sum fits 16 bits. */
enum { POLAR_LLR_LIMIT = 960 };

/* A fork sorts 16-bit keys: 12 bits of metric, above the best path's, and 4 that name the
 * candidate. */
enum { POLAR_METRIC_LIMIT = 4095, POLAR_NAME_BITS = 4 };

/* The list decoder takes eight positions at a time. */
enum { POLAR_OCTET = 8 };

/* The lanes that a list takes. Beyond 8, the candidate's name takes low bits from the metric. */
static inline size_t polar_span(size_t list) { return list <= 8 ? 8 : list <= 16 ? 16 : 32; }

/* Summing r repeats makes the noise sqrt(r) times as large. This shift undoes that. */
static inline int polar_repeat_shift(const polar_layout *layout) {
    return (layout->sent_bits >= 3 * layout->length) + (layout->sent_bits >= 12 * layout->length);
}

#endif
