#define _POSIX_C_SOURCE 200809L
#include "sim/crew.h"

#include <pthread.h>
#include <stdatomic.h>
#include <string.h>

#include "base/common.h"

/* Enough that the threads end together, and that running one chunk again costs little. */
enum { CHUNKS_PER_THREAD = 128, STACK_BYTES = 8 << 20 };

typedef struct {
    sim_crew *crew;
    sim_worker worker;
    sim_batch batch;
    pthread_t thread;
    softbit_status status;
} member;

struct sim_crew {
    const sim_link *link;
    pool buffers;
    unsigned threads;
    member *members;

    /* The span in hand. Threads claim its chunks in order, and finish each that they claim. */
    double db;
    uint64_t first, count, chunk_frames, errors_wanted;
    size_t chunk_count;
    sim_tally *chunks;
    atomic_size_t claimed;
    atomic_uint_least64_t errors_seen;
};

static uint64_t least(uint64_t a, uint64_t b) { return a < b ? a : b; }

void *sim_buffer(pool *from, size_t bytes) { return memset(pool_take(from, bytes, 0), 0, bytes); }

softbit_status sim_crew_create(sim_crew **made, const sim_link *link, unsigned threads) {
    pool buffers = {0};
    sim_crew *crew = *made = sim_buffer(&buffers, sizeof *crew);
    crew->buffers = buffers;
    crew->link = link;
    crew->threads = threads;
    crew->members = SIM_BUFFER(crew, member, threads);
    crew->chunks = SIM_BUFFER(crew, sim_tally, threads * CHUNKS_PER_THREAD);
    for (member *one = crew->members; one < crew->members + threads; one++) {
        one->crew = crew;
        one->worker.link = link;
        one->batch.count = link->batch;
        one->batch.random = SIM_BUFFER(&one->worker, sim_random, link->batch);
        one->batch.outcomes = SIM_BUFFER(&one->worker, sim_outcome, link->batch);
        TRY(link->start_worker(&one->worker));
    }
    return SOFTBIT_OK;
}

void sim_crew_destroy(sim_crew *crew) {
    if (!crew)
        return;
    for (member *one = crew->members; one < crew->members + crew->threads; one++) {
        if (one->worker.data && crew->link->stop_worker)
            crew->link->stop_worker(&one->worker);
        pool_release(&one->worker.buffers);
    }
    pool buffers = crew->buffers;
    pool_release(&buffers);
}

/* Runs the whole batch that holds this frame. */
static softbit_status run_batch(member *self, double db, uint64_t frame) {
    const sim_link *link = self->crew->link;
    sim_batch *batch = &self->batch;
    batch->db = db;
    for (size_t i = 0; i < batch->count; i++)
        sim_random_start(&batch->random[i], link->backend, link->seed,
                         frame - frame % batch->count + i);
    memset(batch->outcomes, 0, batch->count * sizeof *batch->outcomes);
    return link->run(&self->worker, batch);
}

softbit_status sim_crew_replay(sim_crew *crew, sim_outcome *outcome, sim_worker **worker, double db,
                               uint64_t frame) {
    TRY(run_batch(crew->members, db, frame));
    *outcome = crew->members->batch.outcomes[frame % crew->link->batch];
    *worker = &crew->members->worker;
    return SOFTBIT_OK;
}

/* Adds a chunk's frames to the tally, up to the one that brings it to `errors`. */
static softbit_status run_chunk(member *self, sim_tally *tally, size_t chunk, uint64_t errors) {
    const sim_crew *crew = self->crew;
    const uint64_t start = crew->first + chunk * crew->chunk_frames;
    const uint64_t end = crew->first + least((chunk + 1) * crew->chunk_frames, crew->count);
    for (uint64_t frame = start; frame < end && tally->frame_errors < errors; frame++) {
        const size_t place = (size_t)(frame % self->batch.count);
        if (frame == start || place == 0)
            TRY(run_batch(self, crew->db, frame));
        TRY(sim_tally_count(tally, &self->batch.outcomes[place], frame));
    }
    return SOFTBIT_OK;
}

static void *work(void *argument) {
    member *self = argument;
    sim_crew *crew = self->crew;
    self->status = SOFTBIT_OK;
    while (self->status == SOFTBIT_OK && atomic_load(&crew->errors_seen) < crew->errors_wanted) {
        const size_t chunk = atomic_fetch_add(&crew->claimed, 1);
        if (chunk >= crew->chunk_count)
            break;
        sim_tally tally = {0};
        self->status = run_chunk(self, &tally, chunk, SIM_UNLIMITED);
        crew->chunks[chunk] = tally;
        atomic_fetch_add(&crew->errors_seen, tally.frame_errors);
    }
    return NULL;
}

/* If the system refuses a thread, the others take its chunks. */
static softbit_status work_together(sim_crew *crew) {
    const size_t wanted = min_size(crew->threads, crew->chunk_count);
    size_t working = 1;
    pthread_attr_t attributes;
    if (wanted > 1 && pthread_attr_init(&attributes) == 0) {
        pthread_attr_setstacksize(&attributes, STACK_BYTES);
        while (working < wanted && pthread_create(&crew->members[working].thread, &attributes, work,
                                                  &crew->members[working]) == 0)
            working++;
        pthread_attr_destroy(&attributes);
    }
    work(crew->members);
    for (size_t i = 1; i < working; i++)
        pthread_join(crew->members[i].thread, NULL);
    for (size_t i = 0; i < working; i++)
        TRY(crew->members[i].status);
    return SOFTBIT_OK;
}

softbit_status sim_crew_run(sim_crew *crew, sim_tally *tally, double db, uint64_t first,
                            uint64_t count, uint64_t errors) {
    *tally = (sim_tally){0};
    if (count == 0)
        return SOFTBIT_OK;
    const uint64_t batch = crew->link->batch, most_chunks = crew->threads * CHUNKS_PER_THREAD;
    crew->db = db;
    crew->first = first;
    crew->count = count;
    crew->errors_wanted = errors;
    crew->chunk_frames = ((count - 1) / (most_chunks * batch) + 1) * batch;
    crew->chunk_count = (size_t)((count - 1) / crew->chunk_frames + 1);
    atomic_store(&crew->claimed, 0);
    atomic_store(&crew->errors_seen, 0);
    TRY(work_together(crew));
    for (size_t i = 0; i < min_size(atomic_load(&crew->claimed), crew->chunk_count); i++)
        sim_tally_join(tally, &crew->chunks[i]);
    return SOFTBIT_OK;
}

softbit_status sim_crew_cut(sim_crew *crew, sim_tally *tally, uint64_t errors) {
    *tally = (sim_tally){0};
    size_t chunk = 0;
    while (tally->frame_errors + crew->chunks[chunk].frame_errors < errors)
        sim_tally_join(tally, &crew->chunks[chunk++]);
    if (crew->chunk_frames > 1)
        return run_chunk(crew->members, tally, chunk, errors);
    sim_tally_join(tally, &crew->chunks[chunk]);
    return SOFTBIT_OK;
}
