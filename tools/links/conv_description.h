/* The options that name or describe a convolutional code, and which of its bits are sent. */
#ifndef SOFTBIT_LINKS_CONV_DESCRIPTION_H
#define SOFTBIT_LINKS_CONV_DESCRIPTION_H

#include <softbit/viterbi.h>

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

/* The common --algorithm, with one more choice. It fills a conv_algorithm. */
typedef uint32_t conv_algorithm; /* a softbit_algorithm, or CONV_VITERBI */
enum { CONV_VITERBI = SOFTBIT_LOGMAP + 1 };
extern const option conv_algorithm_options[];

static inline softbit_algorithm soft_algorithm(conv_algorithm algorithm) {
    return algorithm == CONV_VITERBI ? SOFTBIT_MAXLOG : (softbit_algorithm)algorithm;
}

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

/* Fails unless the algorithm takes the code, its puncturing and its ends. */
void require_decodable(const conv_description *code, conv_algorithm algorithm);

/* The puncturing, as a stream takes it. */
softbit_viterbi_stream_config conv_stream_config(const conv_description *code, softbit_isa isa);

static inline uint32_t conv_polynomial(uint32_t generator) {
    return generator & ~(uint32_t)SOFTBIT_CONV_INVERTED;
}

/* Whether a bit of the library's codeword is sent. */
bool conv_sends(const conv_description *code, size_t bit);

/* The decoder's warm-up for a block sent in this many bits; 0 where its default will do. */
uint32_t conv_warm_up(const conv_description *code, size_t sent_bits);

#endif
