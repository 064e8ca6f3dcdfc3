/* What CCSDS 131.0-B puts around a turbo codeword. */
#ifndef SOFTBIT_CLI_TURBO_CCSDS_H
#define SOFTBIT_CLI_TURBO_CCSDS_H

#include <softbit/turbo.h>

#include "cli/frame_finder.h"

sync_marker ccsds_marker(softbit_turbo_standard rate);

/* The short sequence repeats after 255 bits, and the long one after 131071. */
typedef enum { RANDOMISER_SHORT, RANDOMISER_LONG } randomiser_kind;

/* The randomiser's sequence, a byte for each bit. */
void ccsds_randomiser(uint8_t *sequence, size_t count, randomiser_kind kind);

#endif
