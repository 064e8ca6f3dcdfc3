#include <softbit/ref/crc.h>

#include "bench/case.h"

static softbit_status prepare(bench_run *run) {
    run->data = BENCH_BUFFER(run, uint8_t, run->parameter / 8);
    run->items = (double)run->parameter;
    rng_bytes(&run->random, run->data, run->parameter / 8);
    return SOFTBIT_OK;
}

static softbit_status kernel(bench_run *run) {
    uint32_t crc;
    return softbit_crc(run->backend, &crc, run->data, run->parameter, SOFTBIT_CRC24A);
}

static softbit_status reference(bench_run *run) {
    uint32_t crc;
    return softbit_ref_crc(&crc, run->data, run->parameter, SOFTBIT_CRC24A);
}

const bench_case crc_cases[] = {
    {"crc", "40", "bits", 40, prepare, kernel, reference},
    {"crc", "6144", "bits", 6144, prepare, kernel, reference},
    {"crc", "75400", "bits", 75400, prepare, kernel, reference},
    {0},
};
