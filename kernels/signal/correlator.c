#include "signal/correlator.h"

#include "core/config.h"

static uint32_t magnitude(int16_t part) { return (uint32_t)(part < 0 ? -part : part); }

/* part / weight in Q15, rounded to nearest. */
static int32_t share_of(int16_t part, uint32_t weight) {
    const int32_t size = (int32_t)min_size(((magnitude(part) << 15) + weight / 2) / weight, 32767);
    return part < 0 ? -size : size;
}

static int32_t pair_of(int32_t re, int32_t im) {
    return (int32_t)(((uint32_t)re & 0xFFFF) | (uint32_t)im << 16);
}

softbit_status softbit_correlator_build(arena *memory, const void *code, const void *given) {
    (void)code;
    softbit_correlator_config config;
    const softbit_backend *backend;
    TRY(READ_CONFIG(config, given));
    TRY(softbit_backend_get(&backend, config.isa));
    if (!config.pattern)
        return SOFTBIT_ERR_NULL;
    if (config.length > SOFTBIT_CORRELATOR_MAX_LENGTH)
        return SOFTBIT_ERR_PATTERN;
    uint32_t weight = 0;
    for (size_t k = 0; k < config.length; k++)
        weight += magnitude(config.pattern[k].re) + magnitude(config.pattern[k].im);
    if (weight == 0)
        return SOFTBIT_ERR_PATTERN;

    softbit_correlator *correlator = ARENA_TAKE(memory, softbit_correlator, 1);
    softbit_correlator made = {SIMD_PICK(correlator_kernels, backend), .length = config.length};
    made.taps = ARENA_TAKE(memory, correlator_tap, made.length);
    made.stage =
        arena_take_padded(memory, made.length + made.kernels->lanes, sizeof *made.stage, 0);
    if (!correlator)
        return SOFTBIT_OK;
    for (size_t k = 0; k < made.length; k++) {
        const int32_t re = share_of(config.pattern[k].re, weight);
        const int32_t im = share_of(config.pattern[k].im, weight);
        made.taps[k] = (correlator_tap){pair_of(re, im), pair_of(-im, re)};
    }
    *correlator = made;
    return SOFTBIT_OK;
}

softbit_status softbit_correlator_size(size_t *bytes, const softbit_correlator_config *config) {
    return object_size(softbit_correlator_build, bytes, NULL, config);
}

softbit_status softbit_correlator_init(softbit_correlator **correlator, void *memory, size_t bytes,
                                       const softbit_correlator_config *config) {
    return object_init(softbit_correlator_build, correlator, memory, bytes, NULL, config);
}

softbit_status softbit_correlate(softbit_correlator *correlator, softbit_ci16 *correlation,
                                 const softbit_ci16 *samples, size_t count) {
    if (!correlator || !correlation || !samples)
        return SOFTBIT_ERR_NULL;
    correlator->kernels->slide(correlator, correlation, NULL, samples, count);
    return SOFTBIT_OK;
}

softbit_status softbit_correlate_add_power(softbit_correlator *correlator, uint32_t *power,
                                           const softbit_ci16 *samples, size_t count) {
    if (!correlator || !power || !samples)
        return SOFTBIT_ERR_NULL;
    correlator->kernels->slide(correlator, NULL, power, samples, count);
    return SOFTBIT_OK;
}
