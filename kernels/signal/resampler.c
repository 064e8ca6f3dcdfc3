#include "signal/resampler.h"

#include "spec/signal/rates.h"

enum {
    PHASES_PER_TAP = 64, /* linear interpolation between them is 70 dB from exact */
    COARSE_WINDOW = 160, /* the most taps whose rounding to Q14 stays 60 dB down */
    SPARE_INPUTS = 512,  /* the more room, the less often the window is moved to the front */
};

struct softbit_resampler {
    polyphase bank;
    uint64_t nominal_step;
    const resampler_kernels *kernels;
    size_t delay; /* half of the window */
    size_t filled, room;
};

/* ---- The filter ---- */

/* I0(beta sqrt(v)) in Q24, for v from 0 to 1 in Q24, by its power series. */
static uint64_t kaiser_q24(uint64_t v) {
    uint64_t sum = 1 << 24;
    for (uint32_t k = 14; k > 0; k--)
        sum = (1 << 24) + (sum * (v * KAISER_BETA * KAISER_BETA / (4 * (uint64_t)k * k)) >> 24);
    return sum;
}

/* sin(pi t) / (pi t), from its power series at the distance r to the nearest whole t. A phasor in
 * Q15 would be too coarse where t is small. */
static int64_t sinc_q24(int64_t t_q20) {
    const int64_t pi_squared_q20 = 10349030, whole = (t_q20 + (1 << 19)) >> 20;
    const int64_t r_q20 = t_q20 - (whole << 20);
    const int64_t square_q24 = r_q20 * r_q20 * pi_squared_q20 >> 36;
    int64_t sum = 1 << 24;
    for (int64_t k = 10; k > 0; k -= 2)
        sum = (1 << 24) - (sum * square_q24 >> 24) / (k * (k + 1));
    return whole == 0 ? sum : sum * (whole % 2 ? -r_q20 : r_q20) / t_q20;
}

/* The tap at a time t from the filter's middle, in units of 1 / bandwidth. */
static int16_t tap_at(uint64_t t_q20, const softbit_resampler_config *config, uint64_t peak_q24,
                      int bits) {
    const uint64_t u_q24 = 32 * t_q20 / config->taps;
    if (u_q24 >= 1 << 24)
        return 0;
    const int64_t window_q24 =
        (int64_t)((kaiser_q24((1 << 24) - (u_q24 * u_q24 >> 24)) << 24) / peak_q24);
    const int64_t tap_q24 =
        (sinc_q24((int64_t)t_q20) * window_q24 >> 24) * config->bandwidth / config->input_rate;
    return (int16_t)((tap_q24 + (1 << (23 - bits))) >> (24 - bits));
}

static void design_filter(const polyphase *bank, size_t delay,
                          const softbit_resampler_config *config) {
    const uint64_t peak_q24 = kaiser_q24(1 << 24);
    const uint64_t phase_rate = (uint64_t)bank->phases * config->input_rate;
    for (size_t phase = 0; phase <= bank->phases; phase++) {
        const size_t middle = (delay - 1) * bank->phases + phase;
        for (size_t i = 0; i < 2 * delay; i++) {
            const size_t place = i * bank->phases;
            const uint64_t distance = max_size(place, middle) - min_size(place, middle);
            /* The product is below 33 * 64 * 2^32 before it is shifted. */
            bank->taps[phase * bank->row + i] =
                tap_at((distance * config->bandwidth << 20) / phase_rate, config, peak_q24,
                       TAP_BITS + bank->fine_bits);
        }
    }
}

/* ---- The object ---- */

/* input_rate / output_rate, rounded up. */
static uint64_t step_between(uint64_t input_rate, uint64_t output_rate) {
    const int half = TIME_BITS / 2;
    const uint64_t high = (input_rate << half) / output_rate;
    const uint64_t rest = (input_rate << half) % output_rate;
    return (high << half) + ((rest << half) + output_rate - 1) / output_rate;
}

static void start_stream(softbit_resampler *resampler) {
    resampler->bank.time = 0;
    resampler->filled = resampler->delay - 1;
    memset(resampler->bank.re, 0, resampler->filled * sizeof(int16_t));
    memset(resampler->bank.im, 0, resampler->filled * sizeof(int16_t));
}

softbit_status softbit_resampler_build(arena *memory, const void *code, const void *given) {
    (void)code;
    softbit_resampler_config config;
    const softbit_backend *backend;
    TRY(softbit_read_resampler_config(&config, given));
    TRY(softbit_backend_get(&backend, config.isa));
    const uint64_t input_rate = config.input_rate, bandwidth = config.bandwidth;
    softbit_resampler made = {.kernels = SIMD_PICK(resampler_kernels, backend),
                              .delay = SOFTBIT_RESAMPLER_DELAY(input_rate, bandwidth, config.taps)};
    polyphase *bank = &made.bank;
    const size_t lanes = made.kernels->lanes;
    made.room = 4 * made.delay + SPARE_INPUTS;
    made.nominal_step = bank->step = step_between(input_rate, config.output_rate);
    bank->phases = (uint32_t)((PHASES_PER_TAP * bandwidth + input_rate - 1) / input_rate);
    bank->row = round_up(2 * made.delay, lanes);
    while ((size_t)COARSE_WINDOW << bank->fine_bits < 2 * made.delay)
        bank->fine_bits++;
    /* A lane takes two products from each vector, of a tap and a part of at most 2^15. */
    const size_t largest_tap =
        (size_t)((bandwidth << (TAP_BITS + bank->fine_bits)) / input_rate) + 1;
    bank->run = lanes * ((1 << 15) / largest_tap);

    softbit_resampler *resampler = ARENA_TAKE(memory, softbit_resampler, 1);
    bank->taps = arena_take_padded(memory, (bank->phases + 1) * bank->row, sizeof(int16_t), 0);
    bank->re = arena_take_padded(memory, made.room + lanes, sizeof(int16_t), 0);
    bank->im = arena_take_padded(memory, made.room + lanes, sizeof(int16_t), 0);
    if (!resampler)
        return SOFTBIT_OK;
    *resampler = made;
    design_filter(bank, made.delay, &config);
    start_stream(resampler);
    return SOFTBIT_OK;
}

softbit_status softbit_resampler_size(size_t *bytes, const softbit_resampler_config *config) {
    return object_size(softbit_resampler_build, bytes, NULL, config);
}

softbit_status softbit_resampler_init(softbit_resampler **resampler, void *memory, size_t bytes,
                                      const softbit_resampler_config *config) {
    return object_init(softbit_resampler_build, resampler, memory, bytes, NULL, config);
}

softbit_status softbit_resampler_set_drift(softbit_resampler *resampler, int32_t ppb) {
    if (!resampler)
        return SOFTBIT_ERR_NULL;
    TRY(check_drift(ppb));
    const int64_t billion = 1000000000, step = (int64_t)resampler->nominal_step;
    const int64_t change = step / billion * ppb + step % billion * ppb / billion;
    resampler->bank.step = (uint64_t)(step + change + (ppb > 0));
    return SOFTBIT_OK;
}

/* ---- The stream ---- */

/* Gives the outputs whose windows are complete, and returns their number. */
static size_t emit(softbit_resampler *resampler, softbit_ci16 *resampled) {
    polyphase *bank = &resampler->bank;
    const size_t window = 2 * resampler->delay;
    if (resampler->filled < window + (size_t)(bank->time >> TIME_BITS))
        return 0;
    const uint64_t end = (uint64_t)(resampler->filled - window + 1) << TIME_BITS;
    const size_t count = (size_t)((end - bank->time + bank->step - 1) / bank->step);
    resampler->kernels->filter(resampled, bank, count);
    bank->time += count * bank->step;
    return count;
}

/* Drops the inputs before the next window. A step is shorter than a window, so it starts within
 * those that have arrived. */
static void make_room(softbit_resampler *resampler) {
    polyphase *bank = &resampler->bank;
    const size_t dropped = (size_t)(bank->time >> TIME_BITS);
    resampler->filled -= dropped;
    bank->time -= (uint64_t)dropped << TIME_BITS;
    memmove(bank->re, bank->re + dropped, resampler->filled * sizeof(int16_t));
    memmove(bank->im, bank->im + dropped, resampler->filled * sizeof(int16_t));
}

softbit_status softbit_resample(softbit_resampler *resampler, softbit_ci16 *resampled,
                                size_t *written, const softbit_ci16 *samples, size_t count) {
    if (!resampler || !resampled || !written || !samples)
        return SOFTBIT_ERR_NULL;
    *written = 0;
    for (size_t done = 0, some; done < count; done += some) {
        if (resampler->filled == resampler->room)
            make_room(resampler);
        some = min_size(count - done, resampler->room - resampler->filled);
        resampler->kernels->split(resampler->bank.re + resampler->filled,
                                  resampler->bank.im + resampler->filled, samples + done, some);
        resampler->filled += some;
        *written += emit(resampler, resampled + *written);
    }
    return SOFTBIT_OK;
}

softbit_status softbit_resampler_finish(softbit_resampler *resampler, softbit_ci16 *resampled,
                                        size_t *written) {
    if (!resampler || !resampled || !written)
        return SOFTBIT_ERR_NULL;
    make_room(resampler);
    memset(resampler->bank.re + resampler->filled, 0, resampler->delay * sizeof(int16_t));
    memset(resampler->bank.im + resampler->filled, 0, resampler->delay * sizeof(int16_t));
    resampler->filled += resampler->delay;
    *written = emit(resampler, resampled);
    start_stream(resampler);
    return SOFTBIT_OK;
}
