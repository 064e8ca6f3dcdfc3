/* The transmitter and the channel of the turbo scenarios. After rate matching, the receiver still
 * gets an LLR for each bit of the codeword, as turbo-decode takes them. */
#ifndef SOFTBIT_SIM_TURBO_SENDER_H
#define SOFTBIT_SIM_TURBO_SENDER_H

#include "links/turbo_coder.h"
#include "links/turbo_description.h"
#include "sim/modem.h"

typedef struct {
    const char *rate;
    code_settings named;
    modem_settings modem;

    /* Set by turbo_plan_prepare(). */
    uint32_t metric_bits;
    softbit_turbo_code code;
    modem_frame frame;
    softbit_stop stop; /* if it names a CRC, the block ends in that */
} turbo_plan;

extern const turbo_plan turbo_plan_defaults;
extern const option turbo_plan_options[];
/* clang-format off */
#define TURBO_PLAN_GROUPS(plan)                                                                    \
    {turbo_plan_options, &(plan)}, MODEM_GROUPS((plan).modem),                                     \
    {custom_code_options, &(plan).named}
/* clang-format on */

/* Completes the plan, and sets the link's `bits` and kernels; or fails. */
void turbo_plan_prepare(turbo_plan *plan, sim_link *link, const invocation *call,
                        softbit_stop stop);

typedef struct {
    const sim_link *link;
    const turbo_plan *plan;
    turbo_coder coder; /* of the kernels; close it afterwards */
    modem *modem;
    uint8_t *block, *codeword;
} turbo_sender;

void turbo_sender_start(turbo_sender *sender, sim_worker *worker, const turbo_plan *plan,
                        turbo_use use);
/* Draws a block and encodes it. The modem then sends the codeword. */
softbit_status turbo_sender_draw(turbo_sender *sender, sim_random *random);

#endif
