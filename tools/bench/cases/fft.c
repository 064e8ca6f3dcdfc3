#include <softbit/ref/fft.h>

#include "bench/case.h"

typedef struct {
    softbit_fft *fft;
    softbit_ci16 *input, *output;
    softbit_cf64 *exact_input, *exact_output;
    int exponent;
} channel;

static softbit_status prepare(bench_run *run) {
    const size_t points = run->parameter;
    channel *data = run->data = BENCH_BUFFER(run, channel, 1);
    const softbit_fft_config config = {sizeof config, run->isa, .max_points = (uint32_t)points};
    BENCH_OBJECT(run, softbit_fft, data->fft, &config);
    data->input = BENCH_BUFFER(run, softbit_ci16, points);
    data->output = BENCH_BUFFER(run, softbit_ci16, points);
    data->exact_input = BENCH_BUFFER(run, softbit_cf64, points);
    data->exact_output = BENCH_BUFFER(run, softbit_cf64, points);
    for (size_t i = 0; i < points; i++) {
        data->exact_input[i].re = data->input[i].re = rng_noisy(&run->random, 0, 2896);
        data->exact_input[i].im = data->input[i].im = rng_noisy(&run->random, 0, 2896);
    }
    run->items = (double)points;
    return SOFTBIT_OK;
}

TIMED(kernel, softbit_fft_forward(data->fft, data->output, &data->exponent, data->input,
                                  run->parameter, 1, SOFTBIT_EXPONENT_AUTO))
TIMED(reference, softbit_ref_fft_forward(data->exact_output, data->exact_input, run->parameter, 1))

#define CASE(points)                                                                               \
    { "fft", #points, "samples", points, prepare, kernel, reference }
const bench_case fft_cases[] = {CASE(128),  CASE(300),  CASE(1024), CASE(1200),
                                CASE(1536), CASE(2048), CASE(3072), CASE(3240),
                                CASE(4096), CASE(8192), {0}};
