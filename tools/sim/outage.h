/* Outage in Rayleigh block fading: the chance that the blocks together carry fewer than `bits`
 * bits in one use of each. SNRs are ratios. */
#ifndef SOFTBIT_SIM_OUTAGE_H
#define SOFTBIT_SIM_OUTAGE_H

#include <softbit/ref/core.h>

/* For Gaussian inputs, within 0.1%. */
double outage_gaussian(size_t blocks, double bits, double snr);

enum { OUTAGE_DIRECTIONS = 400, OUTAGE_MOST_BLOCKS = 16 };

/* Along each of many directions of the gains, the total power at which outage ends. */
typedef struct {
    size_t blocks;
    double bits;
    struct {
        double weight, gaussian, constellation;
    } edges[OUTAGE_DIRECTIONS];
} outage_region;

/* For equally likely `vectors`, as [count][blocks]. It takes about a second for 64 of them. */
void outage_survey(outage_region *region, const softbit_cf64 *vectors, size_t count, size_t blocks,
                   double bits);
/* An estimate, within about 10%. */
double outage_of_constellation(const outage_region *region, double snr);

#endif
