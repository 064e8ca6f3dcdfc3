/* Every `_init`, followed by a call. The first byte picks the trial. */
#include "fuzz/objects.h"

#include <math.h>

#include "base/common.h"

static uint32_t take_byte(trial *self) {
    if (self->left == 0)
        return 0;
    self->left--;
    return *self->bytes++;
}

uint32_t pick(trial *self, uint32_t least, uint32_t most) {
    uint64_t value = 0;
    for (uint32_t range = most - least; range > 0; range >>= 8)
        value = value << 8 | take_byte(self);
    return least + (uint32_t)(value % ((uint64_t)most - least + 1));
}

uint32_t pick_rashly(trial *self, uint32_t least, uint32_t most) {
    const uint32_t rash[] = {0, least - 1, most + 1, UINT32_MAX, 1U << 31, 1U << 16};
    const uint32_t choice = UINT8_MAX - take_byte(self);
    return choice < COUNT_OF(rash)    ? rash[choice]
           : choice == COUNT_OF(rash) ? pick(self, 0, UINT32_MAX)
                                      : pick(self, least, most);
}

/* A wrong size that is plausible would misstate the caller's own memory. */
uint32_t pick_size(trial *self, size_t size) {
    static const uint32_t wrong[] = {0, 3, UINT32_MAX};
    const uint32_t choice = UINT8_MAX - take_byte(self);
    return choice < COUNT_OF(wrong) ? wrong[choice] : (uint32_t)size;
}

softbit_isa pick_isa(trial *self) {
    softbit_isa last = SOFTBIT_ISA_AUTO;
    while (softbit_isa_name(last + 1))
        last++;
    return (softbit_isa)(take_byte(self) < 192 ? 0 : pick_rashly(self, 0, last));
}

uint32_t pick_metric_bits(trial *self) {
    return take_byte(self) < 240 ? 8U << pick(self, 0, 1) : pick_rashly(self, 0, 32);
}

static float float_of(uint32_t choice, uint32_t magnitude) {
    static const float rash[] = {0, -1, 3e38F, 1e-30F, 1e-44F, INFINITY, NAN};
    return choice < COUNT_OF(rash) ? rash[choice] : (float)(magnitude + 1) / 128;
}

float pick_float(trial *self) {
    const uint32_t choice = UINT8_MAX - take_byte(self);
    return float_of(choice / 4, take_byte(self));
}

uint32_t pick_variance_q24(trial *self) {
    const uint32_t digits = UINT32_MAX - (pick(self, 0, UINT8_MAX) << 24);
    return (uint32_t)((uint64_t)digits >> pick(self, 0, 32));
}

uint32_t pick_fft_points(trial *self) {
    uint32_t points = pick(self, 0, 7) ? 1 : pick_rashly(self, 1, 20);
    for (uint32_t factors = pick(self, 0, 8); factors > 0; factors--)
        points *= pick(self, 2, 5);
    return points;
}

int pick_exponent(trial *self) {
    return pick(self, 0, 1) ? SOFTBIT_EXPONENT_AUTO : (int)(pick_rashly(self, 0, 62) - 31);
}

softbit_turbo_options pick_turbo_options(trial *self) {
    softbit_turbo_options options = {.size = pick_size(self, sizeof options)};
    options.algorithm = (softbit_algorithm)pick_rashly(self, 0, SOFTBIT_LOGMAP);
    options.iterations =
        pick(self, 0, 31) == 31 ? SOFTBIT_TURBO_MAX_ITERATIONS + 1 : pick(self, 1, 3);
    options.stop = (softbit_stop)pick_rashly(self, 0, SOFTBIT_STOP_AGREEMENT);
    options.scale_q15 = pick_rashly(self, 0, INT16_MAX);
    return options;
}

void *trial_buffer(trial *self, size_t bytes, size_t alignment) {
    void *buffer =
        pool_take(&self->buffers, bytes, rng_below(&self->random, 64) / alignment * alignment);
    if (alignment == sizeof(int16_t))
        rng_extremes(&self->random, buffer, bytes / sizeof(int16_t));
    else
        rng_bytes(&self->random, buffer, bytes);
    return buffer;
}

float *trial_floats(trial *self, size_t count) {
    float *values = TRIAL_BUFFER(self, float, count);
    const uint32_t rarity = pick(self, 0, 3) < 3 ? UINT32_MAX : 64;
    for (size_t i = 0; i < count; i++)
        values[i] = float_of(rng_below(&self->random, rarity), rng_below(&self->random, 256)) *
                    (rng_below(&self->random, 2) ? 1.F : -1.F);
    return values;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t count) {
#define EACH(name) name##_trial,
    static void (*const trials[])(trial *) = {TRIAL_FILES};
    trial self = {.bytes = bytes, .left = count};
    const uint32_t which = pick(&self, 0, COUNT_OF(trials) - 1);
    self.random.state = take_byte(&self);
    trials[which](&self);
    MUST(pool_release(&self.buffers));
    return 0;
}
