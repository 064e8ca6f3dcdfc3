/* What the stages of the search for LTE cells share. docs/cell-search.md describes the stages.
 * Times are in samples at 1.92e6 a second, by the recording's clock. */
#ifndef SOFTBIT_CLI_CELLS_CELL_H
#define SOFTBIT_CLI_CELLS_CELL_H

#include "base/common.h"
#include "base/error.h"
#include "links/complex_numbers.h"

enum {
    BASE_RATE = 1920000,
    POINTS = 128,
    SUBFRAME = 1920,
    HALF_FRAME = 5 * SUBFRAME,
    WINDOW = 16 * HALF_FRAME, /* the most that is searched at once */
    MARGIN = 2 * HALF_FRAME,
    SYNC_SUBCARRIERS = 62,
    ROOTS = 3,
    MOST_SHOWN_SYMBOLS = 960,
};

#define TURN (360 * DEGREE)

/* For a kernel whose arguments do not come from the user. */
#define KERNEL(call) require_ok(call, "cell-search")

/* MARGIN zeros lie on each side of the samples. */
typedef struct {
    const softbit_ci16 *samples;
    size_t count;
} window;

/* Something that recurs in each half of a frame. */
typedef struct {
    double start, period;
    double frequency; /* of the carrier, in hertz */
} recurrence;

static inline ptrdiff_t start_of_half(recurrence timing, ptrdiff_t half) {
    return (ptrdiff_t)lround(timing.start + (double)half * timing.period);
}

/* What the synchronisation signals say. */
typedef struct {
    uint32_t id;
    bool tdd, extended;
    recurrence timing; /* of a frame's start, less than a frame from the window's */
} cell_sync;

typedef struct {
    uint32_t bits;      /* 24, the first on top */
    uint32_t quarter;   /* the first of its four frames that was received */
    double frame_start; /* of that frame */
} cell_mib;

/* The fields of a MIB, by TS 36.331. The bandwidth is 0 for a code that is not in use. */
static inline unsigned mib_resource_blocks(cell_mib mib) {
    static const unsigned widths[8] = {6, 15, 25, 50, 75, 100};
    return widths[mib.bits >> 21];
}
static inline bool mib_has_extended_phich(cell_mib mib) { return mib.bits >> 20 & 1; }
static inline unsigned mib_phich_resource(cell_mib mib) { return mib.bits >> 18 & 3; }
static inline unsigned mib_frame_number(cell_mib mib) {
    return 4 * (mib.bits >> 10 & 0xFF) + mib.quarter;
}

typedef struct {
    cell_sync sync;
    bool decoded; /* if not, its pilots were clear, but the rest is unknown */
    cell_mib mib;
    uint32_t ports;
    double snr;
    size_t frames;                            /* of the window, in which the MIB was heard */
    softbit_cf32 symbols[MOST_SHOWN_SYMBOLS]; /* of the broadcast channel, equalised */
    size_t symbol_count;
} found_cell;

static inline softbit_cf64 c_of(softbit_ci16 x) { return (softbit_cf64){x.re, x.im}; }
static inline softbit_cf64 c_mul_conj(softbit_cf64 a, softbit_cf64 b) {
    return c_mul(a, c_conj(b));
}
static inline double c_peak(softbit_cf64 x) {
    return fabs(x.re) > fabs(x.im) ? fabs(x.re) : fabs(x.im);
}

/* With the offset, truncation rounds to nearest; libm's functions would be most of the time. */
static inline int16_t rounded_part(double x) {
    const double limited = x < INT16_MIN ? INT16_MIN : x > INT16_MAX ? INT16_MAX : x;
    return (int16_t)((int32_t)(limited + 32768.5) - 32768);
}
static inline softbit_ci16 c_rounded(softbit_cf64 x, double gain) {
    return (softbit_ci16){rounded_part(x.re * gain), rounded_part(x.im * gain)};
}

#endif
