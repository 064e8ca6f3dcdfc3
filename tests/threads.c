/* Four threads make the process's first calls at once, each with its own objects, and must get
 * what one thread gets. Not a Criterion test, so that the thread sanitizer sees nothing else. */
#include <pthread.h>
#include <sched.h>
#include <softbit/lte.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>

#include "base/common.h"
#include "base/rng.h"

enum { THREADS = 4, BLOCKS = 3, TBS = 8000, SYMBOLS = 4000 };

typedef struct {
    uint64_t seed;
    softbit_status status;
    struct {
        uint8_t sent[TBS / 8], received[TBS / 8];
        softbit_lte_result result;
    } blocks[BLOCKS];
} job;

static softbit_status run_link(job *work, softbit_lte_encoder *encoder,
                               softbit_lte_decoder *decoder) {
    static const softbit_lte_transmission shared = {
        .size = sizeof shared, .modulation = SOFTBIT_QAM16, .tbs = TBS, .symbols = SYMBOLS};
    const float deviation = 0.3F;
    rng random = {work->seed};
    for (size_t block = 0; block < BLOCKS; block++) {
        softbit_cf32 symbols[SYMBOLS];
        rng_bytes(&random, work->blocks[block].sent, TBS / 8);
        TRY(softbit_lte_encode_cf32(encoder, symbols, work->blocks[block].sent, &shared));
        for (size_t i = 0; i < SYMBOLS; i++) {
            symbols[i].re += deviation * (float)rng_gaussian(&random);
            symbols[i].im += deviation * (float)rng_gaussian(&random);
        }
        TRY(softbit_lte_decode_cf32(decoder, NULL, work->blocks[block].received,
                                    &work->blocks[block].result, symbols, 2 * deviation * deviation,
                                    &shared, NULL));
    }
    return SOFTBIT_OK;
}

static void run(job *work) {
    softbit_lte_encoder *encoder = NULL;
    softbit_lte_decoder *decoder = NULL;
    work->status = softbit_lte_encoder_create(&encoder, NULL);
    if (work->status == SOFTBIT_OK)
        work->status = softbit_lte_decoder_create(&decoder, NULL);
    if (work->status == SOFTBIT_OK)
        work->status = run_link(work, encoder, decoder);
    softbit_lte_decoder_destroy(decoder);
    softbit_lte_encoder_destroy(encoder);
}

static void *run_with_the_others(void *work) {
    static atomic_int ready;
    for (ready++; ready < THREADS;)
        sched_yield();
    run(work);
    return NULL;
}

static bool agree(const job *a, const job *b) {
    bool same = a->status == SOFTBIT_OK && b->status == SOFTBIT_OK;
    for (size_t block = 0; same && block < BLOCKS; block++) {
        const softbit_lte_result *first = &a->blocks[block].result;
        same = first->crc_ok &&
               memcmp(a->blocks[block].received, b->blocks[block].sent, TBS / 8) == 0 &&
               memcmp(first->half_iterations, b->blocks[block].result.half_iterations,
                      sizeof first->half_iterations) == 0;
    }
    return same;
}

int main(void) {
    static job together[THREADS], alone[THREADS];
    pthread_t threads[THREADS];
    for (size_t i = 0; i < THREADS; i++) {
        together[i].seed = alone[i].seed = i;
        if (pthread_create(&threads[i], NULL, run_with_the_others, &together[i]) != 0)
            return 2;
    }
    for (size_t i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
    for (size_t i = 0; i < THREADS; i++) {
        run(&alone[i]);
        if (!agree(&together[i], &alone[i])) {
            fprintf(stderr, "thread %zu lost a block, or decoded it differently\n", i);
            return 1;
        }
    }
    return 0;
}
