/* The search of one frame for its direction. */
#ifndef SOFTBIT_DOA_SEARCH_H
#define SOFTBIT_DOA_SEARCH_H

#include "receivers/doa/state.h"

/* A receiver calls this, takes the snapshots, their power and any priors, and calls the next. */
softbit_status softbit_doa_open_frame(doa_search *search, bool wants_bits, bool has_priors,
                                      size_t channels, size_t count,
                                      const softbit_doa_options *options);
softbit_status softbit_doa_search(doa_search *search, uint8_t *bits, softbit_doa_result *result);

/* The two ends of a search, for another decoder to go between. The first finds what it can without
 * a code, and returns the likelihood's curvature there. The second completes its result. */
double softbit_doa_estimate(doa_search *search, softbit_doa_result *result);
void softbit_doa_report(doa_search *search, softbit_doa_result *result, double curvature);

/* See softbit_doa_likelihood(). Either output may be NULL. */
softbit_status softbit_doa_probe(doa_search *search, double *nats, double *information,
                                 double angle);

#endif
