#include "cli/turbo_stream.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "cli/pipeline.h"
#include "cli/report.h"
#include "common/pool.h"
#include "core/common.h"

/* The LLRs of one read. They stay in L2 beside the decoder's own memory, and outweigh the system
 * calls. */
enum { BATCH_BYTES = 160 << 10 };

typedef struct {
    turbo_stream *stream;
    const turbo_code *code;
    void *decoder; /* NULL for the reference */
    size_t capacity, blocks;
    bool input_may_wait;
    double seconds;

    pool buffers;
    /* Of softbit_llr; or of double, for the reference. */
    void *llr, *soft, *reordered;
    uint8_t *bits;
    softbit_turbo_result *results;
} worker;

static bool read_batch(void *argument) {
    worker *self = argument;
    llr_reader *from = &self->stream->from;
    const size_t length = self->stream->code_bits;
    const size_t most = llr_blocks_at_hand(from, length, self->capacity);
    self->blocks = self->decoder ? llr_read(from, self->llr, length, most)
                                 : llr_read_nats(from, self->llr, length, most);
    self->input_may_wait = from->file->size == INPUT_SIZE_UNKNOWN;
    return self->blocks > 0;
}

static inline void split_triples(void *restrict streams, const void *restrict triples,
                                 size_t length, size_t value_bytes) {
    for (size_t i = 0; i < length; i++)
#pragma GCC unroll 3
        for (size_t stream = 0; stream < LAYOUT_STREAMS; stream++)
            memcpy((char *)streams + (stream * length + i) * value_bytes,
                   (const char *)triples + (i * LAYOUT_STREAMS + stream) * value_bytes,
                   value_bytes);
}

/* One block of the batch, in the library's order. */
static inline const void *codeword_at(const worker *self, size_t block, size_t value_bytes) {
    const size_t code_bits = self->stream->code_bits;
    const char *values = (const char *)self->llr + block * code_bits * value_bytes;
    if (self->stream->code.layout != LAYOUT_INTERLEAVED)
        return values;
    split_triples(self->reordered, values, code_bits / LAYOUT_STREAMS, value_bytes);
    return self->reordered;
}

static softbit_status decode_block(const worker *self, size_t block) {
    const code_settings *settings = &self->stream->code;
    const softbit_turbo_options *options = &self->stream->options;
    uint8_t *bits = self->bits + block * bytes_for_bits(settings->k);
    if (self->decoder) {
        softbit_llr *soft = self->soft ? (softbit_llr *)self->soft + block * settings->k : NULL;
        return self->code->decode(self->decoder, bits, soft, &self->results[block],
                                  codeword_at(self, block, sizeof *soft), settings, options);
    }
    double *soft = self->soft ? (double *)self->soft + block * settings->k : NULL;
    return self->code->ref_decode(bits, soft, &self->results[block],
                                  codeword_at(self, block, sizeof *soft), settings, options);
}

static void decode_batch(void *argument) {
    worker *self = argument;
    const double start = thread_seconds();
    for (size_t block = 0; block < self->blocks; block++)
        require_ok(decode_block(self, block), "decoding");
    self->seconds += thread_seconds() - start;
}

static void count_block(turbo_totals *totals, const softbit_turbo_result *result) {
    if (totals->stopped == totals->blocks)
        totals->first_running = totals->blocks;
    if (totals->blocks == 0 || result->weakest_llr < totals->weakest_llr)
        totals->weakest_llr = result->weakest_llr;
    if (result->iterations > totals->most_iterations)
        totals->most_iterations = result->iterations;
    totals->iterations += result->iterations;
    totals->stopped += result->stopped;
    totals->blocks++;
}

static void report_block(output *to, uint64_t block, const softbit_turbo_result *result) {
    char line[160];
    const int length = snprintf(line, sizeof line,
                                "{\"block\": %" PRIu64 ", \"iterations\": %" PRIu32
                                ", \"stopped\": %s, \"weakest_llr\": %.3f}\n",
                                block, result->iterations, result->stopped ? "true" : "false",
                                (double)result->weakest_llr / SOFTBIT_LLR_PER_NAT);
    output_write(to, line, (size_t)length);
}

static void write_batch(void *argument) {
    const worker *self = argument;
    turbo_stream *stream = self->stream;
    output_write(stream->bits, self->bits, self->blocks * bytes_for_bits(stream->code.k));
    if (self->soft && self->decoder)
        llr_write(&stream->soft, self->soft, self->blocks * stream->code.k);
    else if (self->soft)
        llr_write_nats(&stream->soft, self->soft, self->blocks * stream->code.k);
    for (size_t block = 0; block < self->blocks; block++) {
        if (stream->report)
            report_block(stream->report, stream->totals.blocks, &self->results[block]);
        count_block(&stream->totals, &self->results[block]);
    }
    if (self->input_may_wait)
        outputs_flush();
}

static void prepare_worker(worker *self, turbo_stream *stream, const invocation *call) {
    const bool fixed = call->common.engine == ENGINE_FIXED;
    const size_t value_bytes = fixed ? sizeof(softbit_llr) : sizeof(double);
    const size_t codeword_bytes = stream->code_bits * value_bytes, k = stream->code.k;
    const size_t capacity = max_size(1, BATCH_BYTES / codeword_bytes);
    *self = (worker){.stream = stream, .code = turbo_code_of(&stream->code), .capacity = capacity};
    if (fixed)
        require_ok(
            self->code->create(&self->decoder, softbit_backend_isa(call->backend), &stream->code),
            "making a decoder");
    self->llr = pool_take(&self->buffers, capacity * codeword_bytes, 0);
    self->bits = pool_take(&self->buffers, capacity * bytes_for_bits(k), 0);
    self->results = pool_take(&self->buffers, capacity * sizeof *self->results, 0);
    if (stream->soft.file)
        self->soft = pool_take(&self->buffers, capacity * k * value_bytes, 0);
    if (stream->code.layout == LAYOUT_INTERLEAVED)
        self->reordered = pool_take(&self->buffers, codeword_bytes, 0);
}

void turbo_stream_decode(turbo_stream *stream, const invocation *call) {
    static const pipeline_stages stages = {read_batch, decode_batch, write_batch};
    const size_t count = call->common.threads;
    worker *workers = ALLOCATE(worker, count);
    for (size_t i = 0; i < count; i++)
        prepare_worker(&workers[i], stream, call);
    pipeline_run(&stages, workers, sizeof *workers, count);
    for (size_t i = 0; i < count; i++) {
        stream->totals.seconds += workers[i].seconds;
        if (workers[i].decoder)
            workers[i].code->destroy(workers[i].decoder);
        pool_release(&workers[i].buffers);
    }
    free(workers);
}
