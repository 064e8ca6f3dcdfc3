#include "base/pipeline.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"

typedef struct {
    const pipeline_stages *stages;
    pthread_mutex_t reading, writing;
    pthread_cond_t turn_passed;
    uint64_t batches_read, batches_written;
    bool ended;
} pipeline;

typedef struct {
    pipeline *shared;
    void *worker;
    pthread_t thread;
} lane;

static bool read_batch(pipeline *shared, void *worker, uint64_t *turn) {
    pthread_mutex_lock(&shared->reading);
    const bool ended = shared->ended = shared->ended || !shared->stages->read(worker);
    *turn = shared->batches_read++;
    pthread_mutex_unlock(&shared->reading);
    return !ended;
}

static void write_batch(pipeline *shared, void *worker, uint64_t turn) {
    pthread_mutex_lock(&shared->writing);
    while (shared->batches_written != turn)
        pthread_cond_wait(&shared->turn_passed, &shared->writing);
    shared->stages->write(worker);
    shared->batches_written++;
    pthread_cond_broadcast(&shared->turn_passed);
    pthread_mutex_unlock(&shared->writing);
}

static void *run_lane(void *argument) {
    const lane *self = argument;
    for (uint64_t turn; read_batch(self->shared, self->worker, &turn);) {
        self->shared->stages->work(self->worker);
        write_batch(self->shared, self->worker, turn);
    }
    return NULL;
}

void pipeline_run(const pipeline_stages *stages, void *workers, size_t worker_bytes, size_t count) {
    pipeline shared = {.stages = stages,
                       .reading = PTHREAD_MUTEX_INITIALIZER,
                       .writing = PTHREAD_MUTEX_INITIALIZER,
                       .turn_passed = PTHREAD_COND_INITIALIZER};
    lane *lanes = ALLOCATE(lane, count);
    for (size_t i = 0; i < count; i++) {
        lanes[i] = (lane){.shared = &shared, .worker = (char *)workers + i * worker_bytes};
        const int error = i > 0 ? pthread_create(&lanes[i].thread, NULL, run_lane, &lanes[i]) : 0;
        if (error)
            fail("--threads: thread %zu of %zu did not start: %s", i + 1, count, strerror(error));
    }
    run_lane(&lanes[0]);
    for (size_t i = 1; i < count; i++)
        pthread_join(lanes[i].thread, NULL);
    free(lanes);
}
