/* An LTE subframe of 20 MHz on two antennas, counted in the resource elements of one. */
#include <softbit/ref/equalise.h>

#include "bench/case.h"

enum { ANTENNAS = 2, SYMBOLS = 14, SUBCARRIERS = 1200, COUNT = SYMBOLS * SUBCARRIERS };
enum { GRID = ANTENNAS * COUNT };

static const softbit_pilot_place uplink[] = {{3, 0}, {10, 0}};
static const softbit_pilot_place downlink[] = {{0, 0}, {4, 3}, {7, 0}, {11, 3}};

/* The grid, then the channels of each port. The pilots are read from the grid. */
typedef struct {
    softbit_estimator_config config;
    softbit_estimator *estimator;
    const softbit_pilot_place *places;
    size_t rows;
    softbit_ci16 *values, *outputs;
    softbit_cf64 *wide_values, *wide_outputs;
    uint32_t noise[ANTENNAS], *variances;
    double wide_noise[ANTENNAS], *wide_variances;
} channel;

static softbit_status prepare_ports(bench_run *run, size_t ports) {
    channel *data = run->data = BENCH_BUFFER(run, channel, 1);
    const size_t count = (1 + ports) * GRID, wide = run->reference;
    *data = (channel){.noise = {200000, 300000}, .wide_noise = {0.012, 0.018}};
    data->values = BENCH_BUFFER(run, softbit_ci16, count);
    data->outputs = BENCH_BUFFER(run, softbit_ci16, GRID);
    data->variances = BENCH_BUFFER(run, uint32_t, COUNT);
    data->wide_values = BENCH_BUFFER(run, softbit_cf64, wide * count);
    data->wide_outputs = BENCH_BUFFER(run, softbit_cf64, wide * GRID);
    data->wide_variances = BENCH_BUFFER(run, double, wide *COUNT);
    rng_bytes(&run->random, data->values, count * sizeof *data->values);
    for (size_t i = 0; i < count; i++) {
        softbit_ci16 *x = &data->values[i];
        *x = (softbit_ci16){(int16_t)(x->re / 8), (int16_t)(x->im / 8)};
        if (wide)
            data->wide_values[i] = (softbit_cf64){x->re / 4096.0, x->im / 4096.0};
    }
    for (size_t i = 0; i < COUNT; i++) {
        data->variances[i] = rng_below(&run->random, SOFTBIT_VARIANCE_ONE);
        if (wide)
            data->wide_variances[i] = (double)data->variances[i] / SOFTBIT_VARIANCE_ONE;
    }
    run->items = COUNT;
    return SOFTBIT_OK;
}

/* The parameter is the ports. */
static softbit_status prepare(bench_run *run) { return prepare_ports(run, run->parameter); }

/* The parameter is the pilots' spacing. */
static softbit_status prepare_estimator(bench_run *run) {
    TRY(prepare_ports(run, 0));
    channel *data = run->data;
    data->places = run->parameter > 1 ? downlink : uplink;
    data->rows = run->parameter > 1 ? COUNT_OF(downlink) : COUNT_OF(uplink);
    data->config = (softbit_estimator_config){sizeof data->config, run->isa, SUBCARRIERS,
                                              .spacing = (uint32_t)run->parameter};
    BENCH_OBJECT(run, softbit_estimator, data->estimator, &data->config);
    return SOFTBIT_OK;
}

TIMED(estimate, softbit_estimate_channel(data->estimator, data->outputs, data->noise, data->values,
                                         data->values, data->places, data->rows, ANTENNAS, SYMBOLS))
TIMED(ref_estimate, softbit_ref_estimate_channel(data->wide_outputs, data->wide_noise,
                                                 data->wide_values, data->wide_values, data->places,
                                                 data->rows, ANTENNAS, SYMBOLS, &data->config))
TIMED(combine,
      softbit_combine(run->backend, data->outputs, data->variances, data->values,
                      data->values + GRID, data->noise, COUNT, COUNT, ANTENNAS, run->parameter))
TIMED(ref_combine, softbit_ref_combine(data->wide_outputs, data->wide_variances, data->wide_values,
                                       data->wide_values + GRID, data->wide_noise, COUNT, COUNT,
                                       ANTENNAS, run->parameter))
TIMED(weigh, softbit_equalise_sc_fdma(run->backend, data->outputs, data->variances, data->values,
                                      data->variances, SUBCARRIERS, SYMBOLS))
TIMED(ref_weigh,
      softbit_ref_equalise_sc_fdma(data->wide_outputs, data->wide_variances, data->wide_values,
                                   data->wide_variances, SUBCARRIERS, SYMBOLS))

const bench_case equalise_cases[] = {
    {"equalise-estimate", "uplink-1200", "elements", 1, prepare_estimator, estimate, ref_estimate},
    {"equalise-estimate", "downlink-1200", "elements", 6, prepare_estimator, estimate,
     ref_estimate},
    {"equalise-combine", "1-port", "elements", 1, prepare, combine, ref_combine},
    {"equalise-combine", "2-ports", "elements", 2, prepare, combine, ref_combine},
    {"equalise-combine", "4-ports", "elements", 4, prepare, combine, ref_combine},
    {"equalise-sc-fdma", "1200", "elements", 0, prepare, weigh, ref_weigh},
    {0},
};
