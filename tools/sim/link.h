/* What the engine runs: a transmitter, a channel and a receiver, from random bits to their errors.
 */
#ifndef SOFTBIT_SIM_LINK_H
#define SOFTBIT_SIM_LINK_H

#include "base/pool.h"
#include "links/stimuli/random.h"
#include "sim/tally.h"

/* One thread's own. */
typedef struct {
    const struct sim_link *link;
    pool buffers; /* objects go here too, by their _size and _init */
    void *data;   /* the scenario's own */
} sim_worker;

/* Consecutive frames, to run in one call. A frame has the same neighbours in every run. */
typedef struct {
    double db;             /* the point: Eb/N0 or SNR */
    size_t count;          /* always the link's `batch` */
    sim_random *random;    /* [count] each frame's only source of chance */
    sim_outcome *outcomes; /* [count] zeroed */
} sim_batch;

/* Shared by all threads, and constant once it is prepared. */
typedef struct sim_link {
    /* Given. */
    const softbit_backend *backend;
    softbit_isa isa;
    bool reference; /* --engine ref */
    bool snr;       /* the points are SNRs, not Eb/N0 */
    uint64_t seed;
    pool buffers;

    /* Set by the scenario. */
    void *data;
    size_t bits;                      /* those of a frame in which errors are counted */
    size_t batch;                     /* frames per call; 1 unless set */
    const struct sim_figure *figures; /* see scenario.h; it ends with {0}, or is NULL */
    const void *unused_settings; /* or NULL: an option group's, which is not among the parameters */
    uint32_t only_metric_bits;   /* of a decoder that has one width, for the parameters; or 0 */
    /* The kernels that the counts depend on, between spaces, as conform/digests.inc names them:
     * "demap" takes in "demap-logmap" too. The references replace the receiver's. If neither is
     * set, every kernel counts. */
    const char *sender_kernels, *receiver_kernels;

    /* Once for each thread, before any runs. */
    softbit_status (*start_worker)(sim_worker *worker);
    /* Or NULL. It frees what is not in the worker's buffers, if `data` was set. */
    void (*stop_worker)(sim_worker *worker);
    /* The outcomes must not depend on earlier calls. */
    softbit_status (*run)(sim_worker *worker, const sim_batch *batch);
} sim_link;

/* A zeroed buffer on a cache line, which lives as long as the link or the worker. */
#define SIM_BUFFER(owner, type, count)                                                             \
    ((type *)sim_buffer(&(owner)->buffers, (count) * sizeof(type)))
void *sim_buffer(pool *from, size_t bytes);
#define SIM_OBJECT(owner, ...) POOL_OBJECT(&(owner)->buffers, __VA_ARGS__)

#endif
