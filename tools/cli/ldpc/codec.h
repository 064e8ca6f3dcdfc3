/* An LDPC code as the commands stream it. */
#ifndef SOFTBIT_CLI_LDPC_CODEC_H
#define SOFTBIT_CLI_LDPC_CODEC_H

#include "cli/block_codec.h"
#include "links/ldpc_description.h"

typedef struct {
    ldpc_description of;
    softbit_ldpc_options options;
} ldpc_form;

/* `form` must outlive the codec. With a stop rule, a block is trusted if that holds. */
block_codec ldpc_codec(const ldpc_form *form);

#endif
