#include "cli/block_stream.h"

#include <softbit/ref/model.h>
#include <stdlib.h>
#include <string.h>

#include "base/common.h"
#include "base/pipeline.h"
#include "base/pool.h"
#include "io/report.h"

void encode_file(const invocation *call, const block_codec *codec, const char *code_name,
                 bit_packing input_packing, bit_packing output_packing) {
    bit_reader from = bit_reader_open(call->operands[0], input_packing);
    const bit_writer to = bit_writer_open(call, call->common.output, output_packing);
    void *state = codec->open(codec->settings, call, 0);
    uint8_t *bits = ALLOCATE(uint8_t, bytes_for_bits(codec->k));
    uint8_t *codeword = ALLOCATE(uint8_t, bytes_for_bits(codec->code_bits));
    uint64_t blocks = 0;
    for (; bits_read(&from, bits, codec->k, 1); blocks++) {
        require_ok(codec->encode(state, codeword, bits), "encoding");
        bits_write(&to, codeword, codec->code_bits, 1);
        if (input_may_wait(from.file, from.packed ? bytes_for_bits(codec->k) : codec->k))
            outputs_flush();
    }
    free(bits);
    free(codeword);
    codec->close(state);
    bit_reader_close(&from);
    if (call->common.json)
        print_json(json_pack("{sI ss sI sI ss}", "blocks", (json_int_t)blocks, "code", code_name,
                             "k", (json_int_t)codec->k, "code_bits", (json_int_t)codec->code_bits,
                             "isa", engine_name(call)));
}

/* The LLRs of one read. They stay in L2 beside the decoder's own memory, and outweigh the system
 * calls. */
enum { BATCH_BYTES = 160 << 10 };

typedef struct {
    block_stream *stream;
    void *state;
    bool in_nats; /* doubles, for the reference */
    size_t value_bytes, capacity, blocks;
    double seconds;

    pool buffers;
    char *llr, *soft;
    uint8_t *bits, *prefixed;
    block_result *results;
    int *exponents;
    found_frame frame;
} worker;

static size_t soft_bits_of(const block_codec *codec) {
    return codec->soft_bits ? codec->soft_bits : codec->k;
}

static bool read_batch(void *argument) {
    worker *self = argument;
    block_stream *stream = self->stream;
    const size_t length = stream->codec.code_bits;
    if (stream->finder) {
        self->blocks = find_frame(stream->finder, self->llr, self->exponents, &self->frame);
    } else {
        const size_t most = llr_blocks_at_hand(&stream->from, length, self->capacity);
        self->blocks =
            llr_read_blocks(&stream->from, self->llr, self->exponents, length, most, self->in_nats);
    }
    return self->blocks > 0;
}

static void decode_batch(void *argument) {
    worker *self = argument;
    const double start = thread_seconds();
    require_ok(self->stream->codec.decode(self->state, self->bits, self->soft, self->results,
                                          self->llr, self->blocks),
               "decoding");
    self->seconds += thread_seconds() - start;
}

static void write_block(const worker *self, size_t block) {
    block_stream *stream = self->stream;
    const size_t k = stream->codec.k, soft_bits = soft_bits_of(&stream->codec);
    const uint8_t *bits = self->bits + block * bytes_for_bits(k);
    if (stream->prefix) {
        memcpy(self->prefixed, stream->prefix, stream->prefix_bytes);
        memcpy(self->prefixed + stream->prefix_bytes, bits, bytes_for_bits(k));
        bits = self->prefixed;
    }
    bits_write(&stream->bits, bits, 8 * stream->prefix_bytes + k, 1);
    stream->blocks++;
    if (self->soft)
        llr_write_scaled(&stream->soft, self->soft + block * soft_bits * self->value_bytes,
                         soft_bits, self->exponents[block], self->in_nats);
}

static void write_batch(void *argument) {
    const worker *self = argument;
    const block_stream *stream = self->stream;
    for (size_t block = 0; block < self->blocks; block++) {
        const decoded_block decoded = {&self->results[block], stream->finder ? &self->frame : NULL,
                                       self->llr +
                                           block * stream->codec.code_bits * self->value_bytes,
                                       self->exponents[block]};
        if (!stream->review || stream->review(stream->reviewer, &decoded))
            write_block(self, block);
    }
    if (stream->from.file->size == INPUT_SIZE_UNKNOWN)
        outputs_flush();
}

static void prepare_worker(worker *self, block_stream *stream, const invocation *call) {
    const block_codec *codec = &stream->codec;
    *self = (worker){.stream = stream, .in_nats = call->common.engine == ENGINE_REF};
    self->value_bytes = self->in_nats ? sizeof(double) : sizeof(softbit_llr);
    const size_t codeword_bytes = codec->code_bits * self->value_bytes;
    const size_t fitting = max_size(1, BATCH_BYTES / codeword_bytes);
    const size_t batch = call->arithmetic ? SOFTBIT_REF_MODEL_BATCH : max_size(codec->batch, 1);
    const size_t capacity = stream->finder ? 1 : round_up(fitting, batch);
    self->capacity = capacity;
    self->state = codec->open(codec->settings, call, capacity);
    self->llr = pool_take(&self->buffers, capacity * codeword_bytes, 0);
    self->bits = pool_take(&self->buffers, capacity * bytes_for_bits(codec->k), 0);
    self->prefixed = pool_take(&self->buffers, stream->prefix_bytes + bytes_for_bits(codec->k), 0);
    self->results = pool_take(&self->buffers, capacity * sizeof *self->results, 0);
    memset(self->results, 0, capacity * sizeof *self->results);
    self->exponents = pool_take(&self->buffers, capacity * sizeof *self->exponents, 0);
    if (stream->soft.file)
        self->soft =
            pool_take(&self->buffers, capacity * soft_bits_of(codec) * self->value_bytes, 0);
}

void decode_stream(block_stream *stream, const invocation *call) {
    static const pipeline_stages stages = {read_batch, decode_batch, write_batch};
    if (stream->soft.file)
        stream->soft.numbers->row_length = soft_bits_of(&stream->codec);
    const size_t count = call->common.threads;
    worker *workers = ALLOCATE(worker, count);
    for (size_t i = 0; i < count; i++)
        prepare_worker(&workers[i], stream, call);
    pipeline_run(&stages, workers, sizeof *workers, count);
    for (size_t i = 0; i < count; i++) {
        stream->seconds += workers[i].seconds;
        stream->codec.close(workers[i].state);
        pool_release(&workers[i].buffers);
    }
    free(workers);
}
