/* The threads of one process, which run a span of frames between them. */
#ifndef SOFTBIT_SIM_WORKERS_H
#define SOFTBIT_SIM_WORKERS_H

#include "sim/link.h"

#define SIM_UNLIMITED UINT64_MAX

typedef struct sim_workers sim_workers;

/* Whatever it returns, destroy them afterwards. */
softbit_status sim_workers_create(sim_workers **made, const sim_link *link, unsigned threads);
void sim_workers_destroy(sim_workers *workers);

/* Runs frames from `first` on: `count` of them, or fewer once they hold `errors` frame errors. */
softbit_status sim_workers_run(sim_workers *workers, sim_tally *tally, double db, uint64_t first,
                               uint64_t count, uint64_t errors);

/* The tally of the last run, up to the very frame that makes `errors`. It must hold so many. */
softbit_status sim_workers_cut(sim_workers *workers, sim_tally *tally, uint64_t errors);

/* Runs one frame again. The worker then holds whatever that frame's batch left in it. */
softbit_status sim_workers_replay(sim_workers *workers, sim_outcome *outcome, sim_worker **worker,
                                  double db, uint64_t frame);

#endif
