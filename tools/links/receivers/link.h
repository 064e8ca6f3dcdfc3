/* The link of a published receiver, as `softbit sim` and `softbit receive` both describe it. Each
 * of the five is a struct that starts with a radio_link. */
#ifndef SOFTBIT_LINKS_RECEIVERS_LINK_H
#define SOFTBIT_LINKS_RECEIVERS_LINK_H

#include <softbit/turbo.h>

#include "links/receivers/layout.h"

typedef struct radio_link radio_link;

/* What a receiver gets. Its signal has about unit power, unless it is `blind`. */
typedef struct {
    const softbit_cf32 *samples; /* [blocks][vectors][channels] */
    const softbit_cf32 *gains;   /* [blocks][channels][streams]; or NULL, for a gain of 1 */
    double noise_variance;       /* or NaN, for a link with one gain */
    bool blind;                  /* there are no gains, and the samples have any scale */
} link_frame;

/* Of either engine, for one thread. It has a transmitter too, to check its decisions. */
typedef struct {
    const radio_link *link;
    bool reference;
    void *state; /* the link's own */
    softbit_cf32 *samples, *gains;
    softbit_cf32 *symbols;                     /* of the decisions; NULL without `soft` */
    softbit_cf64 *exact_samples, *exact_gains; /* the frame, for the reference */

    /* Of the latest frame. */
    uint8_t *bits;
    softbit_llr *soft; /* NULL, like `nats`, unless it was opened with them */
    double *nats;      /* the reference's */
    enum { VERDICT_NONE, VERDICT_GOOD, VERDICT_BAD } verdict; /* of a CRC or the like */
} link_receiver;

typedef struct {
    const char *name;
    /* What is sent, which a recording must say; and how to decode it, which it may. */
    const option *frame_options, *receiver_options;
    /* A known channel is one number for a frame, and the receiver can do without it or the noise.
     */
    bool one_gain;

    /* Checks the settings, or calls fail(); then sets `k`, the layout's sizes and any
     * constellation. */
    void (*complete)(radio_link *link);
    softbit_status (*open)(link_receiver *receiver, pool *buffers);
    /* Or NULL, if the receiver gives a verdict. */
    softbit_status (*transmit)(link_receiver *receiver, softbit_cf32 *symbols, const uint8_t *bits);
    softbit_status (*receive)(link_receiver *receiver, const link_frame *frame);
    void (*close)(link_receiver *receiver); /* or NULL */
} link_kind;

struct radio_link {
    const link_kind *kind;
    frame_layout layout;
    bool told_channel; /* so pilots are passed over */

    link_source source;
    softbit_isa isa;
    size_t k;
    softbit_constellation constellation; /* of a link with one gain and a transmitter */
};

/* clang-format off */
#define LINK_GROUPS(link)                                                                          \
    {(link)->kind->frame_options, (link)}, {(link)->kind->receiver_options, (link)},               \
    {pilot_options, &(link)->layout}
/* clang-format on */

/* Whether an option is part of the link's description, and so has a field. */
typedef enum { LINK_FOREIGN, LINK_OF_FRAME, LINK_OF_RECEIVER } link_part;
link_part link_part_of(const radio_link *link, const option *which);

/* After parse_arguments(). It reads the source's fields and tables, or fails. */
void link_complete(radio_link *link, link_source source);

/* A recording's count of channels is the default of this setting. */
void link_default_to_channels(const radio_link *link, uint32_t *count, const char *name);

/* The user's --interleaver and --bit-interleaver, in place of those of a code with an `order`. */
typedef struct {
    const char *turbo, *bits;
} interleaver_names;
void link_interleave(radio_link *link, softbit_turbo_code *code, size_t steps,
                     interleaver_names typed, uint64_t seed);
#define INTERLEAVER_OPTION(type, field)                                                            \
    OPTION(type, field, "interleaver", "NAME|FILE",                                                \
           "the code's: random, s-random:SPREAD, lte, umts, ccsds, or a file that lists the bit "  \
           "which is read at each step")

/* Close it, whatever this returns. */
softbit_status link_receiver_open(link_receiver *receiver, const radio_link *link, pool *buffers,
                                  bool reference, bool soft);
void link_receiver_close(link_receiver *receiver);

/* Both give a frame in the receiver's buffers, from one with its pilots.
 *
 * Here the samples are `unit` times what the gains and the noise variance describe. Without gains,
 * the frame is blind. */
link_frame link_frame_of_gains(link_receiver *receiver, const softbit_cf32 *recorded, double unit,
                               const softbit_cf32 *gains, double noise_variance);
/* Here the noise variance is that beside a signal of unit power, or NaN to measure it. */
link_frame link_frame_of_pilots(link_receiver *receiver, const softbit_cf32 *recorded,
                                double noise_variance);

/* From a frame's bits to its symbols, without pilots. */
static inline softbit_status link_transmit(link_receiver *receiver, softbit_cf32 *symbols,
                                           const uint8_t *bits) {
    return receiver->link->kind->transmit(receiver, symbols, bits);
}
softbit_status link_receive(link_receiver *receiver, const link_frame *frame);

/* These two need a receiver that was opened with `soft`. */

/* The bit errors that the latest frame's posteriors lead one to expect. */
double link_expected_errors(const link_receiver *receiver);
/* Whether its bits are probably right. It is no substitute for a CRC. */
bool link_trusts_frame(link_receiver *receiver, const link_frame *frame);

#endif
