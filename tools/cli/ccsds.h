/* What CCSDS 131.0-B puts around a frame. */
#ifndef SOFTBIT_CLI_CCSDS_H
#define SOFTBIT_CLI_CCSDS_H

#include <softbit/turbo.h>

#include "cli/frame_finder.h"

/* The marker of a frame that is not turbo coded. */
#define CCSDS_FRAME_MARKER                                                                         \
    { 0x1A, 0xCF, 0xFC, 0x1D }

sync_marker ccsds_marker(softbit_turbo_standard rate);

/* The short sequence repeats after 255 bits, and the long one after 131071. */
typedef enum { RANDOMISER_SHORT, RANDOMISER_LONG } randomiser_kind;
extern const choice randomiser_choices[];

/* The randomiser's sequence, a byte for each bit. */
void ccsds_randomiser(uint8_t *sequence, size_t count, randomiser_kind kind);

#endif
