/* What `decode` needs to know of NR's control channels, beyond their codec. */
#ifndef SOFTBIT_CLI_NR_CONTROL_CODEC_H
#define SOFTBIT_CLI_NR_CONTROL_CODEC_H

#include <softbit/polar.h>

#include "cli/transport/codec.h"

static inline bool lacks_crc(const transmission_fields *transmission) {
    return transmission->channel == UCI && transmission->tbs <= 11;
}

/* With no CRC or with CRC6, one of a few wrong guesses is likely to pass. */
static inline bool passes_by_chance(const transmission_fields *transmission) {
    return transmission->channel == UCI && transmission->tbs <= 19;
}

/* The RNTI with which this DCI would pass, in hexadecimal. Empty if noise could account for it. */
phrase implied_rnti(const chain_method *method, const capture *received);

#endif
