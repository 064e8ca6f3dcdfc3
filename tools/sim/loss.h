/* For a scenario that measures its loss against the ideal receiver, on the same frames. */
#ifndef SOFTBIT_SIM_LOSS_H
#define SOFTBIT_SIM_LOSS_H

#include "sim/scenario.h"

/* The last two measures are taken. */
enum { IDEAL_FAILS = SIM_MEASURES - 2, IDEAL_BER };

typedef struct {
    bool asked;
    double screen; /* nats, or 0 */
} loss_settings;

/* --loss and --screen. */
extern const option loss_options[];

static inline bool loss_is_wanted(loss_settings loss) { return loss.asked || loss.screen > 0; }

/* With --arithmetic, --algorithm is the ideal receiver's alone: this fails if there is none. */
void loss_check_algorithm(loss_settings loss, const invocation *call);
/* For a receiver of transport blocks: this fails for --screen, and for --loss on the reference. */
void loss_check_without_posteriors(loss_settings loss, const sim_link *link);

/* Writes three figures if the loss is wanted: ideal_fer, ideal_ber and loss_db. */
void loss_add_figures(sim_figure *figures, loss_settings loss);

/* Whether the ideal receiver must run on a frame, given its outcome and its weakest posterior. */
bool loss_needs_ideal(loss_settings loss, const sim_outcome *outcome, double weakest_nats);
void loss_record(sim_outcome *outcome, uint64_t ideal_errors, size_t bits);

double weakest_nats(const softbit_llr *llr, size_t count);

#endif
