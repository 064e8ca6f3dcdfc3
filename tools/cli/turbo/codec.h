/* A turbo code with the form that its codewords have in a file. */
#ifndef SOFTBIT_CLI_TURBO_CODEC_H
#define SOFTBIT_CLI_TURBO_CODEC_H

#include "cli/block_check.h"
#include "cli/block_codec.h"
#include "cli/ccsds.h"
#include "links/turbo_description.h"

typedef enum { LAYOUT_SEQUENTIAL, LAYOUT_INTERLEAVED } code_layout;

typedef struct {
    softbit_turbo_code code;
    code_layout layout;
    bool randomised;
    randomiser_kind randomiser;
    bool marked; /* the encoder puts the sync marker first */

    softbit_turbo_options options;
    bool single;
    block_check check;
    bool judged; /* all results have their quality */
} turbo_settings;

extern const choice layout_choices[], check_choices[];

/* --layout and --randomiser, into a turbo_settings. */
extern const option form_options[];

static inline bool is_ccsds(const softbit_turbo_code *code) {
    return code->standard >= SOFTBIT_TURBO_CCSDS_1_2;
}

static inline bool has_layouts(const softbit_turbo_code *code) {
    return code->standard == SOFTBIT_TURBO_LTE && !code->puncturing;
}

/* Completes the settings, or fails on options that the code does not have. `randomiser` is the name
 * of the option that switches it on. */
void complete_form(turbo_settings *settings, const invocation *call, const char *randomiser);

/* `settings` must outlive the codec. */
block_codec turbo_codec(const turbo_settings *settings);

#endif
