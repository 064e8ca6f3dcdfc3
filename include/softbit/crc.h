/** Cyclic redundancy checks. */
#ifndef SOFTBIT_CRC_H
#define SOFTBIT_CRC_H

#include <softbit/core.h>

SOFTBIT_BEGIN_DECLS

/** The CRCs of 3GPP TS 36.212 5.1.1 and 38.212 5.1: start value 0, no reflection, no final XOR. */
typedef enum softbit_crc_type {
    SOFTBIT_CRC24A = 0, /**< 24 bits, generator 0x1864CFB: on a transport block. */
    SOFTBIT_CRC24B = 1, /**< 24 bits, generator 0x1800063: on a code block. */
    SOFTBIT_CRC16 = 2,  /**< 16 bits, generator 0x11021: on control and broadcast messages. */
    SOFTBIT_CRC24C = 3, /**< 24 bits, generator 0x1B2B117: on NR's BCH and DCI. */
    SOFTBIT_CRC11 = 4,  /**< 11 bits, generator 0xE21: on NR's UCI of 20 bits or more. */
    SOFTBIT_CRC6 = 5,   /**< 6 bits, generator 0x61: on NR's UCI of 12 to 19 bits. */
} softbit_crc_type;

/**
 * The CRC of a message. Over a message followed by its own CRC, that is 0.
 *
 * @param crc   In its low bits. The highest of them is sent first.
 * @param bits  [(count + 7) / 8] The message.
 * @param count Its length in bits.
 * @return SOFTBIT_ERR_RANGE for an unknown type.
 */
SOFTBIT_API softbit_status softbit_crc(const softbit_backend *backend, uint32_t *crc,
                                       const uint8_t *bits, size_t count, softbit_crc_type type);

/**
 * The CRC of a block's message, XORed with the CRC that ends the block. That is 0 if the CRC holds,
 * or the mask that it was sent with, such as an RNTI.
 *
 * @param count The block's bits, the CRC included.
 * @return SOFTBIT_ERR_RANGE for an unknown type, or a block with no room for a message.
 */
SOFTBIT_API softbit_status softbit_crc_remainder(const softbit_backend *backend,
                                                 uint32_t *remainder, const uint8_t *bits,
                                                 size_t count, softbit_crc_type type);

SOFTBIT_END_DECLS
#endif
