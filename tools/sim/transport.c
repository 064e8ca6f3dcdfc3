#include "sim/transport.h"

#include <math.h>

#include "base/common.h"
#include "links/turbo_description.h"
#include "sim/rate.h"

enum { PASSES };

static const choice standard_choices[] = {
    {"lte", SOFTBIT_CHAIN_LTE}, {"nr", SOFTBIT_CHAIN_NR}, {0}};

const option transport_options[] = {
    OPTION(transport_settings, block.standard, "standard", "NAME", "whose transport block to send",
           .choices = standard_choices),
    OPTION(transport_settings, block.tbs, "tbs", "BITS", "its payload", .min = 8,
           .max = SOFTBIT_NR_MAX_TBS),
    OPTION(transport_settings, rate, "rate", "R", "payload bits for each sent bit"),
    OPTION(transport_settings, passes, "passes", "N", "the most turns of the outer loop", .min = 1,
           .max = 1000),
    OPTION(transport_settings, plain, "plain", NULL,
           "the baseline: no outer loop, and the decoder of softbit decode"),
    {0},
};

static void require_size(const block_setting *block, size_t sent_bits) {
    const size_t tbs = block->tbs;
    const float rate = fminf((float)tbs / (float)sent_bits, 0.95F);
    if (block->standard == SOFTBIT_CHAIN_LTE && (tbs % 8 != 0 || tbs > SOFTBIT_LTE_MAX_TBS))
        fail("--tbs: found %zu, expected a multiple of 8 up to %d", tbs, SOFTBIT_LTE_MAX_TBS);
    if (block->standard == SOFTBIT_CHAIN_NR && softbit_nr_tbs_at_most(tbs, rate) != tbs)
        fail("--tbs: found %zu, expected a size that NR can send, such as %zu", tbs,
             softbit_nr_tbs_at_most(tbs, rate));
}

static void choose_options(transport_settings *set, const invocation *call) {
    const bool lte = set->block.standard == SOFTBIT_CHAIN_LTE;
    if (!lte && option_given(call, "metric-bits") && call->common.metric_bits != 8)
        fail("--metric-bits: found %u, expected 8, which is all that NR's decoder has",
             (unsigned)call->common.metric_bits);
    if (set->plain && option_given(call, "passes") && set->passes != 1)
        fail("--passes: found %u, expected 1 with --plain", (unsigned)set->passes);
    set->passes = set->plain ? 1 : set->passes;
    softbit_lte_segmentation sizes;
    if (lte && !set->plain && softbit_lte_segmentation_get(&sizes, set->block.tbs) == SOFTBIT_OK)
        notice_wide_metrics(call, &(softbit_turbo_code){.size = sizeof(softbit_turbo_code),
                                                        .standard = SOFTBIT_TURBO_LTE,
                                                        .k = sizes.large_k});
    set->block.metric_bits = lte ? call->common.metric_bits : 0;
    set->options = (softbit_chain_options){sizeof set->options, call->common.algorithm,
                                           call->common.iterations, set->passes};
}

void transport_prepare(transport_settings *set, sim_link *link, const invocation *call,
                       size_t streams) {
    block_setting *block = &set->block;
    const softbit_modulation modulation = block->modulation;
    if (modulation < SOFTBIT_QPSK || modulation > SOFTBIT_QAM1024)
        fail("--modulation: found %s, expected qpsk to 1024qam",
             softbit_modulation_name(modulation));
    const double symbols = ceil(block->tbs / rate_of(set->rate) / modulation - 1e-6);
    if (symbols + (double)streams > SOFTBIT_LTE_MAX_SYMBOLS)
        fail("--rate: found %s, expected one that needs under 2^24 symbols", set->rate);
    block->symbols = (uint32_t)round_up((size_t)symbols, streams);
    require_size(block, (size_t)block->symbols * modulation);
    choose_options(set, call);
    if (set->plain && (link->reference || loss_is_wanted(set->loss)))
        fail("--plain: it has no reference here, so expected neither --engine ref nor --loss");
    loss_check_without_posteriors(set->loss, link);

    set->figures[0] = (sim_figure){"mean_passes", "mean passes", SIM_MEAN, PASSES, .linear = true};
    loss_add_figures(set->figures + 1, set->loss);
    for (set->figure_count = 0; set->figures[set->figure_count].key;)
        set->figure_count++;
    link->figures = set->figures;
    link->bits = block->tbs;
    link->only_metric_bits = block->standard == SOFTBIT_CHAIN_NR ? 8 : 0;
    link->sender_kernels = block->standard == SOFTBIT_CHAIN_LTE ? "lte-encode" : "nr-encode";
}

softbit_status transport_start(transport_work *work, sim_worker *worker,
                               const transport_settings *set) {
    const softbit_isa isa = worker->link->isa;
    work->set = set;
    TRY(coded_block_make(&work->block, &worker->buffers, set->block, isa));
    if (!set->plain)
        return coded_block_reference(&work->ideal, &work->block);
    const softbit_lte_config lte = {sizeof lte, isa, set->block.tbs,
                                    .metric_bits = set->block.metric_bits};
    const softbit_nr_config nr = {sizeof nr, isa, .max_tbs = set->block.tbs};
    work->llr = SIM_BUFFER(worker, softbit_llr, work->block.bits);
    if (set->block.standard == SOFTBIT_CHAIN_LTE)
        SIM_OBJECT(worker, softbit_lte_decoder, work->lte, &lte);
    else
        SIM_OBJECT(worker, softbit_nr_decoder, work->nr, &nr);
    return SOFTBIT_OK;
}

void transport_stop(transport_work *work) { softbit_ref_chain_destroy(work->ideal); }

softbit_status transport_send(transport_work *work, sim_random *random) {
    sim_bits(random, work->block.payload, work->block.tbs);
    return coded_block_encode(&work->block);
}

softbit_status transport_decode_plainly(transport_work *work) {
    const coded_block *block = &work->block;
    const softbit_chain_options *given = &work->set->options;
    const softbit_turbo_options turbo = {sizeof turbo, given->algorithm,
                                         .iterations = given->iterations};
    const softbit_ldpc_options ldpc = {sizeof ldpc, given->algorithm,
                                       .iterations = given->iterations};
    softbit_lte_result lte;
    softbit_nr_result nr;
    work->result.passes = 1;
    return work->lte ? softbit_lte_decode_llr(work->lte, NULL, block->decided, &lte, work->llr,
                                              &block->lte, &turbo)
                     : softbit_nr_decode_llr(work->nr, NULL, block->decided, &nr, work->llr,
                                             &block->nr, &ldpc);
}

softbit_status transport_receive(sim_worker *worker, sim_outcome *outcome,
                                 transport_receiver *iterative, transport_receiver *plain,
                                 transport_receiver *ideal) {
    const transport_work *work = worker->data;
    const coded_block *block = &work->block;
    TRY((worker->link->reference ? ideal : work->set->plain ? plain : iterative)(worker));
    outcome->bit_errors = sim_bit_errors(block->payload, block->decided, block->tbs);
    outcome->measures[PASSES] = work->result.passes;
    if (!work->set->loss.asked)
        return SOFTBIT_OK;
    TRY(ideal(worker));
    loss_record(outcome, sim_bit_errors(block->payload, block->decided, block->tbs), block->tbs);
    return SOFTBIT_OK;
}
