/* The tables of 3GPP TS 38.212 for polar codes. */
#ifndef SOFTBIT_SPEC_POLAR_TABLES_H
#define SOFTBIT_SPEC_POLAR_TABLES_H

#include <softbit/polar.h>

enum { POLAR_INPUT_PATTERN = 164, POLAR_SUB_BLOCKS = 32 };

/* Table 5.3.1.2-1: the positions, least reliable first. */
extern const uint16_t softbit_polar_sequence[SOFTBIT_POLAR_MAX_LENGTH];
/* Table 5.3.1.1-1: the input interleaver. */
extern const uint8_t softbit_polar_input_pattern[POLAR_INPUT_PATTERN];
/* Table 5.4.1.1-1: the sub-blocks, in the order of sending. */
extern const uint8_t softbit_polar_sub_blocks[POLAR_SUB_BLOCKS];

#endif
