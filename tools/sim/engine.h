/* The Monte Carlo engine. A point is frames 0, 1, 2... up to the one that reaches a limit, so its
 * counts are the same for any number of threads and ranks, and across any number of breaks.
 *
 * It advances in rounds of a fraction of a second. In each, the ranks take consecutive spans of
 * frames in proportion to their speeds, and then exchange their tallies. All ranks make the same
 * calls, and hold the same point afterwards. */
#ifndef SOFTBIT_SIM_ENGINE_H
#define SOFTBIT_SIM_ENGINE_H

#include "sim/cluster.h"
#include "sim/workers.h"

/* A point ends at the first that it reaches. Either may be SIM_UNLIMITED. */
typedef struct {
    uint64_t errors, frames;
} sim_limits;

typedef struct {
    double db;
    double seconds; /* by the wall clock */
    sim_tally tally;
} sim_point;

typedef struct {
    const sim_link *link;
    const sim_cluster *cluster;
    sim_workers *workers;
    unsigned threads; /* of all ranks */
    pool buffers;
    struct sim_rank *ranks;
} sim_engine;

/* Whatever it returns, stop the engine afterwards. */
softbit_status sim_engine_start(sim_engine *self, const sim_link *link, const sim_cluster *cluster,
                                unsigned threads);
void sim_engine_stop(sim_engine *self);

/* Gives every rank the tally that rank 0 has, as after it read a results file. */
void sim_engine_share(sim_engine *self, sim_point *point);

/* Takes an unfinished point one round further. `*halt` becomes true if it was on any rank. */
softbit_status sim_engine_advance(sim_engine *self, sim_point *point, sim_limits limits,
                                  bool *halt);

bool sim_point_done(const sim_point *point, sim_limits limits);
/* An estimate, from the errors so far. */
double sim_frames_left(const sim_point *point, sim_limits limits);

/* Seconds on a clock that never steps. */
double sim_now(void);

#endif
