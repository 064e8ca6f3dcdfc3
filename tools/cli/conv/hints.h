/* The options of conv-decode that are often mistaken. */
#ifndef SOFTBIT_CLI_CONV_HINTS_H
#define SOFTBIT_CLI_CONV_HINTS_H

#include "cli/block_hints.h"
#include "cli/conv/codec.h"

/* find_slip(), with the other layout, the other CRC, and the generators in other conventions. */
phrase find_conv_slip(const stream_start *start, const conv_form *given, const invocation *call);

#endif
