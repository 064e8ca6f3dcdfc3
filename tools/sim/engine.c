#define _POSIX_C_SOURCE 200809L
#include "sim/engine.h"

#include <math.h>
#include <time.h>

#include "base/common.h"

/* The longest round keeps the display live and Ctrl-C prompt. The shortest still dwarfs the cost
 * of starting threads. */
#define LONGEST_ROUND_SECONDS 0.2
#define SHORTEST_ROUND_SECONDS 0.004

/* What each rank tells the others after a round. */
typedef struct sim_rank {
    sim_tally tally;
    double speed; /* frames per second; 0 until measured */
    uint32_t threads, status, halt, unused;
} sim_rank;

double sim_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

bool sim_point_done(const sim_point *point, sim_limits limits) {
    return point->tally.frame_errors >= limits.errors || point->tally.frames >= limits.frames;
}

double sim_frames_left(const sim_point *point, sim_limits limits) {
    const sim_tally *tally = &point->tally;
    const double frames_per_error = (double)(tally->frames + 1) / (double)(tally->frame_errors + 1);
    return fmin((double)(limits.frames - tally->frames),
                (double)(limits.errors - tally->frame_errors) * frames_per_error);
}

/* Returns the first failure on any rank. */
static softbit_status exchange(sim_engine *self, sim_rank mine) {
    self->cluster->exchange(self->ranks, &mine, sizeof mine);
    for (unsigned rank = 0; rank < self->cluster->ranks; rank++)
        TRY((softbit_status)self->ranks[rank].status);
    return SOFTBIT_OK;
}

softbit_status sim_engine_start(sim_engine *self, const sim_link *link, const sim_cluster *cluster,
                                unsigned threads) {
    *self = (sim_engine){.link = link, .cluster = cluster};
    self->ranks = SIM_BUFFER(self, sim_rank, cluster->ranks);
    const softbit_status status = sim_workers_create(&self->workers, link, threads);
    TRY(exchange(self, (sim_rank){.threads = threads, .status = status}));
    for (unsigned rank = 0; rank < cluster->ranks; rank++)
        self->threads += self->ranks[rank].threads;
    return SOFTBIT_OK;
}

void sim_engine_stop(sim_engine *self) {
    sim_workers_destroy(self->workers);
    pool_release(&self->buffers);
}

void sim_engine_share(sim_engine *self, sim_point *point) {
    sim_rank mine = self->ranks[self->cluster->rank];
    mine.tally = point->tally;
    exchange(self, mine);
    point->tally = self->ranks[0].tally;
}

/* This rank's span of the next round: whole batches for every thread, for about the same time on
 * every rank, and little beyond the point's expected end. */
static void plan(const sim_engine *self, const sim_point *point, sim_limits limits, uint64_t *first,
                 uint64_t *count) {
    double speed = 0;
    for (unsigned rank = 0; rank < self->cluster->ranks; rank++)
        speed += self->ranks[rank].speed;
    const double to_end = speed > 0 ? sim_frames_left(point, limits) / speed : 0;
    const double seconds = fmin(fmax(to_end, SHORTEST_ROUND_SECONDS), LONGEST_ROUND_SECONDS);

    *first = point->tally.frames;
    *count = 0;
    for (unsigned rank = 0; rank <= self->cluster->rank; rank++) {
        const uint64_t unit = self->ranks[rank].threads * self->link->batch;
        *first += *count;
        *count = ((uint64_t)(self->ranks[rank].speed * seconds) / unit + 1) * unit;
        *count -= *first % self->link->batch;
        if (*count > limits.frames - *first)
            *count = limits.frames - *first;
    }
}

/* Joins the ranks' tallies in order. The rank whose span reaches the error limit finds the frame
 * that does, and whatever lies beyond is dropped. */
static softbit_status collect(sim_engine *self, sim_tally *tally, uint64_t error_limit) {
    const unsigned own = self->cluster->rank;
    for (unsigned rank = 0; rank < self->cluster->ranks; rank++) {
        const uint64_t wanted = error_limit - tally->frame_errors;
        const bool last = self->ranks[rank].tally.frame_errors >= wanted;
        if (last) {
            sim_rank mine = self->ranks[own];
            if (rank == own)
                mine.status = sim_workers_cut(self->workers, &mine.tally, wanted);
            TRY(exchange(self, mine));
        }
        sim_tally_join(tally, &self->ranks[rank].tally);
        if (last)
            break;
    }
    return SOFTBIT_OK;
}

softbit_status sim_engine_advance(sim_engine *self, sim_point *point, sim_limits limits,
                                  bool *halt) {
    uint64_t first, count;
    plan(self, point, limits, &first, &count);

    sim_rank mine = self->ranks[self->cluster->rank];
    const double start = sim_now();
    mine.halt = *halt;
    mine.status = sim_workers_run(self->workers, &mine.tally, point->db, first, count,
                                  limits.errors - point->tally.frame_errors);
    if (count > 0)
        mine.speed = (double)mine.tally.frames / fmax(sim_now() - start, 1e-6);
    TRY(exchange(self, mine));

    for (unsigned rank = 0; rank < self->cluster->ranks; rank++)
        *halt = *halt || self->ranks[rank].halt;
    TRY(collect(self, &point->tally, limits.errors));
    point->seconds += sim_now() - start;
    return SOFTBIT_OK;
}
