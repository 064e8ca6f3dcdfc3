/* A convolutional code in the form that its files have. */
#ifndef SOFTBIT_CLI_CONV_CODEC_H
#define SOFTBIT_CLI_CONV_CODEC_H

#include "cli/block_check.h"
#include "cli/block_codec.h"
#include "links/conv_description.h"

enum { MOST_MASKS = 16 };

/* What a block's CRC may be XORed with. */
typedef struct {
    uint32_t count;
    uint16_t of[MOST_MASKS];
} crc_masks;

typedef struct {
    uint32_t k;
    uint32_t matched_bits; /* 0 without LTE's rate matching */
    uint32_t sequential;   /* each generator's bits together, not each step's */

    conv_description code;
    conv_algorithm algorithm;
    block_check check;
    crc_masks masks;
} conv_form;

/* --k, --sent-bits and --layout. They fill a conv_form. */
extern const option conv_form_options[];

/* Completes the form, or fails on options that do not go together. */
void complete_conv_form(conv_form *form, conv_settings *settings, const invocation *call);

/* `form` must outlive the codec. */
block_codec conv_codec(const conv_form *form);

#endif
