/* The transmitter and the channel of the turbo scenarios. Whatever the rate, the receiver gets an
 * LLR for each bit of the whole codeword, as turbo-decode takes them. */
#ifndef SOFTBIT_SIM_TURBO_SENDER_H
#define SOFTBIT_SIM_TURBO_SENDER_H

#include <softbit/turbo.h>

#include "sim/modem.h"

typedef enum { SENT_LTE, SENT_UMTS, SENT_CCSDS } sent_code;

typedef struct {
    sent_code name;
    uint32_t k;
    const char *rate, *puncturing;
    modem_settings modem;

    /* Set by turbo_plan_prepare(). */
    softbit_turbo_code code;
    modem_frame frame;
    softbit_stop stop; /* if it names a CRC, the block ends in that */
} turbo_plan;

extern const turbo_plan turbo_plan_defaults;
/* --code, --k, --rate and --puncturing. */
extern const option turbo_plan_options[];

/* Completes the plan, and sets the link's `bits`; or fails. */
void turbo_plan_prepare(turbo_plan *plan, sim_link *link, const invocation *call,
                        softbit_stop stop);

typedef struct {
    const sim_link *link;
    const turbo_plan *plan;
    modem *modem;
    uint8_t *block, *codeword;
} turbo_sender;

softbit_status turbo_sender_start(turbo_sender *sender, sim_worker *worker, const turbo_plan *plan);
/* Draws a block and encodes it. The modem then sends the codeword. */
softbit_status turbo_sender_draw(turbo_sender *sender, sim_random *random);

#endif
