/** The reference of <softbit/crc.h>. */
#ifndef SOFTBIT_REF_CRC_H
#define SOFTBIT_REF_CRC_H

#include <softbit/crc.h>

SOFTBIT_BEGIN_DECLS

SOFTBIT_API softbit_status softbit_ref_crc(uint32_t *crc, const uint8_t *bits, size_t count,
                                           softbit_crc_type type);
SOFTBIT_API softbit_status softbit_ref_crc_remainder(uint32_t *remainder, const uint8_t *bits,
                                                     size_t count, softbit_crc_type type);

SOFTBIT_END_DECLS
#endif
