/* The CRC that a decoded block may end in. */
#ifndef SOFTBIT_CLI_BLOCK_CHECK_H
#define SOFTBIT_CLI_BLOCK_CHECK_H

#include <softbit/core.h>

/* The two of 16 bits share a generator. LTE's starts from 0, and CCSDS's from all ones. */
typedef enum { CHECK_NONE, CHECK_CRC24A, CHECK_CRC24B, CHECK_CCSDS, CHECK_LTE16 } block_check;

/* Fails unless blocks of k bits have room for the CRC. */
void require_room_for(block_check check, size_t k);

/* The CRC-16 that starts from the other value; CHECK_NONE for any other check. */
block_check other_crc16(block_check check);

/* What the block's last bits would have to be XORed with to be its CRC. `bits` is restored. */
uint32_t crc_remainder(const softbit_backend *backend, uint8_t *bits, size_t k, block_check check);

#endif
