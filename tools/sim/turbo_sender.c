#include "sim/turbo_sender.h"

#include <math.h>
#include <string.h>

#include "base/common.h"
#include "sim/rate.h"

const turbo_plan turbo_plan_defaults = {.modem.modulation = SOFTBIT_BPSK};

const option turbo_plan_options[] = {
    OPTION(turbo_plan, named.name, "code", "NAME", "the turbo code", .choices = code_choices),
    OPTION(turbo_plan, named.k, "k", "K",
           "the bits in a block, any CRC included (default: lte 6144, umts 5114, ccsds 1784, "
           "custom 1024)",
           .min = 1, .max = SOFTBIT_TURBO_MAX_K),
    OPTION(turbo_plan, rate, "rate", "R",
           "the code rate, as 2/3 or 0.93; for ccsds 1/2, 1/3, 1/4 or 1/6 (default: 1/3, or a "
           "custom code's own)"),
    OPTION(turbo_plan, named.puncturing, "puncturing", "ROWS",
           "in place of --rate, which bits of each step to send: 1,10,01 alternates the parities"),
    {0},
};

static softbit_turbo_standard ccsds_of_rate(const char *text) {
    for (const choice *rate = ccsds_rate_choices; rate->name; rate++)
        if (fabs(rate_of(rate->name) - rate_of(text)) < 0.005)
            return (softbit_turbo_standard)rate->value;
    fail("--rate: found '%s', expected %s for the ccsds code", text,
         choice_list(ccsds_rate_choices).text);
}

static void complete_code(turbo_plan *plan, sim_link *link) {
    static const uint32_t default_k[] = {
        [CODE_LTE] = 6144, [CODE_UMTS] = 5114, [CODE_CCSDS] = 1784, [CODE_CUSTOM] = 1024};
    code_settings *named = &plan->named;
    named->k = named->k ? named->k : default_k[named->name];
    if (named->puncturing && plan->rate && named->name != CODE_CCSDS)
        fail("--puncturing: it sets the rate, so expected no --rate with it");
    if (!plan->rate && !named->puncturing && named->name != CODE_CUSTOM)
        plan->rate = "1/3";
    if (plan->rate && named->name == CODE_CCSDS)
        named->ccsds_rate = ccsds_of_rate(plan->rate);

    softbit_turbo_code described = plan->code = describe_code(named);
    require_ok(softbit_turbo_code_length(&plan->frame.code_bits, &described), "--code");
    if (named->name != CODE_CUSTOM) {
        link->unused_settings = named;
        return;
    }
    size_t count = named->k;
    if (described.constituents[0].tail == SOFTBIT_TAIL_INTERLEAVED)
        count += (size_t)ilogb(described.constituents[0].feedback);
    plan->code.interleaver =
        memcpy(SIM_BUFFER(link, uint32_t, count), described.interleaver, count * sizeof(uint32_t));
    release_code(&described);
}

/* NULL if each bit is sent once: as at a code's own rate, which leaves its tails out of account. */
static const int16_t *match_rate(const turbo_plan *plan, sim_link *link) {
    if (!plan->rate || plan->named.name == CODE_CCSDS)
        return NULL;
    const softbit_turbo_code *code = &plan->code;
    size_t step_bits = 3;
    for (size_t i = 1; i < SOFTBIT_TURBO_MAX_PARITIES; i++)
        step_bits +=
            (code->constituents[0].parity[i] != 0) + (code->constituents[1].parity[i] != 0);
    const double sent_bits = round(code->k / rate_of(plan->rate));
    if (sent_bits > SOFTBIT_TURBO_MAX_LENGTH)
        fail("--rate: found %s, expected one that sends at most %d bits", plan->rate,
             SOFTBIT_TURBO_MAX_LENGTH);
    if (sent_bits == (double)(step_bits * code->k))
        return NULL;
    return plan->named.name == CODE_LTE
               ? rate_match_lte(&link->buffers, code->k, (size_t)sent_bits)
               : rate_match_evenly(&link->buffers, code, (size_t)sent_bits);
}

/* A custom code runs on the general kernels, whose digests are those of UMTS and CCSDS. */
static void name_kernels(sim_link *link, code_name code) {
    static const char *const kernels[][2] = {
        [CODE_LTE] = {"crc lte-turbo-encode lte-rate-match map llr-float",
                      "demap lte-turbo-decode lte-turbo-batch lte-turbo-8bit"},
        [CODE_UMTS] = {"crc umts-turbo-encode map llr-float", "demap turbo umts-turbo-decode"},
        [CODE_CCSDS] = {"crc ccsds-turbo-encode map llr-float", "demap turbo ccsds-turbo-decode"},
        [CODE_CUSTOM] = {"crc umts-turbo-encode ccsds-turbo-encode map llr-float",
                         "demap turbo umts-turbo-decode ccsds-turbo-decode"},
    };
    link->sender_kernels = kernels[code][0];
    link->receiver_kernels = kernels[code][1];
}

void turbo_plan_prepare(turbo_plan *plan, sim_link *link, const invocation *call,
                        softbit_stop stop) {
    complete_code(plan, link);
    const size_t crc_bits = sim_crc_bits(stop);
    if (plan->code.k <= crc_bits)
        fail("--k: found %u, expected more than the CRC's %zu bits", plan->code.k, crc_bits);
    plan->frame.copies = match_rate(plan, link);
    plan->frame.demapping = call->common.algorithm;
    plan->frame.arithmetic = call->arithmetic;
    modem_prepare(&plan->modem, link, call, plan->frame);
    plan->stop = stop;
    plan->metric_bits = call->common.metric_bits;
    link->bits = plan->code.k - crc_bits;
    name_kernels(link, plan->named.name);
}

void turbo_sender_start(turbo_sender *sender, sim_worker *worker, const turbo_plan *plan,
                        turbo_use use) {
    const invocation on_kernels = {
        .backend = worker->link->backend,
        .common = {.engine = ENGINE_FIXED, .metric_bits = plan->metric_bits}};
    *sender = (turbo_sender){
        .link = worker->link,
        .plan = plan,
        .coder = turbo_coder_open(&plan->code, &on_kernels, use),
        .modem = modem_create(worker, plan->modem, plan->frame),
        .block = SIM_BUFFER(worker, uint8_t, bytes_for_bits(plan->code.k)),
        .codeword = SIM_BUFFER(worker, uint8_t, bytes_for_bits(plan->frame.code_bits))};
}

softbit_status turbo_sender_draw(turbo_sender *sender, sim_random *random) {
    const turbo_plan *plan = sender->plan;
    sim_bits(random, sender->block, sender->link->bits);
    TRY(sim_end_in_crc(sender->link, sender->block, plan->code.k, plan->stop));
    return turbo_coder_encode(&sender->coder, sender->codeword, sender->block);
}
