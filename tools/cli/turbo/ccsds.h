/* What CCSDS 131.0-B puts around a turbo codeword, and within its frame. */
#ifndef SOFTBIT_CLI_TURBO_CCSDS_H
#define SOFTBIT_CLI_TURBO_CCSDS_H

#include <softbit/turbo.h>

#include "cli/frame_finder.h"

sync_marker ccsds_marker(softbit_turbo_standard rate);

/* The randomiser's sequence, a byte for each bit. */
void ccsds_randomiser(uint8_t *sequence, size_t count);

/* True if the frame, of 32 bits or more, ends in its CRC-16, which starts from all ones. */
bool ccsds_crc_holds(const softbit_backend *backend, uint8_t *frame, size_t bits);

#endif
