/* The options that name or describe a convolutional code, and which of its bits are sent. */
#ifndef SOFTBIT_LINKS_CONV_DESCRIPTION_H
#define SOFTBIT_LINKS_CONV_DESCRIPTION_H

#include <softbit/convolutional.h>

#include "base/command.h"

typedef enum {
    CONV_LTE,
    CONV_CCSDS,
    CONV_WIFI,
    CONV_UMTS_1_2,
    CONV_UMTS_1_3,
    CONV_CUSTOM
} conv_name;

typedef struct {
    conv_name name;
    const char *generators, *feedback; /* in octal */
    softbit_ends ends;
    const char *puncturing;
} conv_settings;

extern const choice conv_choices[], ends_choices[];

/* --code, --generators, --feedback, --ends and --puncturing. They fill a conv_settings. */
extern const option conv_options[];

typedef struct {
    softbit_conv_code code;
    softbit_ends ends;
    size_t k, code_bits;
    size_t outputs;         /* code bits per step */
    const char *puncturing; /* a row of `cycle` digits per generator, with commas; or NULL */
    size_t cycle;
    size_t sent_bits; /* those that the puncturing leaves */
} conv_description;

/* The code for blocks of k bits, or a failure that names the option at fault. What the user left
 * out of `settings` is filled in. */
conv_description describe_conv_code(conv_settings *settings, size_t k, const invocation *call);

static inline uint32_t conv_polynomial(uint32_t generator) {
    return generator & ~(uint32_t)SOFTBIT_CONV_INVERTED;
}

/* Whether a bit of the library's codeword is sent. */
bool conv_sends(const conv_description *code, size_t bit);

/* The decoder's warm-up for a block sent in this many bits; 0 where its default will do. */
uint32_t conv_warm_up(const conv_description *code, size_t sent_bits);

#endif
