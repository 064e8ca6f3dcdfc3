/* The likelihood of a beam, as the sums that a kernel hands to the search for a direction.
 *
 * With v an axis of the beam, scaled so that it is a level c in noise, and g the beam's SNR,
 *
 *     L = sum over snapshots and axes of  ln sum_c P(c) exp(-g (v - c)^2)  +  g v^2.
 *
 * Below, E and Var are c's, given v. In any parameter, L' = 2 g sum E v' and
 * L'' = 2 g sum E v'' + 4 g^2 sum Var v'^2. */
#ifndef SOFTBIT_ARRAY_LIKELIHOOD_H
#define SOFTBIT_ARRAY_LIKELIHOOD_H

enum { SCAN_ANGLES = 16 }; /* the beam's power comes for so many at a time */

/* L = fit + g energy. The first is kept apart, since at a high SNR the second would drown it. */
typedef struct {
    double fit, energy;
} likelihood_value;

typedef struct {
    double slope, bend, spread; /* the sums of E v', E v'' and Var v'^2 */
} parameter_sums;

typedef struct {
    parameter_sums angle, phase; /* the phase's bend is minus the sum of E v */
    double symbol_energy;        /* the sum of E^2 + Var */
    double squared_slopes;       /* of the angle, with each snapshot's two axes added first */
} likelihood_slopes;

#endif
