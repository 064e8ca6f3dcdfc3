#include <softbit/signal.h>

#include "conform/vector.h"

static void shift(vector_run *run) {
    const size_t count = run->settings.size;
    const softbit_ci16 *samples = vector_noisy(run, NULL, count, 1);
    softbit_ci16 *shifted = VECTOR_BUFFER(run, softbit_ci16, count);
    uint32_t *step = VECTOR_BUFFER(run, uint32_t, 1);
    *step = (uint32_t)rng_u64(&run->random);
    const softbit_shifter_config config = {sizeof config, run->isa, *step};
    softbit_shifter *shifter;
    VECTOR_OBJECT(run, softbit_shifter, shifter, &config);
    VECTOR_TRY(run, softbit_shift(shifter, shifted, samples, count));
    VECTOR(run, INPUT, "samples", samples, count, "Q12");
    VECTOR(run, INPUT, "step", step, 1, "2^-32 turn");
    VECTOR(run, OUTPUT, "shifted", shifted, count, "Q12");
}

static const char *const ratios[] = {"10-to-1", "1-to-3", "16-to-15", NULL};

static void resample(vector_run *run) {
    static const uint32_t rates[][2] = {{10, 1}, {1, 3}, {16, 15}};
    const uint32_t from = rates[run->settings.variant][0], to = rates[run->settings.variant][1];
    const size_t count = run->settings.size;
    const softbit_ci16 *samples = vector_noisy(run, NULL, count, 1);
    softbit_ci16 *resampled =
        VECTOR_BUFFER(run, softbit_ci16, SOFTBIT_RESAMPLER_OUTPUTS(from, to, count));
    const softbit_resampler_config config = {sizeof config, run->isa, from, to, 0, 0};
    softbit_resampler *resampler;
    size_t first, last;
    VECTOR_OBJECT(run, softbit_resampler, resampler, &config);
    VECTOR_TRY(run, softbit_resample(resampler, resampled, &first, samples, count));
    VECTOR_TRY(run, softbit_resampler_finish(resampler, resampled + first, &last));
    VECTOR(run, INPUT, "samples", samples, count, "Q12");
    VECTOR(run, OUTPUT, "resampled", resampled, first + last, "Q12");
}

static void correlate(vector_run *run) {
    enum { LENGTH = 128 };
    const size_t count = run->settings.size;
    const softbit_ci16 *samples = vector_noisy(run, NULL, count + LENGTH - 1, 1);
    const softbit_ci16 *pattern = vector_noisy(run, samples + count / 2, LENGTH, 1);
    softbit_ci16 *correlation = VECTOR_BUFFER(run, softbit_ci16, count);
    const softbit_correlator_config config = {sizeof config, run->isa, pattern, LENGTH};
    softbit_correlator *correlator;
    VECTOR_OBJECT(run, softbit_correlator, correlator, &config);
    VECTOR_TRY(run, softbit_correlate(correlator, correlation, samples, count));
    VECTOR(run, INPUT, "samples", samples, count + LENGTH - 1, "Q12");
    VECTOR(run, INPUT, "pattern", pattern, LENGTH, "Q12");
    VECTOR(run, OUTPUT, "correlation", correlation, count, "Q12");
}

const vector_recipe signal_vectors[] = {
    {"signal-shift", "softbit_shift(), from the phase 0", shift, .sizes = {301}},
    {"signal-resample", "softbit_resample(), then _finish(), with the default filter", resample,
     .sizes = {301}, .variants = ratios},
    {"signal-correlate", "softbit_correlate(), with a pattern of 128", correlate, .sizes = {101}},
    {0},
};
