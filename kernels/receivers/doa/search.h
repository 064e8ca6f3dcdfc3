/* The control flow of direction finding, which the kernels and the reference share. It sees the
 * snapshots only through an engine, as a few sums. */
#ifndef SOFTBIT_DOA_SEARCH_H
#define SOFTBIT_DOA_SEARCH_H

#include "array/shared.h"
#include "spec/doa/plan.h"

#define LARGEST_SAMPLE 0x1p40F /* so that a variance fits a float */

typedef struct {
    double angle, phase; /* the phase is that at the search's pivot */
    double gain, noise_variance;
} doa_guess;

typedef enum { PRIORS_UNIFORM, PRIORS_GIVEN, PRIORS_DECODED } doa_priors;

typedef struct doa_search doa_search;

/* A search is the first member of its engine's receiver. */
typedef struct {
    /* The mean of |a^H y|^2 / antennas, at angles `step` apart. */
    void (*scan)(doa_search *search, double powers[SCAN_ANGLES], double first, double step);
    likelihood_value (*value)(doa_search *search, const doa_guess *at, doa_priors priors);
    void (*slopes)(doa_search *search, likelihood_slopes *sums, const doa_guess *at,
                   doa_priors priors);

    /* Steers, demaps, and gives the decoder its LLRs: for a new block if there are options. */
    softbit_status (*demap)(doa_search *search, const doa_guess *at,
                            const softbit_turbo_options *options);
    softbit_status (*step)(doa_search *search, unsigned constituent);
    /* Takes the extrinsics of every code bit, as PRIORS_DECODED. */
    softbit_status (*learn)(doa_search *search);
    softbit_status (*read)(doa_search *search, uint8_t *bits, softbit_turbo_result *result);
} doa_engine;

struct doa_search {
    const doa_engine *engine;
    doa_plan plan;

    /* Of the latest frame. */
    softbit_doa_options options;
    size_t count;
    double power; /* the mean at one antenna */
    /* The origin, if the phase there is known. Otherwise the centre, about which the errors of the
     * angle and of the phase are independent. */
    softbit_position pivot;
    doa_priors priors; /* the estimator's */
    doa_guess found;
    bool finished;
};

/* A receiver calls this, takes the snapshots and any priors, and calls the next. */
softbit_status softbit_doa_open_frame(doa_search *search, bool wants_bits, bool has_priors,
                                      size_t channels, size_t count,
                                      const softbit_doa_options *options);
softbit_status softbit_doa_search(doa_search *search, uint8_t *bits, softbit_doa_result *result,
                                  double power);

/* See softbit_doa_likelihood(). Either output may be NULL. */
softbit_status softbit_doa_probe(doa_search *search, double *nats, double *information,
                                 double angle);

static inline double beam_snr(const doa_search *search, const doa_guess *at) {
    return (double)search->plan.antennas * at->gain * at->gain / at->noise_variance;
}

#endif
