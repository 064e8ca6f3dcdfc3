/* Counts the core's cycles with SysTick, which unlike DWT's counter is also on a Cortex-M0, and in
 * QEMU. It counts down through 24 bits, and its interrupt counts the laps. */
#include "board.h"

typedef struct {
    uint32_t control, reload, current;
} systick;

enum { ENABLE = 1, INTERRUPT = 2, CORE_CLOCK = 4, LAP = 1 << 24 };

/* NOLINTNEXTLINE(performance-no-int-to-ptr): the architecture fixes the address */
static volatile systick *const timer = (volatile systick *)0xE000E010;
static volatile uint32_t laps;

/* picolibc's vector table has this name. CMSIS calls it SysTick_Handler. */
void arm_systick_isr(void);
void arm_systick_isr(void) { laps++; }

void board_start_cycles(void) {
    timer->reload = LAP - 1;
    timer->current = 0;
    timer->control = ENABLE | INTERRUPT | CORE_CLOCK;
}

/* The interrupt comes as the count reaches 0, so at 0 the lap is in doubt. */
uint64_t board_cycles(void) {
    uint32_t lap, left;
    do {
        lap = laps;
        left = timer->current;
    } while (left == 0 || lap != laps);
    return (uint64_t)lap * LAP + (LAP - left);
}
