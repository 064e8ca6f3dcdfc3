#define _POSIX_C_SOURCE 200809L
#include "sim/workers.h"

#include <pthread.h>
#include <stdatomic.h>
#include <string.h>

#include "base/common.h"

/* Enough that the threads end together, and that running one chunk again costs little. */
enum { CHUNKS_PER_THREAD = 128, STACK_BYTES = 8 << 20 };

typedef struct {
    sim_workers *workers;
    sim_worker worker;
    sim_batch batch;
    pthread_t thread;
    softbit_status status;
} worker_thread;

struct sim_workers {
    const sim_link *link;
    pool buffers;
    unsigned thread_count;
    worker_thread *threads;

    /* The span in hand. Threads claim its chunks in order, and finish each that they claim. */
    double db;
    uint64_t first, count, chunk_frames, errors_wanted;
    size_t chunk_count;
    sim_tally *chunks;
    atomic_size_t claimed;
    atomic_uint_least64_t errors_seen;
};

void *sim_buffer(pool *from, size_t bytes) { return memset(pool_take(from, bytes, 0), 0, bytes); }

softbit_status sim_workers_create(sim_workers **made, const sim_link *link, unsigned threads) {
    pool buffers = {0};
    sim_workers *workers = *made = sim_buffer(&buffers, sizeof *workers);
    workers->buffers = buffers;
    workers->link = link;
    workers->thread_count = threads;
    workers->threads = SIM_BUFFER(workers, worker_thread, threads);
    workers->chunks = SIM_BUFFER(workers, sim_tally, threads * CHUNKS_PER_THREAD);
    for (worker_thread *one = workers->threads; one < workers->threads + threads; one++) {
        one->workers = workers;
        one->worker.link = link;
        one->batch.count = link->batch;
        one->batch.random = SIM_BUFFER(&one->worker, sim_random, link->batch);
        one->batch.outcomes = SIM_BUFFER(&one->worker, sim_outcome, link->batch);
        TRY(link->start_worker(&one->worker));
    }
    return SOFTBIT_OK;
}

void sim_workers_destroy(sim_workers *workers) {
    if (!workers)
        return;
    for (worker_thread *one = workers->threads; one < workers->threads + workers->thread_count;
         one++) {
        if (one->worker.data && workers->link->stop_worker)
            workers->link->stop_worker(&one->worker);
        pool_release(&one->worker.buffers);
    }
    pool buffers = workers->buffers;
    pool_release(&buffers);
}

/* Runs the whole batch that holds this frame. */
static softbit_status run_batch(worker_thread *self, double db, uint64_t frame) {
    const sim_link *link = self->workers->link;
    sim_batch *batch = &self->batch;
    batch->db = db;
    for (size_t i = 0; i < batch->count; i++)
        sim_random_start(&batch->random[i], link->backend, link->seed,
                         frame - frame % batch->count + i);
    memset(batch->outcomes, 0, batch->count * sizeof *batch->outcomes);
    return link->run(&self->worker, batch);
}

softbit_status sim_workers_replay(sim_workers *workers, sim_outcome *outcome, sim_worker **worker,
                                  double db, uint64_t frame) {
    TRY(run_batch(workers->threads, db, frame));
    *outcome = workers->threads->batch.outcomes[frame % workers->link->batch];
    *worker = &workers->threads->worker;
    return SOFTBIT_OK;
}

/* Adds a chunk's frames to the tally, up to the one that brings it to `errors`. */
static softbit_status run_chunk(worker_thread *self, sim_tally *tally, size_t chunk,
                                uint64_t errors) {
    const sim_workers *workers = self->workers;
    const uint64_t start = workers->first + chunk * workers->chunk_frames;
    const uint64_t end =
        workers->first + min_u64((chunk + 1) * workers->chunk_frames, workers->count);
    for (uint64_t frame = start; frame < end && tally->frame_errors < errors; frame++) {
        const size_t place = (size_t)(frame % self->batch.count);
        if (frame == start || place == 0)
            TRY(run_batch(self, workers->db, frame));
        TRY(sim_tally_count(tally, &self->batch.outcomes[place], frame));
    }
    return SOFTBIT_OK;
}

static void *work(void *argument) {
    worker_thread *self = argument;
    sim_workers *workers = self->workers;
    self->status = SOFTBIT_OK;
    while (self->status == SOFTBIT_OK &&
           atomic_load(&workers->errors_seen) < workers->errors_wanted) {
        const size_t chunk = atomic_fetch_add(&workers->claimed, 1);
        if (chunk >= workers->chunk_count)
            break;
        sim_tally tally = {0};
        self->status = run_chunk(self, &tally, chunk, SIM_UNLIMITED);
        workers->chunks[chunk] = tally;
        atomic_fetch_add(&workers->errors_seen, tally.frame_errors);
    }
    return NULL;
}

/* If the system refuses a thread, the others take its chunks. */
static softbit_status work_together(sim_workers *workers) {
    const size_t wanted = min_size(workers->thread_count, workers->chunk_count);
    size_t working = 1;
    pthread_attr_t attributes;
    if (wanted > 1 && pthread_attr_init(&attributes) == 0) {
        pthread_attr_setstacksize(&attributes, STACK_BYTES);
        while (working < wanted && pthread_create(&workers->threads[working].thread, &attributes,
                                                  work, &workers->threads[working]) == 0)
            working++;
        pthread_attr_destroy(&attributes);
    }
    work(workers->threads);
    for (size_t i = 1; i < working; i++)
        pthread_join(workers->threads[i].thread, NULL);
    for (size_t i = 0; i < working; i++)
        TRY(workers->threads[i].status);
    return SOFTBIT_OK;
}

softbit_status sim_workers_run(sim_workers *workers, sim_tally *tally, double db, uint64_t first,
                               uint64_t count, uint64_t errors) {
    *tally = (sim_tally){0};
    if (count == 0)
        return SOFTBIT_OK;
    const uint64_t batch = workers->link->batch,
                   most_chunks = workers->thread_count * CHUNKS_PER_THREAD;
    workers->db = db;
    workers->first = first;
    workers->count = count;
    workers->errors_wanted = errors;
    workers->chunk_frames = ((count - 1) / (most_chunks * batch) + 1) * batch;
    workers->chunk_count = (size_t)((count - 1) / workers->chunk_frames + 1);
    atomic_store(&workers->claimed, 0);
    atomic_store(&workers->errors_seen, 0);
    TRY(work_together(workers));
    for (size_t i = 0; i < min_size(atomic_load(&workers->claimed), workers->chunk_count); i++)
        sim_tally_join(tally, &workers->chunks[i]);
    return SOFTBIT_OK;
}

softbit_status sim_workers_cut(sim_workers *workers, sim_tally *tally, uint64_t errors) {
    *tally = (sim_tally){0};
    size_t chunk = 0;
    while (tally->frame_errors + workers->chunks[chunk].frame_errors < errors)
        sim_tally_join(tally, &workers->chunks[chunk++]);
    if (workers->chunk_frames > 1)
        return run_chunk(workers->threads, tally, chunk, errors);
    sim_tally_join(tally, &workers->chunks[chunk]);
    return SOFTBIT_OK;
}
