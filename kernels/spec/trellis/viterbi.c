#include "spec/trellis/viterbi.h"

#include <string.h>

enum { MOST_STATES = 1 << (SOFTBIT_CONV_MAX_CONSTRAINT_LENGTH - 1) };

/* Whether some path other than that of zeros sends only zeros, for ever or until it rejoins that
 * one. Paths are linear, so one that lasts memory + 2 cycles lasts for ever. */
static bool is_catastrophic(const conv_taps *taps, const puncturing *pattern) {
    enum { FROM_START = 1, FROM_ZERO = 2 }; /* how a state was reached, sending only zeros */
    const unsigned states = 1U << taps->memory;
    uint8_t reached[MOST_STATES], next[MOST_STATES];
    memset(reached, FROM_START, states);
    unsigned any = 0;
    for (size_t t = 0; t < (taps->memory + 2) * pattern->period; t++) {
        reached[0] = FROM_ZERO;
        memset(next, 0, states);
        any = 0;
        for (unsigned w = 1; w < 2 * states; w++)
            if (reached[w / 2] && !(conv_label(taps, w) & pattern->sent[t % pattern->period])) {
                next[w % states] |= reached[w / 2];
                any |= reached[w / 2];
            }
        if (next[0] & FROM_ZERO)
            return true;
        memcpy(reached, next, states);
    }
    return any & FROM_START;
}

static puncturing unpunctured(const conv_taps *taps) {
    return (puncturing){1, {(uint8_t)((1U << taps->outputs) - 1)}};
}

softbit_status softbit_viterbi_read_code(conv_taps *taps, const softbit_conv_code *code) {
    const softbit_status status = softbit_conv_read_code(taps, code);
    if (status == SOFTBIT_ERR_CONSTRAINT_LENGTH || (status == SOFTBIT_OK && taps->memory < 2))
        return SOFTBIT_ERR_VITERBI_LENGTH;
    TRY(status);
    const puncturing all = unpunctured(taps);
    return is_catastrophic(taps, &all) ? SOFTBIT_ERR_CATASTROPHIC : SOFTBIT_OK;
}

softbit_status softbit_viterbi_read_puncturing(puncturing *pattern, const conv_taps *taps,
                                               const softbit_viterbi_stream_config *config) {
    const size_t period = config->period;
    if (period > SOFTBIT_VITERBI_MAX_PERIOD)
        return SOFTBIT_ERR_STREAM_PUNCTURING;
    *pattern = period ? (puncturing){.period = period} : unpunctured(taps);
    size_t sent = period ? 0 : taps->outputs;
    for (unsigned i = 0; i < SOFTBIT_TRELLIS_MAX_BITS; i++) {
        const uint64_t row = config->puncturing[i];
        if (row >> (i < taps->outputs ? period : 0))
            return SOFTBIT_ERR_STREAM_PUNCTURING;
        for (size_t t = 0; t < period; t++) {
            const unsigned bit = row >> (period - 1 - t) & 1;
            pattern->sent[t] |= (uint8_t)(bit << i);
            sent += bit;
        }
    }
    if (sent <= pattern->period)
        return SOFTBIT_ERR_STREAM_PUNCTURING;
    return is_catastrophic(taps, pattern) ? SOFTBIT_ERR_CATASTROPHIC : SOFTBIT_OK;
}
