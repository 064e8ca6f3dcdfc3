/* Each case takes the same few blocks in every call, at the SNR where a tenth of them fail. */
#include <softbit/ref/whitener.h>

#include "bench/case.h"
#include "links/stimuli/chain_block.h"

enum { BLOCKS = 16, ANTENNAS = 4, LINEAR_ITERATIONS = 20 };

typedef enum { MIMO, LINEAR, COLOURED, DIRECTION } receiver_kind;

typedef struct {
    receiver_kind kind;
    block_setting block;
    double snr_db;
} setting;

static const setting settings[] = {
    {MIMO, {SOFTBIT_CHAIN_NR, SOFTBIT_QAM16, 4096, .symbols = 2048}, 10.07},
    {LINEAR, {SOFTBIT_CHAIN_NR, SOFTBIT_QAM16, 4096, .symbols = 2048}, 11.76},
    {MIMO, {SOFTBIT_CHAIN_LTE, SOFTBIT_QAM16, 4096, .symbols = 2048}, 10.48},
    {LINEAR, {SOFTBIT_CHAIN_LTE, SOFTBIT_QAM16, 4096, .symbols = 2048}, 11.92},
    {COLOURED, {SOFTBIT_CHAIN_LTE, SOFTBIT_QPSK, 2024, .symbols = 3036}, -10},
    {DIRECTION, {SOFTBIT_CHAIN_LTE, SOFTBIT_QAM16, 1000, .symbols = 500}, 0.6},
};

typedef struct {
    const setting *set;
    coded_block block;
    mimo_problems problems[BLOCKS];
    mimo_values samples[BLOCKS];
    softbit_position positions[ANTENNAS];
    softbit_doa_receiver_config array;
    softbit_mmse *mmse;
    softbit_whitener *whitener;
    softbit_doa_receiver *finder;
    softbit_lte_decoder *lte;
    softbit_nr_decoder *nr;
    softbit_llr *llr;
    double *nats;
    softbit_chain_result result;
    softbit_doa_result direction;
} channel;

static softbit_status make_receivers(bench_run *run, channel *data) {
    const block_setting *block = &data->set->block;
    const softbit_mmse_config mmse = {sizeof mmse, run->isa, ANTENNAS, .streams = ANTENNAS};
    const softbit_whitener_config whitener = {sizeof whitener, run->isa, block->symbols};
    const softbit_lte_config lte = {sizeof lte, run->isa, .max_tbs = block->tbs};
    const softbit_nr_config nr = {sizeof nr, run->isa, .max_tbs = block->tbs};
    TRY(softbit_array_linear(data->positions, ANTENNAS, 0.5F));
    data->array = (softbit_doa_receiver_config){sizeof data->array, run->isa,
                                                block->modulation,  ANTENNAS,
                                                block->symbols,     .positions = data->positions};
    BENCH_OBJECT(run, softbit_mmse, data->mmse, &mmse);
    BENCH_OBJECT(run, softbit_whitener, data->whitener, &whitener);
    BENCH_OBJECT(run, softbit_doa_receiver, data->finder, &data->array);
    BENCH_OBJECT(run, softbit_lte_decoder, data->lte, &lte);
    BENCH_OBJECT(run, softbit_nr_decoder, data->nr, &nr);
    data->llr = BENCH_BUFFER(run, softbit_llr, data->block.bits);
    data->nats = BENCH_BUFFER(run, double, data->block.bits);
    return SOFTBIT_OK;
}

static softbit_status prepare(bench_run *run) {
    const setting *set = &settings[run->parameter];
    channel *data = run->data = BENCH_BUFFER(run, channel, 1);
    const coded_block *block = &data->block;
    data->set = set;
    TRY(coded_block_draw(&data->block, &run->buffers, &run->random, set->block, run->isa));
    TRY(make_receivers(run, data));
    for (size_t i = 0; i < BLOCKS; i++)
        if (set->kind == COLOURED)
            data->samples[i] = coded_block_in_noise(block, &run->buffers, &run->random,
                                                    (softbit_cf64){0.9, 0}, set->snr_db);
        else if (set->kind == DIRECTION)
            data->samples[i] = coded_block_at_array(block, &run->buffers, &run->random,
                                                    &data->array, 0.35, 0, set->snr_db);
        else
            data->problems[i] = coded_block_through_antennas(
                block, &run->buffers, &run->random,
                (mimo_setting){ANTENNAS, ANTENNAS, .snr_db = set->snr_db, .aligned = true});
    run->items = (double)block->tbs * (run->reference ? 1 : BLOCKS);
    return SOFTBIT_OK;
}

static softbit_status receive_linearly(const channel *data, const mimo_problems *p) {
    const coded_block *block = &data->block;
    const softbit_demap_options demap = {sizeof demap, .variances = p->variances.floats};
    const softbit_ldpc_options ldpc = {sizeof ldpc, .iterations = LINEAR_ITERATIONS};
    const softbit_turbo_options turbo = {sizeof turbo, .iterations = LINEAR_ITERATIONS};
    softbit_lte_result lte;
    softbit_nr_result nr;
    TRY(mimo_run_ci16(data->mmse, p));
    TRY(softbit_demap_ci16(block->backend, data->llr, p->estimates.q12, block->symbols,
                           &block->constellation, 0, &demap));
    return block->config.standard == SOFTBIT_CHAIN_LTE
               ? softbit_lte_decode_llr(data->lte, NULL, block->decided, &lte, data->llr,
                                        &block->lte, &turbo)
               : softbit_nr_decode_llr(data->nr, NULL, block->decided, &nr, data->llr, &block->nr,
                                       &ldpc);
}

static const softbit_doa_options known = {sizeof known, .gain = 1};

static softbit_status receive_one(channel *data, size_t i) {
    const coded_block *block = &data->block;
    const mimo_problems *p = &data->problems[i];
    switch (data->set->kind) {
    case MIMO:
        return softbit_chain_receive_mimo_ci16(block->chain, data->mmse, block->decided,
                                               &data->result, p->received.q12, p->channels.q12,
                                               p->noise_variance, NULL);
    case LINEAR:
        return receive_linearly(data, p);
    case COLOURED:
        return softbit_chain_receive_coloured_ci16(block->chain, data->whitener, block->decided,
                                                   &data->result, data->samples[i].q12, NULL);
    default:
        return softbit_chain_receive_doa_ci16(block->chain, data->finder, block->decided,
                                              &data->result, &data->direction, data->samples[i].q12,
                                              ANTENNAS, &known, NULL);
    }
}

static softbit_status receive(bench_run *run) {
    for (size_t i = 0; i < BLOCKS; i++)
        TRY(receive_one(run->data, i));
    return SOFTBIT_OK;
}

/* The first block alone. It makes its objects anew, which takes a few per cent of its time. */
static softbit_status receive_ideally(bench_run *run) {
    channel *data = run->data;
    const mimo_problems *p = data->problems;
    const softbit_mmse_config config = {sizeof config, .antennas = ANTENNAS, .streams = ANTENNAS};
    uint8_t *payload = data->block.decided;
    softbit_ref_chain *chain;
    softbit_ref_mmse *mmse = NULL;
    softbit_ref_doa_receiver *finder = NULL;
    softbit_status status = coded_block_reference(&chain, &data->block);
    if (status == SOFTBIT_OK)
        status = data->set->kind == MIMO ? softbit_ref_mmse_create(&mmse, &config)
                                         : softbit_ref_doa_receiver_create(&finder, &data->array);
    if (status == SOFTBIT_OK && data->set->kind == MIMO)
        status =
            softbit_ref_chain_receive_mimo(chain, mmse, payload, &data->result, p->received.doubles,
                                           p->channels.doubles, p->noise_variance, NULL);
    else if (status == SOFTBIT_OK && data->set->kind == COLOURED)
        status = softbit_ref_chain_receive_coloured(chain, payload, &data->result,
                                                    data->samples->doubles, NULL);
    else if (status == SOFTBIT_OK)
        status =
            softbit_ref_chain_receive_doa(chain, finder, payload, &data->result, &data->direction,
                                          data->samples->doubles, ANTENNAS, &known, NULL);
    softbit_ref_doa_receiver_destroy(finder);
    softbit_ref_mmse_destroy(mmse);
    softbit_ref_chain_destroy(chain);
    return status;
}

static softbit_status prepare_whitener(bench_run *run) {
    TRY(prepare(run));
    run->items = settings[run->parameter].block.symbols;
    return SOFTBIT_OK;
}

TIMED(whiten, softbit_whiten_ci16(data->whitener, data->llr, NULL, data->samples->q12, NULL,
                                  data->block.symbols, &data->block.constellation))
TIMED(whiten_ideally, softbit_ref_whiten(data->nats, NULL, data->samples->doubles, NULL,
                                         data->block.symbols, &data->block.constellation))

const bench_case chain_cases[] = {
    {"chain-mimo", "nr", "bits", 0, prepare, receive, receive_ideally},
    {"chain-mimo", "nr-linear", "bits", 1, prepare, receive, NULL},
    {"chain-mimo", "lte", "bits", 2, prepare, receive, receive_ideally},
    {"chain-mimo", "lte-linear", "bits", 3, prepare, receive, NULL},
    {"chain-coloured", "lte", "bits", 4, prepare, receive, receive_ideally},
    {"chain-doa", "lte", "bits", 5, prepare, receive, receive_ideally},
    {"whiten", "qpsk", "symbols", 4, prepare_whitener, whiten, whiten_ideally},
    {0},
};
