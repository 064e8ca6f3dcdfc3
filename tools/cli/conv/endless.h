/* conv-decode --stream: a convolutional code with no blocks, joined anywhere. */
#ifndef SOFTBIT_CLI_CONV_ENDLESS_H
#define SOFTBIT_CLI_CONV_ENDLESS_H

#include "cli/conv/codec.h"
#include "cli/conv/framer.h"
#include "io/llr_file.h"

typedef struct {
    bool stream, sync, qpsk;
    frame_settings frames;
    const char *report;
} endless_settings;

extern const option endless_options[];

/* It fails on an option that needs --stream or --sync, if that is missing. */
bool is_endless(const endless_settings *settings, const invocation *call);

/* All of the command after its options. `form` has the frames' length, if it is known, and CRC. */
int decode_endless(const endless_settings *settings, const conv_form *form, conv_settings *code,
                   llr_settings llrs, bit_packing packing, const invocation *call);

#endif
