/* The vector kernels of beamforming, which direction finding calls too. A lane is an antenna when
 * steering, an angle when scanning, and otherwise a snapshot. */
#ifndef SOFTBIT_ARRAY_SHARED_H
#define SOFTBIT_ARRAY_SHARED_H

#include "simd/dispatch.h"
#include "spec/array/geometry.h"

/* Counts of snapshots are multiples of it, and arrays by antenna are padded to one, unless stated.
 * Snapshot k adds to entry k % BLOCK of any sum, so that none depends on the number of lanes. */
enum { BLOCK = 16 };

enum { SCAN_ANGLES = 16 }; /* the beam's power comes for so many at a time */

/* Where a beam points. */
typedef struct {
    const softbit_position *positions;
    size_t antennas;
    softbit_position pivot; /* the phase reference */
    float sine, cosine;     /* of the angle */
    float phase_turns;      /* at the pivot */
} bearing;

typedef struct {
    /* The response, then its first and second derivatives in the angle: `orders` padded rows. */
    void (*steer)(softbit_cf32 *weights, const bearing *towards, size_t orders);
    /* a^H R a / antennas at SCAN_ANGLES angles, `step` apart from the bearing's on. `room` has
     * antennas * 2 * BLOCK floats, and is aligned. */
    void (*scan)(float *powers, float *room, const softbit_cf32 *covariance, const bearing *first,
                 float step);
} steering_kernels;
SIMD_DECLARE(steering_kernels);

typedef struct {
    const softbit_ci16 *samples; /* antenna i starts at i * stride */
    size_t stride, antennas, count;
} snapshot_rows;

/* Weights in fixed point: their parts times `unit`. None is -32768. */
typedef struct {
    softbit_ci16 direct[SOFTBIT_ARRAY_MAX_ANTENNAS];
    softbit_ci16 turned[SOFTBIT_ARRAY_MAX_ANTENNAS]; /* times j */
    float unit;
} fixed_weights;

/* Sums of conj(weight) times sample. */
typedef struct {
    void (*quantise)(fixed_weights *fixed, const softbit_cf32 *weights, size_t antennas);
    void (*form)(softbit_cf32 *beam, const snapshot_rows *rows, const fixed_weights *weights);
    /* These take any count. */
    void (*form_ci16)(softbit_ci16 *beam, const snapshot_rows *rows, const fixed_weights *weights);
    void (*form_cf32)(softbit_cf32 *beam, const softbit_cf32 *snapshots,
                      const softbit_cf32 *weights, size_t antennas, size_t count);
} beam_kernels;
SIMD_DECLARE(beam_kernels);

typedef struct {
    /* These take any count. The rows that they write are padded with 0, and have no -32768. */
    int32_t (*largest_bits)(const softbit_cf32 *samples, size_t count); /* of a part's magnitude */
    void (*round_row)(softbit_ci16 *row, const softbit_cf32 *samples, size_t count, float scale);
    void (*copy_row)(softbit_ci16 *row, const softbit_ci16 *samples, size_t count);
    /* The sums of y_i conj(y_j), for j <= i, row after row. */
    void (*correlate)(softbit_cf32 *covariance, const snapshot_rows *rows);
} snapshot_kernels;
SIMD_DECLARE(snapshot_kernels);

/* The likelihood of a beam, as the sums that a kernel hands to the search for a direction.
 *
 * With v an axis of the beam, scaled so that it is a level c in noise, and g the beam's SNR,
 *
 *     L = sum over snapshots and axes of  ln sum_c P(c) exp(-g (v - c)^2)  +  g v^2.
 *
 * Below, E and Var are c's, given v. In any parameter, L' = 2 g sum E v' and
 * L'' = 2 g sum E v'' + 4 g^2 sum Var v'^2. */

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

/* A beam that is scaled to the constellation, and what is known of its symbols. */
typedef struct {
    const softbit_cf32 *beams[3]; /* padded with 0: it, and its derivatives in the angle */
    const softbit_llr *priors;    /* padded; or NULL */
    size_t count;                 /* any */
    int axis_bits;
    float snr; /* of the beam */
} beam_view;

typedef struct {
    likelihood_value (*value)(const beam_view *seen); /* it reads the first beam alone */
    void (*slopes)(likelihood_slopes *sums, const beam_view *seen);
} likelihood_kernels;
SIMD_DECLARE(likelihood_kernels);

#endif
