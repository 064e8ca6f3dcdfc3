#include "sim/turbo_sender.h"

#include <math.h>
#include <softbit/lte_turbo.h>

#include "sim/rate.h"
#include "turbo/iteration.h"

enum { CRC_BITS = 24 };

static const choice code_choices[] = {{"lte", SENT_LTE}, {0}};

const turbo_plan turbo_plan_defaults = {.modem.modulation = SOFTBIT_BPSK};

const option turbo_plan_options[] = {
    OPTION(turbo_plan, name, "code", "NAME", "the turbo code", .choices = code_choices),
    OPTION(turbo_plan, k, "k", "K", "the bits in a block, any CRC included (default: 6144)",
           .min = 1, .max = SOFTBIT_TURBO_MAX_K),
    OPTION(turbo_plan, rate, "rate", "R",
           "the code rate, as 2/3 or 0.93 (default: 1/3, which is the whole codeword)"),
    OPTION(turbo_plan, puncturing, "puncturing", "ROWS",
           "in place of --rate, which bits of each step to send: 1,10,01 alternates the parities"),
    {0},
};

static void describe_code(turbo_plan *plan) {
    plan->k = plan->k ? plan->k : SOFTBIT_LTE_MAX_K;
    if (softbit_lte_k_at_least(plan->k) != plan->k)
        fail("--k: found %u, expected a block size of the lte code", plan->k);
    plan->code = (softbit_turbo_code){
        .size = sizeof plan->code, .standard = SOFTBIT_TURBO_LTE, .k = plan->k};
    require_ok(softbit_turbo_code_length(&plan->frame.code_bits, &plan->code), "--code");
}

/* NULL if each bit is sent once. */
static const int16_t *match_rate(turbo_plan *plan, sim_link *link) {
    if (plan->puncturing && plan->rate)
        fail("--puncturing: it sets the rate, so expected no --rate with it");
    if (plan->puncturing)
        return rate_puncture(&link->buffers, &plan->code, plan->puncturing);
    plan->rate = plan->rate ? plan->rate : "1/3";
    const size_t sent_bits = (size_t)lround(plan->k / rate_of(plan->rate));
    if (sent_bits == 3 * plan->k)
        return NULL;
    return rate_match_lte(&link->buffers, plan->k, sent_bits);
}

void turbo_plan_prepare(turbo_plan *plan, sim_link *link, const invocation *call,
                        softbit_stop stop) {
    describe_code(plan);
    plan->frame.copies = match_rate(plan, link);
    plan->frame.demapping = call->common.algorithm;
    plan->stop = stop;
    link->bits = plan->k - (stops_on_crc(stop) ? CRC_BITS : 0);
}

softbit_status turbo_sender_start(turbo_sender *sender, sim_worker *worker,
                                  const turbo_plan *plan) {
    *sender = (turbo_sender){
        .link = worker->link,
        .plan = plan,
        .modem = modem_create(worker, plan->modem, plan->frame),
        .block = SIM_BUFFER(worker, uint8_t, bytes_for_bits(plan->k)),
        .codeword = SIM_BUFFER(worker, uint8_t, bytes_for_bits(plan->frame.code_bits))};
    return SOFTBIT_OK;
}

softbit_status turbo_sender_draw(turbo_sender *sender, sim_random *random) {
    const turbo_plan *plan = sender->plan;
    const sim_link *link = sender->link;
    sim_bits(random, sender->block, link->bits);
    if (stops_on_crc(plan->stop)) {
        uint32_t crc;
        TRY(softbit_crc(link->backend, &crc, sender->block, link->bits, crc_of_stop(plan->stop)));
        for (size_t i = 0; i < CRC_BITS; i++)
            set_bit(sender->block, link->bits + i, crc >> (CRC_BITS - 1 - i) & 1);
    }
    return softbit_lte_turbo_encode(link->backend, sender->codeword, sender->block, plan->k);
}
