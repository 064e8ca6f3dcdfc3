#include <softbit/llr.h>
#include <softbit/ref/llr.h>

#include "bench/case.h"

enum { COUNT = 4096 };

typedef struct {
    softbit_llr llr[COUNT];
    int8_t narrow[COUNT];
    float nats[COUNT];
    double exact[COUNT];
} formats;

static softbit_status prepare(bench_run *run) {
    formats *data = run->data = BENCH_BUFFER(run, formats, 1);
    run->items = COUNT;
    rng_bytes(&run->random, data->narrow, COUNT);
    for (size_t i = 0; i < COUNT; i++)
        data->exact[i] = data->nats[i] = (float)(4 * rng_gaussian(&run->random));
    return SOFTBIT_OK;
}

static softbit_status from_int8(bench_run *run) {
    formats *data = run->data;
    return softbit_llr_from_int8(run->backend, data->llr, data->narrow, COUNT);
}

static softbit_status from_float(bench_run *run) {
    formats *data = run->data;
    return softbit_llr_from_float(run->backend, data->llr, data->nats, COUNT);
}

static softbit_status from_nats(bench_run *run) {
    formats *data = run->data;
    return softbit_ref_llr_from_nats(data->llr, data->exact, COUNT);
}

static softbit_status from_float_block(bench_run *run) {
    formats *data = run->data;
    return softbit_llr_from_float_block(run->backend, data->llr, NULL, data->nats, COUNT,
                                        COUNT / 3);
}

static softbit_status from_block(bench_run *run) {
    formats *data = run->data;
    return softbit_ref_llr_from_block(data->llr, NULL, data->exact, COUNT, COUNT / 3);
}

const bench_case llr_cases[] = {
    {"llr-int8", "widen", "LLRs", 0, prepare, from_int8, NULL},
    {"llr-float", "quantise", "LLRs", 0, prepare, from_float, from_nats},
    {"llr-block", "any-scale", "LLRs", 0, prepare, from_float_block, from_block},
    {0},
};
