/* A turbo code with the form that its codewords have in a file. */
#ifndef SOFTBIT_CLI_TURBO_CODEC_H
#define SOFTBIT_CLI_TURBO_CODEC_H

#include "cli/block_codec.h"
#include "links/turbo_description.h"

typedef enum { LAYOUT_SEQUENTIAL, LAYOUT_INTERLEAVED } code_layout;
typedef enum { CHECK_NONE, CHECK_CRC24A, CHECK_CRC24B, CHECK_CRC16 } block_check;

typedef struct {
    softbit_turbo_code code;
    code_layout layout;
    bool randomised;
    bool marked; /* the encoder puts the sync marker first */

    softbit_turbo_options options;
    bool single;
    block_check check;
    bool judged; /* results have their quality */
} turbo_settings;

extern const choice layout_choices[], check_choices[];

/* --layout, into a turbo_settings. */
extern const option layout_options[];

static inline bool is_ccsds(const softbit_turbo_code *code) {
    return code->standard >= SOFTBIT_TURBO_CCSDS_1_2;
}

static inline bool has_layouts(const softbit_turbo_code *code) {
    return code->standard == SOFTBIT_TURBO_LTE && !code->puncturing;
}

/* Fails on options that the code does not have. `randomiser` is that option's name. */
void require_form(const turbo_settings *settings, const invocation *call, const char *randomiser);

/* `settings` must outlive the codec. */
block_codec turbo_codec(const turbo_settings *settings);

#endif
