/* Random MMSE problems for checks, tests and benchmarks, and how far a kernel is from the
 * reference on them. */
#ifndef SOFTBIT_LINKS_STIMULI_MIMO_H
#define SOFTBIT_LINKS_STIMULI_MIMO_H

#include <softbit/ref/mmse.h>

#include "base/pool.h"
#include "base/rng.h"

typedef enum {
    MIMO_RAYLEIGH,
    MIMO_CORRELATED, /* by 0.9 between neighbours, at both ends */
    MIMO_TWINS,      /* column 1 is column 0, and column 2 is 40 dB down */
    MIMO_RANK_ONE,
    MIMO_IDENTITY,
    MIMO_NEAR_FAR, /* each column is up to 70 dB down */
    MIMO_ZERO,
    MIMO_FULL_SCALE, /* every part is -8 or +8; symbols are small enough for y to fit */
    MIMO_CHANNEL_KINDS
} mimo_channel;

typedef struct {
    size_t antennas, streams;
    mimo_channel channel;
    double snr_db; /* per receive antenna */
    bool priors;   /* variances from 2^-15 to 1, with both ends common */
    bool aligned;  /* each buffer starts on a cache line, not just off one */
} mimo_setting;

/* The same values in each format. */
typedef struct {
    softbit_ci16 *q12;
    softbit_cf32 *floats;
    softbit_cf64 *doubles;
} mimo_values;

typedef struct {
    float *floats;
    double *doubles;
    uint32_t *q24;
} mimo_variances;

typedef struct {
    mimo_setting setting;
    size_t count, vectors; /* channels, and vectors for each */
    float noise_variance;
    mimo_values channels, received, sent;
    mimo_values means; /* NULL without priors, as are their variances */
    mimo_variances prior_variances;
    mimo_values estimates; /* room for outputs */
    mimo_variances variances;
} mimo_problems;

mimo_values mimo_take_values(pool *buffers, size_t count, bool aligned);
/* Rounds to Q12, and saturates. */
void mimo_set(mimo_values values, size_t index, double re, double im);

mimo_problems mimo_draw(pool *buffers, rng *random, mimo_setting setting, size_t count,
                        size_t vectors);

/* Makes `received` anew, from `channels` and `sent`. */
void mimo_send(const mimo_problems *p, rng *random);

/* A detector for these problems, which lives in `buffers`. NULL if the setting is refused. */
softbit_mmse *mimo_detector(pool *buffers, const mimo_problems *p, softbit_isa isa);
softbit_mmse_config mimo_config(const mimo_problems *p, softbit_isa isa);

/* Each fills its own format of the outputs. With more than one vector for each channel, they
 * prepare filters and apply them. */
softbit_status mimo_run_ci16(softbit_mmse *mmse, const mimo_problems *p);
softbit_status mimo_run_cf32(softbit_mmse *mmse, const mimo_problems *p);
/* Without priors or filters. It fills the Q12 estimates, and both the Q24 and the float variances.
 */
softbit_status mimo_run_integer(const softbit_backend *backend, const mimo_problems *p);
softbit_status mimo_run_reference(softbit_ref_mmse *mmse, const mimo_problems *p);

/* Rounds the noise variance to Q24, so that every format has the same. */
void mimo_round_noise(mimo_problems *p);

/* 10 log10(1 + SINR |x - reference|^2) of one output. In Q12 the reference saturates too. */
double mimo_loss_db(const mimo_problems *p, size_t index, bool q12);
/* How far the stated SINR is above the reference's. */
double mimo_sinr_excess_db(const mimo_problems *p, size_t index);

#endif
