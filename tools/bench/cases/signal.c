/* The shifter, the resampler and the correlator, counted in input samples. */
#include <softbit/ref/signal.h>

#include "bench/case.h"

enum { COUNT = 3840, LENGTH = 128, MOST_OUTPUTS = 4 * COUNT };

typedef struct {
    softbit_resampler_config rates;
    softbit_shifter *shifter;
    softbit_resampler *resampler;
    softbit_correlator *correlator;
    size_t written;
    softbit_ci16 samples[COUNT + LENGTH], outputs[MOST_OUTPUTS];
    softbit_cf64 wide_samples[COUNT + LENGTH], wide_outputs[MOST_OUTPUTS];
} channel;

enum { BY_TEN, TO_LTE, NEAR_ONE, BY_THREE };
static const uint32_t rates[][2] = {[BY_TEN] = {19200, 1920},
                                    [TO_LTE] = {20000, 1920},
                                    [NEAR_ONE] = {2048, 1920},
                                    [BY_THREE] = {640, 1920}};

static softbit_status prepare(bench_run *run) {
    channel *data = run->data = BENCH_BUFFER(run, channel, 1);
    for (size_t i = 0; i < COUNT_OF(data->samples); i++) {
        data->samples[i].re = rng_noisy(&run->random, 0, 3000);
        data->samples[i].im = rng_noisy(&run->random, 0, 3000);
        data->wide_samples[i] = (softbit_cf64){data->samples[i].re, data->samples[i].im};
    }
    run->items = COUNT;
    const uint32_t *rate = rates[run->parameter];
    data->rates = (softbit_resampler_config){sizeof data->rates, run->isa, rate[0], rate[1], 0, 0};
    const softbit_shifter_config shift = {sizeof shift, run->isa, SOFTBIT_SHIFTER_STEP(1, 100)};
    const softbit_correlator_config pattern = {sizeof pattern, run->isa, data->samples, LENGTH};
    BENCH_OBJECT(run, softbit_shifter, data->shifter, &shift);
    BENCH_OBJECT(run, softbit_resampler, data->resampler, &data->rates);
    BENCH_OBJECT(run, softbit_correlator, data->correlator, &pattern);
    return SOFTBIT_OK;
}

TIMED(shift, softbit_shift(data->shifter, data->outputs, data->samples, COUNT))
TIMED(ref_shift, softbit_ref_shift(data->wide_outputs, data->wide_samples, COUNT, 0.01, 0))
TIMED(resample,
      softbit_resample(data->resampler, data->outputs, &data->written, data->samples, COUNT))
TIMED(ref_resample, softbit_ref_resample(data->wide_outputs, &data->written, data->wide_samples,
                                         COUNT, &data->rates, 0))
TIMED(correlate, softbit_correlate(data->correlator, data->outputs, data->samples, COUNT))
TIMED(ref_correlate, softbit_ref_correlate(data->wide_outputs, data->wide_samples,
                                           data->wide_samples, COUNT, LENGTH))

const bench_case signal_cases[] = {
    {"signal-shift", "3840", "samples", 0, prepare, shift, ref_shift},
    {"signal-resample", "19200-to-1920", "samples", BY_TEN, prepare, resample, ref_resample},
    {"signal-resample", "20000-to-1920", "samples", TO_LTE, prepare, resample, ref_resample},
    {"signal-resample", "2048-to-1920", "samples", NEAR_ONE, prepare, resample, ref_resample},
    {"signal-resample", "640-to-1920", "samples", BY_THREE, prepare, resample, ref_resample},
    {"signal-correlate", "128", "samples", 0, prepare, correlate, ref_correlate},
    {0},
};
