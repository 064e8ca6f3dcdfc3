#include <softbit/lte_turbo.h>

#include "bench/case.h"
#include "links/stimuli/random.h"

enum { COUNT = SOFTBIT_LTE_CODE_BITS(SOFTBIT_LTE_MAX_K) };

typedef struct {
    sim_random random;
    uint8_t bits[SOFTBIT_LTE_CODE_BYTES(SOFTBIT_LTE_MAX_K)];
    softbit_llr llr[COUNT];
    float samples[COUNT];
} channel;

static softbit_status prepare(bench_run *run) {
    channel *data = run->data = BENCH_BUFFER(run, channel, 1);
    run->items = COUNT;
    sim_random_start(&data->random, run->backend, 1, 0);
    sim_bits(&data->random, data->bits, COUNT);
    return SOFTBIT_OK;
}

static softbit_status gaussians(bench_run *run) {
    channel *data = run->data;
    sim_gaussians(&data->random, data->samples, COUNT, 1);
    return SOFTBIT_OK;
}

static softbit_status scalar_gaussians(bench_run *run) {
    channel *data = run->data;
    for (size_t i = 0; i < COUNT; i++)
        data->samples[i] = (float)rng_gaussian(&run->random);
    return SOFTBIT_OK;
}

static softbit_status llrs(bench_run *run) {
    channel *data = run->data;
    sim_bpsk_llrs(&data->random, data->llr, data->bits, COUNT, 0.4, run->parameter);
    return SOFTBIT_OK;
}

const bench_case sim_cases[] = {
    {"sim-noise", "gaussian", "samples", 0, prepare, gaussians, scalar_gaussians},
    {"sim-noise", "bpsk", "LLRs", false, prepare, llrs, NULL},
    {"sim-noise", "bpsk-rayleigh", "LLRs", true, prepare, llrs, NULL},
    {0},
};
