#include <softbit/ref/lte_turbo.h>

#include "bench/case.h"

typedef struct {
    uint8_t bits[SOFTBIT_LTE_MAX_K / 8];
    uint8_t code[SOFTBIT_LTE_CODE_BYTES(SOFTBIT_LTE_MAX_K)];
} block;

static softbit_status prepare(bench_run *run) {
    block *data = run->data = BENCH_BUFFER(run, block, 1);
    run->items = (double)run->parameter;
    rng_bytes(&run->random, data->bits, sizeof data->bits);
    return SOFTBIT_OK;
}

static softbit_status encode(bench_run *run) {
    block *data = run->data;
    return softbit_lte_turbo_encode(run->backend, data->code, data->bits, run->parameter);
}

static softbit_status reference(bench_run *run) {
    block *data = run->data;
    return softbit_ref_lte_turbo_encode(data->code, data->bits, run->parameter);
}

const bench_case lte_turbo_encoder_cases[] = {
    {"lte-turbo-encode", "k6144", "bits", 6144, prepare, encode, reference},
    {"lte-turbo-encode", "k512", "bits", 512, prepare, encode, reference},
    {"lte-turbo-encode", "k40", "bits", 40, prepare, encode, reference},
    {0},
};
