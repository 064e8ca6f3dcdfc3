/* All that the LTE-M receiver needs of a radio. */
#ifndef RADIO_H
#define RADIO_H

#include <softbit/lte.h>

/* Six resource blocks, less the control region and the reference signals of two antennas. */
enum { SUBFRAME_SYMBOLS = 864 };

/* Waits for the next subframe that carries this transmission. Writes its equalised symbols, in Q12,
 * and returns their noise variance, in Q24. */
uint32_t radio_receive(softbit_ci16 *symbols, const softbit_lte_transmission *transmission);

/* The same before equalising, with two layers on two antennas. For each pair of symbols it writes
 * a sample from each antenna, and the channel as [antenna][layer]. */
uint32_t radio_receive_antennas(softbit_ci16 *samples, softbit_ci16 *channels,
                                const softbit_lte_transmission *transmission);

#endif
