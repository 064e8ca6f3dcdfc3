/* Trials of the library's objects: `_size` and `_init` on any configuration, then a call.
 * Each file in objects/ defines NAME_trial(). */
#ifndef SOFTBIT_FUZZ_OBJECTS_H
#define SOFTBIT_FUZZ_OBJECTS_H

#include <softbit/convolutional.h>
#include <softbit/fft.h>
#include <softbit/iteration.h>

#include "fuzz/fuzz.h"

typedef struct {
    const uint8_t *bytes; /* the fuzzer's, which make the choices */
    size_t left;
    rng random; /* for bulk data */
    pool buffers;
} trial;

/* From `least` to `most`. */
uint32_t pick(trial *self, uint32_t least, uint32_t most);
/* The same, but now and then 0, a neighbour of the range, or anything at all. */
uint32_t pick_rashly(trial *self, uint32_t least, uint32_t most);
/* For a configuration's first two fields. */
uint32_t pick_size(trial *self, size_t size);
softbit_isa pick_isa(trial *self);
/* 8 or 16, or now and then 0 or something else. */
uint32_t pick_metric_bits(trial *self);
/* Near 1, or now and then 0, negative, huge, tiny, infinite or NaN. */
float pick_float(trial *self);
/* Of any size, with 0 and infinity among them. */
uint32_t pick_variance_q24(trial *self);
/* Mostly ones that the FFT takes. */
uint32_t pick_fft_points(trial *self);
int pick_exponent(trial *self);
softbit_turbo_options pick_turbo_options(trial *self);
softbit_conv_code pick_conv_code(trial *self);

/* A guarded buffer, which lives until the trial ends. Its int16 values favour the extremes. */
#define TRIAL_BUFFER(self, type, count)                                                            \
    ((type *)trial_buffer(self, (count) * sizeof(type), _Alignof(type)))
void *trial_buffer(trial *self, size_t bytes, size_t alignment);
float *trial_floats(trial *self, size_t count);
static inline softbit_cf32 *trial_cf32(trial *self, size_t count) {
    return (softbit_cf32 *)trial_floats(self, 2 * count);
}

/* Sets `object`, of a family with _size() and _init(); or ends the trial if that is refused. What
 * `_size` refuses, `_init` must refuse too. */
enum { MOST_OBJECT_BYTES = 2 << 20 };
#define TRIAL_OBJECT(self, family, object, ...)                                                    \
    do {                                                                                           \
        size_t bytes_ = 0;                                                                         \
        const softbit_status sized_ = family##_size(&bytes_, __VA_ARGS__);                         \
        bytes_ = sized_ != SOFTBIT_OK || bytes_ > MOST_OBJECT_BYTES ? 4096 : bytes_;               \
        const softbit_status made_ =                                                               \
            family##_init(&(object), pool_take(&(self)->buffers, bytes_, pick(self, 0, 63)),       \
                          bytes_, __VA_ARGS__);                                                    \
        MUST(sized_ == SOFTBIT_OK || made_ != SOFTBIT_OK);                                         \
        MUST(made_ != SOFTBIT_ERR_MEMORY || bytes_ == 4096);                                       \
        if (made_ != SOFTBIT_OK)                                                                   \
            return;                                                                                \
    } while (0)

/* The build names the files in TRIAL_FILES. */
#define EACH(name) void name##_trial(trial *self);
TRIAL_FILES
#undef EACH

#endif
