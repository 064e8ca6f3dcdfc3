/* All that the benchmark needs of a board. */
#ifndef BOARD_H
#define BOARD_H

#include <stdint.h>

void board_start_cycles(void);
/* It must not wrap. */
uint64_t board_cycles(void);

#endif
