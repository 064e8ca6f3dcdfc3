#include <math.h>
#include <softbit/mmse.h>
#include <softbit/qam.h>

#include "fuzz/objects.h"

typedef struct {
    softbit_mmse *mmse;
    size_t count, antennas, streams;
    float noise, *priors, *variances;
} problems;

static softbit_status in_fixed_point(trial *self, const problems *p) {
    const size_t outputs = p->count * p->streams;
    softbit_ci16 *estimates = TRIAL_BUFFER(self, softbit_ci16, outputs);
    const softbit_ci16 *received = TRIAL_BUFFER(self, softbit_ci16, p->count * p->antennas);
    const softbit_ci16 *channels = TRIAL_BUFFER(self, softbit_ci16, outputs * p->antennas);
    const softbit_ci16 *means = TRIAL_BUFFER(self, softbit_ci16, outputs);
    uint32_t *noise_q24 = TRIAL_BUFFER(self, uint32_t, p->antennas);
    uint32_t *variances_q24 = TRIAL_BUFFER(self, uint32_t, outputs);
    for (size_t a = 0; a < p->antennas; a++)
        noise_q24[a] = pick_variance_q24(self);
    MUST(softbit_mmse_detect_grid_ci16(p->mmse, estimates, variances_q24, received, channels,
                                       noise_q24, p->count, p->count) == SOFTBIT_OK);
    for (size_t i = 0; i < outputs; i++)
        MUST(variances_q24[i] > 0);
    softbit_mmse_solve_ci16(p->mmse, estimates,
                            TRIAL_BUFFER(self, softbit_ci16, outputs * p->streams), means,
                            p->count);
    if (softbit_mmse_prepare_ci16(p->mmse, channels, p->priors, p->count, p->noise) == SOFTBIT_OK)
        softbit_mmse_apply_ci16(p->mmse, estimates, p->variances, received, means, 1);
    return softbit_mmse_detect_ci16(p->mmse, estimates, p->variances, received, channels,
                                    p->priors ? means : NULL, p->priors, p->count, p->noise);
}

static softbit_status in_floating_point(trial *self, const problems *p) {
    const size_t outputs = p->count * p->streams;
    softbit_cf32 *estimates = trial_cf32(self, outputs);
    const softbit_cf32 *received = trial_cf32(self, p->count * p->antennas);
    const softbit_cf32 *channels = trial_cf32(self, outputs * p->antennas);
    const softbit_cf32 *means = trial_cf32(self, outputs);
    softbit_mmse_solve_cf32(p->mmse, estimates, trial_cf32(self, outputs * p->streams), means,
                            p->count);
    if (softbit_mmse_prepare_cf32(p->mmse, channels, p->priors, p->count, p->noise) == SOFTBIT_OK)
        softbit_mmse_apply_cf32(p->mmse, estimates, p->variances, received, means, 1);
    return softbit_mmse_detect_cf32(p->mmse, estimates, p->variances, received, channels,
                                    p->priors ? means : NULL, p->priors, p->count, p->noise);
}

/* From samples to LLRs. */
static void in_integers(trial *self) {
    const softbit_backend *backend;
    if (softbit_backend_get(&backend, pick_isa(self)) != SOFTBIT_OK)
        return;
    const size_t antennas = pick(self, 0, SOFTBIT_MMSE_INTEGER_MAX_ANTENNAS + 1);
    const size_t streams = pick(self, 0, SOFTBIT_MMSE_INTEGER_MAX_STREAMS + 1);
    const size_t count = pick(self, 0, 40), outputs = count * streams;
    softbit_ci16 *estimates = TRIAL_BUFFER(self, softbit_ci16, outputs);
    uint32_t *variances_q24 = TRIAL_BUFFER(self, uint32_t, outputs);
    const softbit_ci16 *matrices = TRIAL_BUFFER(self, softbit_ci16, outputs * streams);
    softbit_mmse_solve_integer(backend, estimates, matrices,
                               TRIAL_BUFFER(self, softbit_ci16, outputs), count, streams);
    const softbit_ci16 *received = TRIAL_BUFFER(self, softbit_ci16, count * antennas);
    const softbit_ci16 *channels = TRIAL_BUFFER(self, softbit_ci16, outputs * antennas);
    if (softbit_mmse_detect_integer(backend, estimates, variances_q24, received, channels, count,
                                    antennas, streams, pick_variance_q24(self)) == SOFTBIT_OK)
        for (size_t i = 0; i < outputs; i++)
            MUST(variances_q24[i] > 0);
    const uint32_t bits = pick(self, 0, SOFTBIT_MAX_BITS_PER_SYMBOL + 2);
    softbit_llr *llr = TRIAL_BUFFER(self, softbit_llr, outputs * bits);
    if (softbit_demap_integer(backend, llr, estimates, outputs, (softbit_modulation)bits, 0,
                              variances_q24) == SOFTBIT_OK)
        for (size_t i = 0; i < outputs * bits; i++)
            MUST(llr[i] != INT16_MIN &&
                 (llr[i] == 0 || variances_q24[i / bits] != SOFTBIT_VARIANCE_INFINITE));
}

void mmse_trial(trial *self) {
    if (pick(self, 0, 2) == 2) {
        in_integers(self);
        return;
    }
    softbit_mmse_config config = {.size = pick_size(self, sizeof config)};
    config.isa = pick_isa(self);
    config.antennas = pick_rashly(self, 1, SOFTBIT_MMSE_MAX_ANTENNAS) >> pick(self, 0, 2);
    config.streams = pick_rashly(self, 1, SOFTBIT_MMSE_MAX_STREAMS) >> pick(self, 0, 2);
    config.max_filters = pick_rashly(self, 1, 40);
    problems p = {.streams = config.streams ? config.streams : 1};
    TRIAL_OBJECT(self, softbit_mmse, p.mmse, &config);
    p.antennas = config.antennas ? config.antennas : p.streams;
    p.count = pick(self, 0, 40);
    p.noise = pick_float(self);
    p.variances = TRIAL_BUFFER(self, float, p.count *p.streams);
    p.priors = pick(self, 0, 1) ? trial_floats(self, p.count * p.streams) : NULL;
    for (size_t i = 0; p.priors && i < p.count * p.streams; i++)
        p.priors[i] = fabsf(p.priors[i]);
    if ((pick(self, 0, 1) ? in_fixed_point : in_floating_point)(self, &p) == SOFTBIT_OK)
        for (size_t i = 0; i < p.count * p.streams; i++)
            MUST(p.variances[i] > 0 && isfinite(p.variances[i]));
}
