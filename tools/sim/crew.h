/* The threads of one process, which run a span of frames between them. */
#ifndef SOFTBIT_SIM_CREW_H
#define SOFTBIT_SIM_CREW_H

#include "sim/link.h"

#define SIM_UNLIMITED UINT64_MAX

typedef struct sim_crew sim_crew;

/* Whatever it returns, destroy the crew afterwards. */
softbit_status sim_crew_create(sim_crew **made, const sim_link *link, unsigned threads);
void sim_crew_destroy(sim_crew *crew);

/* Runs frames from `first` on: `count` of them, or fewer once they hold `errors` frame errors. */
softbit_status sim_crew_run(sim_crew *crew, sim_tally *tally, double db, uint64_t first,
                            uint64_t count, uint64_t errors);

/* The tally of the last run, up to the very frame that makes `errors`. It must hold so many. */
softbit_status sim_crew_cut(sim_crew *crew, sim_tally *tally, uint64_t errors);

/* Runs one frame again. The worker then holds whatever that frame's batch left in it. */
softbit_status sim_crew_replay(sim_crew *crew, sim_outcome *outcome, sim_worker **worker, double db,
                               uint64_t frame);

#endif
