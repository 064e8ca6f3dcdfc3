/* The options of turbo-decode that are often mistaken. */
#ifndef SOFTBIT_CLI_TURBO_HINTS_H
#define SOFTBIT_CLI_TURBO_HINTS_H

#include "cli/block_hints.h"
#include "cli/turbo/codec.h"

/* find_slip(), with the other layout, the other randomisers and the other CRC. */
phrase find_turbo_slip(const stream_start *start, const turbo_settings *given,
                       const invocation *call);

#endif
