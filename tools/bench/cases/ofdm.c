#include <softbit/ref/ofdm.h>

#include "bench/case.h"

/* A subframe of LTE at 20 MHz. A case's parameter is whether it is the uplink's. */
enum { SYMBOLS = 14, SUBCARRIERS = 1200, SAMPLES = 30720 };

typedef struct {
    softbit_ofdm_config config;
    softbit_ofdm *ofdm;
    softbit_ci16 *input, *output;
    softbit_cf64 *exact_input, *exact_output;
} channel;

static softbit_status prepare_pilots(bench_run *run) {
    channel *data = run->data = BENCH_BUFFER(run, channel, 1);
    data->output = BENCH_BUFFER(run, softbit_ci16, SUBCARRIERS);
    data->exact_output = BENCH_BUFFER(run, softbit_cf64, SUBCARRIERS);
    run->items = (double)run->parameter;
    return SOFTBIT_OK;
}

static softbit_status prepare_with(bench_run *run, uint32_t precoded) {
    channel *data = run->data = BENCH_BUFFER(run, channel, 1);
    data->config = (softbit_ofdm_config){.size = sizeof data->config,
                                         .isa = run->isa,
                                         .points = 2048,
                                         .subcarriers = SUBCARRIERS,
                                         .centre = run->parameter ? SOFTBIT_OFDM_HALF_SHIFT
                                                                  : SOFTBIT_OFDM_DC_GAP,
                                         .prefix = 144,
                                         .long_prefix = 160,
                                         .advance = 72,
                                         .precoded = precoded};
    BENCH_OBJECT(run, softbit_ofdm, data->ofdm, &data->config);
    data->input = BENCH_BUFFER(run, softbit_ci16, SAMPLES);
    data->output = BENCH_BUFFER(run, softbit_ci16, SAMPLES);
    if (run->reference) {
        data->exact_input = BENCH_BUFFER(run, softbit_cf64, SAMPLES);
        data->exact_output = BENCH_BUFFER(run, softbit_cf64, SAMPLES);
    }
    for (size_t i = 0; i < SAMPLES; i++) {
        data->input[i].re = rng_noisy(&run->random, 0, 2896);
        data->input[i].im = rng_noisy(&run->random, 0, 2896);
        if (run->reference)
            data->exact_input[i] = (softbit_cf64){data->input[i].re, data->input[i].im};
    }
    run->items = SAMPLES;
    return SOFTBIT_OK;
}

static softbit_status prepare_receiver(bench_run *run) { return prepare_with(run, 0); }
static softbit_status prepare_sender(bench_run *run) {
    return prepare_with(run, run->parameter ? 0x77 : 0);
}

static const softbit_lte_pusch_pilot_config cell = {sizeof cell, .cell_id = 300};

TIMED(demodulate,
      softbit_ofdm_demodulate(data->ofdm, data->output, NULL, data->input, 1, 0, 0, SYMBOLS, 0))
TIMED(ref_demodulate, softbit_ref_ofdm_demodulate(&data->config, data->exact_output,
                                                  data->exact_input, 1, 0, 0, SYMBOLS))
TIMED(modulate,
      softbit_ofdm_modulate(data->ofdm, data->output, NULL, data->input, 1, 0, 0, SYMBOLS, 0))
TIMED(ref_modulate, softbit_ref_ofdm_modulate(&data->config, data->exact_output, data->exact_input,
                                              1, 0, 0, SYMBOLS))
TIMED(zadoff_chu, softbit_zadoff_chu(run->backend, data->output, 0, 839, 839, 129))
TIMED(ref_zadoff_chu, softbit_ref_zadoff_chu(data->exact_output, 0, 839, 839, 129))
TIMED(gold, softbit_gold_pilots(run->backend, data->output, 0, run->parameter, 12345))
TIMED(ref_gold, softbit_ref_gold_pilots(data->exact_output, 0, run->parameter, 12345))
TIMED(pusch, softbit_lte_pusch_pilots(run->backend, data->output, run->parameter, 9, &cell))
TIMED(ref_pusch, softbit_ref_lte_pusch_pilots(data->exact_output, run->parameter, 9, &cell))

const bench_case ofdm_cases[] = {
    {"ofdm-demodulate", "lte-downlink", "samples", 0, prepare_receiver, demodulate, ref_demodulate},
    {"ofdm-demodulate", "lte-uplink", "samples", 1, prepare_receiver, demodulate, ref_demodulate},
    {"ofdm-modulate", "lte-downlink", "samples", 0, prepare_sender, modulate, ref_modulate},
    {"ofdm-modulate", "lte-uplink", "samples", 1, prepare_sender, modulate, ref_modulate},
    {"zadoff-chu", "839", "pilots", 839, prepare_pilots, zadoff_chu, ref_zadoff_chu},
    {"gold-pilots", "1200", "pilots", SUBCARRIERS, prepare_pilots, gold, ref_gold},
    {"pusch-pilots", "1200", "pilots", SUBCARRIERS, prepare_pilots, pusch, ref_pusch},
    {0},
};
