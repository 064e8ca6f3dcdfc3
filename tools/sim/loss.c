#include "sim/loss.h"

#include <stdlib.h>

const option loss_options[] = {
    OPTION(loss_settings, asked, "loss", NULL,
           "run the ideal receiver on the same frames, and give the loss against it in dB"),
    OPTION(loss_settings, screen, "screen", "NATS",
           "a quicker --loss, which can only come out higher: the ideal receiver skips frames that "
           "were right with no posterior LLR below this",
           .min = 0.125, .max = 4095),
    {0},
};

void loss_check_algorithm(loss_settings loss, const invocation *call) {
    if (call->arithmetic && option_given(call, "algorithm") && !loss_is_wanted(loss))
        fail("--algorithm: beside --arithmetic it is the ideal receiver's, so expected --loss too");
}

void loss_check_without_posteriors(loss_settings loss, const sim_link *link) {
    if (loss.screen > 0 || (link->reference && loss.asked))
        fail("%s", link->reference ? "--loss: the reference is the ideal receiver, so expected "
                                     "--engine fixed"
                                   : "--screen: a chain gives no posteriors, so expected --loss");
}

void loss_add_figures(sim_figure *figures, loss_settings loss) {
    if (!loss_is_wanted(loss))
        return;
    figures[0] =
        (sim_figure){"ideal_fer", "ideal frame error rate", SIM_MEAN, IDEAL_FAILS, .beside = "fer"};
    figures[1] =
        (sim_figure){"ideal_ber", "ideal bit error rate", SIM_MEAN, IDEAL_BER, .beside = "ber"};
    figures[2] = (sim_figure){"loss_db", "loss (dB)", SIM_LOSS, IDEAL_FAILS, .linear = true};
}

bool loss_needs_ideal(loss_settings loss, const sim_outcome *outcome, double weakest_nats) {
    return loss.screen > 0 ? outcome->bit_errors > 0 || weakest_nats < loss.screen : loss.asked;
}

void loss_record(sim_outcome *outcome, uint64_t ideal_errors, size_t bits) {
    outcome->measures[IDEAL_FAILS] = ideal_errors > 0;
    outcome->measures[IDEAL_BER] = (double)ideal_errors / (double)bits;
}

double weakest_nats(const softbit_llr *llr, size_t count) {
    int weakest = INT16_MAX;
    for (size_t i = 0; i < count; i++)
        weakest = abs(llr[i]) < weakest ? abs(llr[i]) : weakest;
    return (double)weakest / SOFTBIT_LLR_PER_NAT;
}
