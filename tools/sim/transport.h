/* What the scenarios around an LTE or NR transport block share. Each sends the block's symbols
 * through its own channel, and has an iterative receiver, its reference, and a plain receiver. */
#ifndef SOFTBIT_SIM_TRANSPORT_H
#define SOFTBIT_SIM_TRANSPORT_H

#include "links/stimuli/chain_block.h"
#include "sim/loss.h"

enum {
    TRANSPORT_COMMON = SIM_COMMON | TAKES_ALGORITHM | TAKES_ITERATIONS | TAKES_METRIC_BITS,
    TRANSPORT_MEASURES = 1, /* a scenario's own come after these */
};

/* Those of --plain, for a scenario's `receiver_kernels`. */
#define PLAIN_KERNELS "lte-decode nr-decode"

typedef struct {
    block_setting block; /* the scenario sets its `modulation` */
    const char *rate;
    uint32_t passes;
    bool plain;
    loss_settings loss;

    softbit_chain_options options;
    sim_figure figures[SIM_MOST_FIGURES];
    size_t figure_count;
} transport_settings;

/* --standard, --tbs, --rate, --passes and --plain. Give loss_options its `loss` as well. */
extern const option transport_options[];

/* Completes the settings and most of the link. The symbols become a multiple of `streams`. */
void transport_prepare(transport_settings *set, sim_link *link, const invocation *call,
                       size_t streams);

/* A scenario's workspace starts with this. */
typedef struct {
    const transport_settings *set;
    coded_block block;
    softbit_ref_chain *ideal;
    softbit_chain_result result;
    softbit_lte_decoder *lte; /* for --plain: one of these two, and its input */
    softbit_nr_decoder *nr;
    softbit_llr *llr;
} transport_work;

softbit_status transport_start(transport_work *work, sim_worker *worker,
                               const transport_settings *set);
void transport_stop(transport_work *work);

/* Fills the block's `sent`. */
softbit_status transport_send(transport_work *work, sim_random *random);

/* From the work's `llr` to the block's `decided`, by the standard's own decoder. */
softbit_status transport_decode_plainly(transport_work *work);

typedef softbit_status transport_receiver(sim_worker *worker);

/* Runs the receivers that the options ask for, and counts their errors. With --loss, the ideal one
 * runs last. */
softbit_status transport_receive(sim_worker *worker, sim_outcome *outcome,
                                 transport_receiver *iterative, transport_receiver *plain,
                                 transport_receiver *ideal);

#endif
