/* Works through a stream on several threads, and keeps its order. */
#ifndef SOFTBIT_BASE_PIPELINE_H
#define SOFTBIT_BASE_PIPELINE_H

#include <stdbool.h>
#include <stddef.h>

/* Each thread takes a batch through all three stages, so that it stays in that core's cache. */
typedef struct {
    bool (*read)(void *worker); /* one thread at a time; false at the end */
    void (*work)(void *worker);
    void (*write)(void *worker); /* one thread at a time, in the order of reading */
} pipeline_stages;

/* Runs a thread for each item of the array `workers`; the first is the caller's own. */
void pipeline_run(const pipeline_stages *stages, void *workers, size_t worker_bytes, size_t count);

#endif
