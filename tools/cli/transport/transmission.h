/* How a block is sent: as options, and as the "softbit:" fields of a recording. */
#ifndef SOFTBIT_CLI_TRANSPORT_TRANSMISSION_H
#define SOFTBIT_CLI_TRANSPORT_TRANSMISSION_H

#include <softbit/lte.h>
#include <softbit/nr.h>

#include "io/sigmf/sigmf.h"

typedef enum { STANDARD_LTE, STANDARD_NR } radio_standard;
typedef enum { DL_SCH, SL_SCH, UL_SCH, NPUSCH, BCH, DCI, UCI } radio_channel;

enum { MOST_SYMBOLS = SOFTBIT_NR_MAX_SYMBOLS, MOST_PAYLOAD_BITS = SOFTBIT_NR_MAX_TBS };

/* The fields of every channel. Each reads those that are its own. */
typedef struct {
    radio_standard standard;
    radio_channel channel;
    softbit_modulation modulation;
    uint32_t tbs, symbols, rv, c_init, layers, soft_buffer_bits;
    uint32_t interleaver_columns, guard_symbol, tones, scrambler_offset, unscrambled;
    double code_rate;
    uint32_t rnti, ssb_max, ssb_index;
} transmission_fields;

/* These fill all of it but `symbols`. */
extern const option transmission_options[];
extern const transmission_fields transmission_defaults;

extern const choice channel_choices[], transmission_modulations[];

static inline bool is_control(const transmission_fields *transmission) {
    return transmission->channel >= BCH;
}

static inline bool lacks_crc(const transmission_fields *transmission) {
    return transmission->channel == UCI && transmission->tbs <= 11;
}

/* With no CRC or with CRC6, one of a few wrong guesses is likely to pass. */
static inline bool passes_by_chance(const transmission_fields *transmission) {
    return transmission->channel == UCI && transmission->tbs <= 19;
}

/* As stated, or else those that are usual on the channel. */
static inline uint32_t columns_of(const transmission_fields *transmission) {
    const uint32_t usual = transmission->channel == UL_SCH ? 12 : 10;
    return transmission->interleaver_columns ? transmission->interleaver_columns : usual;
}

/* Qm, and G. */
size_t symbol_bits_of(const transmission_fields *transmission);
size_t sent_bits_of(const transmission_fields *transmission);

/* Reads each field that no option gave. */
void transmission_read(transmission_fields *transmission, const invocation *call,
                       const sigmf_reader *from);
json_t *transmission_json(const transmission_fields *transmission);

/* Fails on a field that is missing, or that belongs to the other standard. */
void require_fields(const transmission_fields *transmission, const invocation *call,
                    const char *subject);

#endif
