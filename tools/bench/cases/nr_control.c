/* Whole control blocks, from scrambled LLRs to a checked payload. Successive calls take different
 * blocks, or the CPU would learn one block's branches. */
#include <softbit/ref/llr.h>
#include <softbit/ref/nr_control.h>

#include "bench/case.h"

typedef struct {
    softbit_nr_control_channel channel;
    uint32_t payload_bits, sent_bits, list, blocks;
    double esn0_db; /* of a bit: about where one block in a hundred fails with a list of 8 */
} workload;

enum { DCI_1, DCI_2, DCI_4, DCI_8, DCI_16, DCI_32, DCI_BATCH_1, DCI_BATCH_8, BCH, UCI, UCI_11 };

static const workload workloads[] = {
    [DCI_1] = {SOFTBIT_NR_DCI, 40, 432, 1, 1, -7.2},
    [DCI_2] = {SOFTBIT_NR_DCI, 40, 432, 2, 1, -7.2},
    [DCI_4] = {SOFTBIT_NR_DCI, 40, 432, 4, 1, -7.2},
    [DCI_8] = {SOFTBIT_NR_DCI, 40, 432, 8, 1, -7.2},
    [DCI_16] = {SOFTBIT_NR_DCI, 40, 432, 16, 1, -7.2},
    [DCI_32] = {SOFTBIT_NR_DCI, 40, 432, 32, 1, -7.2},
    [DCI_BATCH_1] = {SOFTBIT_NR_DCI, 40, 432, 1, 44, -7.2},
    [DCI_BATCH_8] = {SOFTBIT_NR_DCI, 40, 432, 8, 44, -7.2},
    [BCH] = {SOFTBIT_NR_BCH, 32, 864, 8, 1, -10.9},
    [UCI] = {SOFTBIT_NR_UCI, 256, 864, 8, 1, -3.8},
    [UCI_11] = {SOFTBIT_NR_UCI, 11, 32, 8, 1, -1},
};

enum { STORED_BLOCKS = 44, RNTI = 0x4601 };

typedef struct {
    softbit_nr_control block;
    softbit_polar_options options;
    size_t blocks, next;
    softbit_polar_decoder *decoder;
    uint8_t *payloads, *sent;
    softbit_llr *llr;
    double *nats;
    softbit_polar_result results[STORED_BLOCKS];
    softbit_nr_dci_candidate candidates[STORED_BLOCKS];
    softbit_nr_dci found[STORED_BLOCKS];
} coding;

static softbit_status prepare(bench_run *run) {
    const workload *work = &workloads[run->parameter];
    const size_t bytes = bytes_for_bits(work->payload_bits), sent = work->sent_bits;
    coding *c = run->data = BENCH_BUFFER(run, coding, 1);
    *c = (coding){.block = {.size = sizeof c->block,
                            .channel = work->channel,
                            .payload_bits = work->payload_bits,
                            .sent_bits = work->sent_bits,
                            .c_init = 500,
                            .rnti = RNTI,
                            .ssb_max = 8},
                  .options = {.size = sizeof c->options, .list = work->list},
                  .blocks = run->reference ? 1 : work->blocks,
                  .payloads = BENCH_BUFFER(run, uint8_t, STORED_BLOCKS * bytes),
                  .sent = BENCH_BUFFER(run, uint8_t, bytes_for_bits(sent)),
                  .llr = BENCH_BUFFER(run, softbit_llr, STORED_BLOCKS * sent),
                  .nats = BENCH_BUFFER(run, double, STORED_BLOCKS *sent)};
    for (size_t i = 0; i < STORED_BLOCKS; i++) {
        rng_bytes(&run->random, c->payloads, bytes);
        TRY(softbit_nr_control_encode(run->backend, c->sent, c->payloads, &c->block));
        rng_bpsk_llrs(&run->random, c->llr + i * sent, c->sent, sent, work->esn0_db);
    }
    softbit_ref_llr_to_nats(c->nats, c->llr, STORED_BLOCKS * sent);
    run->items = (double)c->blocks;
    const softbit_polar_decoder_config config = {
        .size = sizeof config, .isa = run->isa, .max_list = work->list};
    BENCH_OBJECT(run, softbit_polar_decoder, c->decoder, &config);
    return SOFTBIT_OK;
}

/* Where this call's LLRs start. */
static size_t next_llrs(coding *c) {
    c->next = (c->next + c->blocks) % STORED_BLOCKS;
    return c->next * c->block.sent_bits;
}

static softbit_status decode(bench_run *run) {
    coding *c = run->data;
    return softbit_nr_control_decode(c->decoder, c->payloads, c->results, c->llr + next_llrs(c),
                                     c->blocks, &c->block, &c->options);
}

static softbit_status decode_ideally(bench_run *run) {
    coding *c = run->data;
    return softbit_ref_nr_control_decode(c->payloads, c->results, c->nats + next_llrs(c), &c->block,
                                         &c->options, SOFTBIT_REF_POLAR_IDEAL);
}

static softbit_status encode(bench_run *run) {
    const coding *c = run->data;
    return softbit_nr_control_encode(run->backend, c->sent, c->payloads, &c->block);
}

static softbit_status encode_plainly(bench_run *run) {
    const coding *c = run->data;
    return softbit_ref_nr_control_encode(c->sent, c->payloads, &c->block);
}

/* A slot's 44 decodings: 6, 6, 6, 2 and 2 places at the five aggregation levels, each with two
 * sizes. One of them holds DCI. */
static softbit_status prepare_search(bench_run *run) {
    TRY(prepare(run));
    coding *c = run->data;
    for (uint32_t i = 0; i < STORED_BLOCKS; i++) {
        const uint32_t place = i / 2, level = place < 18 ? place / 6 : place / 2 - 6;
        c->candidates[i] = (softbit_nr_dci_candidate){
            c->llr + place * 216, i % 2 ? 57 : 40, 108U << level, c->block.c_init + (place > 12)};
    }
    run->items = STORED_BLOCKS;
    return SOFTBIT_OK;
}

static softbit_status search(bench_run *run) {
    static const uint16_t rntis[] = {0xFFFF, 0xFFFE, RNTI};
    coding *c = run->data;
    return softbit_nr_dci_search(c->decoder, c->found, c->candidates, STORED_BLOCKS, rntis,
                                 COUNT_OF(rntis), &c->options);
}

#define DECODE(name, parameter)                                                                    \
    { "nr-control-decode", name, "blocks", parameter, prepare, decode, decode_ideally }

const bench_case nr_control_cases[] = {
    {"nr-control-encode", "dci-40-432", "blocks", DCI_8, prepare, encode, encode_plainly},
    DECODE("dci-40-432-list1", DCI_1),
    DECODE("dci-40-432-list2", DCI_2),
    DECODE("dci-40-432-list4", DCI_4),
    DECODE("dci-40-432-list8", DCI_8),
    DECODE("dci-40-432-list16", DCI_16),
    DECODE("dci-40-432-list32", DCI_32),
    DECODE("dci-40-432-list1-batch", DCI_BATCH_1),
    DECODE("dci-40-432-list8-batch", DCI_BATCH_8),
    DECODE("bch-list8", BCH),
    DECODE("uci-256-864-list8", UCI),
    DECODE("uci-11-32", UCI_11),
    {"nr-dci-search", "44-list8", "candidates", DCI_8, prepare_search, search, NULL},
    {0},
};
