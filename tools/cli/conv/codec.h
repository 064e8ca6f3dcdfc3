/* A convolutional code in the form that its files have. */
#ifndef SOFTBIT_CLI_CONV_CODEC_H
#define SOFTBIT_CLI_CONV_CODEC_H

#include "cli/block_codec.h"
#include "links/conv_description.h"

typedef struct {
    uint32_t k;
    uint32_t matched_bits; /* 0 without LTE's rate matching */
    uint32_t sequential;   /* each generator's bits together, not each step's */

    conv_description code;
    softbit_algorithm algorithm;
    bool finds_remainder; /* of the CRC-16 that a block ends in */
} conv_form;

/* --k, --sent-bits and --layout. They fill a conv_form. */
extern const option conv_form_options[];

/* Completes the form, or fails on options that do not go together. */
block_codec conv_codec(conv_form *form, conv_settings *settings, const invocation *call);

#endif
