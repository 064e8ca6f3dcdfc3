/* The front of a receiver: a transmission in any form, as descrambled LLRs at its sums' scale. */
#ifndef SOFTBIT_TRANSPORT_SHARED_FRONT_H
#define SOFTBIT_TRANSPORT_SHARED_FRONT_H

#include "qam/shared_integer.h"
#include "transport/shared_scale.h"
#include "transport/shared_sums.h"

/* What stands at the channel's end of a chain. */
typedef enum { AS_BITS, AS_NATS, AS_CI16, AS_CF32 } channel_format;

typedef struct {
    const struct input_form *form;
    const void *values;
    float noise_variance;
    uint32_t variance_q24; /* these two are for softbit_integer_form */
    const uint32_t *variances_q24;
} received;

/* These need no floating point. */
static inline bool is_zero_float(float x) { return float_bits(x) << 1 == 0; }
static inline bool is_variance(float x) { return is_zero_float(x) || float_bits(x) <= 0x7F800000; }

/* What the choice of scale needs to know of a transmission. */
typedef struct {
    softbit_modulation modulation;
    size_t bits;      /* G */
    size_t sent_bits; /* those before any guard */
    size_t payload_bits;
    size_t repeats; /* of a code bit, at most */
} transmission_extent;

enum { SAMPLED_LLRS = 1024 }; /* show a transmission's levels */

/* Room for that sample, which is of no use once the front has started. */
typedef struct {
    softbit_llr llr[SAMPLED_LLRS];
    union {
        float nats[SAMPLED_LLRS];
        uint32_t variances_q24[SAMPLED_LLRS];
    };
} level_sample;

typedef struct {
    demap_scratch scratch; /* too large for a small stack */
    const softbit_backend *backend;
    const sum_kernels *kernels;
    received input;
    softbit_constellation constellation;
    size_t symbol_bits;
    sum_scale scale; /* with this transmission added */
} llr_front;

/* How one form of input is read. Only a public function names its form, so a program links the
 * demappers and the floating point of no other. */
typedef struct input_form {
    channel_format format; /* AS_BITS: an LLR for each; AS_NATS: a float */
    scale_needs (*needs)(const llr_front *front, level_sample *room,
                         const transmission_extent *extent, bool is_alone);
    /* As softbit_front_read(). */
    softbit_status (*read)(llr_front *front, softbit_llr *llr, size_t first, size_t count,
                           gold *scrambler, demap_plan *kept);
} input_form;

extern const input_form softbit_llr_form, softbit_nats_form, softbit_ci16_form, softbit_cf32_form,
    softbit_integer_form;

softbit_status softbit_front_init(llr_front *front, softbit_isa isa);

/* Settles the scale. `before` is NULL if the transmission will be decoded alone. */
void softbit_front_start(llr_front *front, level_sample *room, received input,
                         const transmission_extent *extent, const sum_scale *before);

/* The LLRs of `count` symbols. With pi/2-BPSK, `first` must be even. `kept` may be NULL. */
static inline softbit_status softbit_front_read(llr_front *front, softbit_llr *llr, size_t first,
                                                size_t count, gold *scrambler, demap_plan *kept) {
    return front->input.form->read(front, llr, first, count, scrambler, kept);
}

/* For sums that are worth keeping: reading would find a NaN only once they had begun to change. */
softbit_status softbit_front_refuse_nan(const llr_front *front, received input, size_t symbols,
                                        size_t bits);

#endif
