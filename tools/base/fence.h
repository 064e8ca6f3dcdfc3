/* Memory between two pages that cannot be touched, where the system has such pages. */
#ifndef SOFTBIT_BASE_FENCE_H
#define SOFTBIT_BASE_FENCE_H

#include <softbit/core.h>

/* Starts as {0}. Plots are kept for reuse, since mapping one costs more than most checks do. */
typedef struct {
    struct fence_plot *plots;
} fence;

/* Sets the bounds of a plot of at least `bytes`. False if there is none to be had: on bare metal,
 * or under the address sanitizer, which does this job itself. */
bool fence_take(fence *from, uint8_t **start, uint8_t **end, size_t bytes);
/* Makes every plot free for reuse. */
void fence_reset(fence *all);
void fence_destroy(fence *all);

/* Calls `work`, and returns false if a stray access cut it short. One thread at a time. */
bool fence_survives(void (*work)(void *), void *argument);

#endif
