#include <math.h>
#include <softbit/ref/qam.h>
#include <string.h>

#include "bench/case.h"

/* A case's parameter: the bits per symbol, and these. */
enum {
    BITS = 15,
    TABLE = 1 << 4,
    FLOATS = 1 << 5,
    INT8 = 1 << 6,
    EXACT = 1 << 7,
    PRIORS = 1 << 8,
    FADING = 1 << 9,
    SMALL = 1 << 10,
    QUIET = 1 << 11,
};

/* The first is an LTE subframe at 20 MHz. The second fits a first-level cache, even copied. */
enum { SYMBOLS = 15000, SMALL_SYMBOLS = 1024, MOST_LLRS = SYMBOLS * SOFTBIT_MAX_BITS_PER_SYMBOL };

#define LINE _Alignas(64)

typedef struct {
    size_t count;
    softbit_constellation set;
    float variance;
    softbit_demap_options config;
    softbit_ref_demap_options ref_config;
    softbit_cf32 points[SOFTBIT_MAX_TABLE_POINTS];

    LINE uint8_t bits[MOST_LLRS / 8];
    LINE softbit_ci16 ci16[SYMBOLS], gains[SYMBOLS];
    LINE softbit_cf32 cf32[SYMBOLS];
    LINE float variances[SYMBOLS];
    LINE uint32_t variances_q24[SYMBOLS];
    LINE softbit_llr llr[MOST_LLRS], priors[MOST_LLRS];
    LINE int8_t narrow[MOST_LLRS];
    softbit_cf64 exact[SYMBOLS], exact_gains[SYMBOLS];
    double exact_variances[SYMBOLS], nats[MOST_LLRS], prior_nats[MOST_LLRS];
} radio_link;

static softbit_ci16 to_q12(softbit_cf64 x) {
    return (softbit_ci16){(int16_t)lrint(x.re * SOFTBIT_SYMBOL_ONE),
                          (int16_t)lrint(x.im * SOFTBIT_SYMBOL_ONE)};
}

static void receive(radio_link *data, rng *random, bool fading) {
    const double deviation = sqrt(data->variance / 2.0);
    for (size_t i = 0; i < data->count; i++) {
        const softbit_cf64 x = data->exact[i];
        const softbit_cf64 h =
            fading ? (softbit_cf64){rng_gaussian(random) / sqrt(2), rng_gaussian(random) / sqrt(2)}
                   : (softbit_cf64){1, 0};
        const softbit_cf64 y = {h.re * x.re - h.im * x.im + deviation * rng_gaussian(random),
                                h.re * x.im + h.im * x.re + deviation * rng_gaussian(random)};
        data->ci16[i] = to_q12(data->exact[i] = y);
        data->cf32[i] = (softbit_cf32){(float)y.re, (float)y.im};
        data->gains[i] = to_q12(data->exact_gains[i] = h);
        data->exact_variances[i] = data->variances[i] = data->variance;
        data->variances_q24[i] = (uint32_t)(data->variance * SOFTBIT_VARIANCE_ONE);
    }
}

static void configure(radio_link *data, size_t flags) {
    data->config = (softbit_demap_options){.size = sizeof data->config};
    data->ref_config = (softbit_ref_demap_options){.size = sizeof data->ref_config};
    data->config.algorithm = data->ref_config.algorithm =
        flags & EXACT ? SOFTBIT_LOGMAP : SOFTBIT_MAXLOG;
    if (flags & PRIORS) {
        data->config.priors = data->priors;
        data->ref_config.priors = data->prior_nats;
    }
    if (flags & FADING) {
        data->config.gains_ci16 = data->gains;
        data->config.variances = data->variances;
        data->ref_config.gains = data->exact_gains;
        data->ref_config.variances = data->exact_variances;
    }
}

static softbit_status prepare(bench_run *run) {
    radio_link *data = run->data = BENCH_BUFFER(run, radio_link, 1);
    const size_t flags = run->parameter, bits = flags & BITS;
    data->count = flags & SMALL ? SMALL_SYMBOLS : SYMBOLS;
    run->items = (double)(data->count * bits);
    data->set = (softbit_constellation){flags & TABLE ? SOFTBIT_TABLE : (softbit_modulation)bits,
                                        1U << bits, data->points};
    for (int i = 0; i < SOFTBIT_MAX_TABLE_POINTS; i++) /* the time does not depend on them */
        data->points[i] = (softbit_cf32){cosf((float)i), sinf((float)i)};
    /* 3 dB per bit is where codes of high rate work. */
    data->variance = flags & QUIET ? 1e-4F : 1.F / (float)(1U << bits);
    configure(data, flags);

    rng_bytes(&run->random, data->bits, sizeof data->bits);
    rng_bpsk_llrs(&run->random, data->priors, data->bits, data->count * bits, 0);
    for (size_t i = 0; i < data->count * bits; i++)
        data->prior_nats[i] = (double)data->priors[i] / SOFTBIT_LLR_PER_NAT;
    TRY(softbit_ref_map(data->exact, data->bits, data->count, &data->set));
    receive(data, &run->random, flags & FADING);
    return SOFTBIT_OK;
}

static softbit_status demap(bench_run *run) {
    radio_link *data = run->data;
    if (run->parameter & FLOATS)
        return softbit_demap_cf32(run->backend, data->llr, data->cf32, data->count, &data->set,
                                  data->variance, &data->config);
    if (run->parameter & INT8)
        return softbit_demap_ci16_to_int8(run->backend, data->narrow, data->ci16, data->count,
                                          &data->set, data->variance, &data->config);
    return softbit_demap_ci16(run->backend, data->llr, data->ci16, data->count, &data->set,
                              data->variance, &data->config);
}

static softbit_status demap_integer(bench_run *run) {
    radio_link *data = run->data;
    return softbit_demap_integer(run->backend, data->llr, data->ci16, data->count,
                                 data->set.modulation, data->variances_q24[0],
                                 run->parameter & FADING ? data->variances_q24 : NULL);
}

static softbit_status ref_demap(bench_run *run) {
    radio_link *data = run->data;
    return softbit_ref_demap(data->nats, data->exact, data->count, &data->set, data->variance,
                             &data->ref_config);
}

/* The demappers' yardstick: it writes the same bytes. */
static softbit_status copy(bench_run *run) {
    radio_link *data = run->data;
    memcpy(data->llr, data->priors, (size_t)run->items * sizeof *data->llr);
    return SOFTBIT_OK;
}

static softbit_status map(bench_run *run) {
    radio_link *data = run->data;
    return run->parameter & FLOATS
               ? softbit_map_cf32(run->backend, data->cf32, data->bits, data->count, &data->set)
               : softbit_map_ci16(run->backend, data->ci16, data->bits, data->count, &data->set);
}

static softbit_status ref_map(bench_run *run) {
    radio_link *data = run->data;
    return softbit_ref_map(data->exact, data->bits, data->count, &data->set);
}

static softbit_status soft_map(bench_run *run) {
    radio_link *data = run->data;
    return softbit_soft_map_ci16(run->backend, data->ci16, data->variances, data->priors,
                                 data->count, &data->set);
}

static softbit_status ref_soft_map(bench_run *run) {
    radio_link *data = run->data;
    return softbit_ref_soft_map(data->exact, data->exact_variances, data->prior_nats, data->count,
                                &data->set);
}

static softbit_status estimate(bench_run *run) {
    radio_link *data = run->data;
    return softbit_estimate_noise_cf32(run->backend, &data->variance, data->cf32, data->count,
                                       &data->set);
}

static softbit_status ref_estimate(bench_run *run) {
    radio_link *data = run->data;
    return softbit_ref_estimate_noise(data->exact_variances, data->exact, data->count, &data->set);
}

#define DEMAP(kernel, name, parameter)                                                             \
    { kernel, name, "LLRs", parameter, prepare, demap, ref_demap }
#define BESIDE_MEMCPY(name, parameter)                                                             \
    DEMAP("demap-maxlog", name, parameter), {                                                      \
        "demap-maxlog", name "-memcpy", "LLRs", parameter, prepare, copy, NULL                     \
    }

const bench_case qam_cases[] = {
    DEMAP("demap-maxlog", "qpsk", 2),
    BESIDE_MEMCPY("16qam", 4),
    BESIDE_MEMCPY("64qam", 6),
    BESIDE_MEMCPY("256qam", 8),
    DEMAP("demap-maxlog", "1024qam", 10),
    BESIDE_MEMCPY("16qam-small", 4 | SMALL),
    BESIDE_MEMCPY("64qam-small", 6 | SMALL),
    BESIDE_MEMCPY("256qam-small", 8 | SMALL),
    DEMAP("demap-maxlog", "16qam-cf32", 4 | FLOATS),
    DEMAP("demap-maxlog", "64qam-cf32", 6 | FLOATS),
    DEMAP("demap-maxlog", "256qam-cf32", 8 | FLOATS),
    DEMAP("demap-maxlog", "64qam-40db", 6 | QUIET),
    DEMAP("demap-maxlog", "64qam-int8", 6 | INT8),
    DEMAP("demap-maxlog", "64qam-fading", 6 | FADING),
    DEMAP("demap-maxlog", "64qam-priors", 6 | PRIORS),
    DEMAP("demap-logmap", "64qam-priors", 6 | EXACT | PRIORS),
    DEMAP("demap-table-maxlog", "8-points", 3 | TABLE),
    DEMAP("demap-table-logmap", "32-points-priors", 5 | TABLE | EXACT | PRIORS),
    {"demap-integer", "16qam-small", "LLRs", 4 | SMALL, prepare, demap_integer, ref_demap},
    {"demap-integer", "64qam-fading", "LLRs", 6 | FADING, prepare, demap_integer, NULL},
    {"map", "64qam", "bits", 6, prepare, map, ref_map},
    {"map", "64qam-cf32", "bits", 6 | FLOATS, prepare, map, ref_map},
    {"map", "8-points", "bits", 3 | TABLE, prepare, map, ref_map},
    {"soft-map", "64qam", "LLRs", 6, prepare, soft_map, ref_soft_map},
    {"soft-map", "8-points", "LLRs", 3 | TABLE, prepare, soft_map, ref_soft_map},
    {"noise-estimate", "64qam", "bits", 6, prepare, estimate, ref_estimate},
    {"noise-estimate-table", "8-points", "bits", 3 | TABLE, prepare, estimate, ref_estimate},
    {0},
};
