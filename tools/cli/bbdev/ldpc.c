/* The LDPC encoder and decoder of NR, with rate matching and the bit interleaver. */
#include <inttypes.h>
#include <softbit/crc.h>
#include <softbit/llr.h>
#include <softbit/nr.h>
#include <stdlib.h>
#include <string.h>

#include "base/common.h"
#include "cli/bbdev/operations.h"

enum { MOST_SENT = 1 << 22, MOST_CODE = SOFTBIT_LDPC_NR_MAX_CODE_BITS };
enum { MOST_MESSAGE_BYTES = SOFTBIT_LDPC_NR_MAX_MESSAGE_BITS / 8 };

/* The code blocks of an operation: one alone, or those of a transport block from number `first`. */
typedef struct {
    const bbdev_file *file;
    const softbit_backend *backend;
    uint32_t flags;
    bool alone;
    size_t first, count;
    softbit_nr_code_block shape; /* all but E */
    softbit_ldpc_code code;      /* with all its rows */
    size_t message_bits, code_bits;
    uint32_t symbol_bits; /* 1 without the interleaver */
    bbdev_outcome outcome;
} operation;

enum { BYPASS_INTERLEAVER = 1 }; /* the first flag of either kind */

static void read_code(operation *self) {
    const bbdev_file *file = self->file;
    softbit_nr_code_block *shape = &self->shape;
    shape->graph = bbdev_integer(file, "basegraph", 2);
    shape->lifting = bbdev_integer(file, "z_c", SOFTBIT_LDPC_NR_MAX_LIFTING);
    shape->fillers = bbdev_integer_or(file, "n_filler", SOFTBIT_LDPC_NR_MAX_MESSAGE_BITS, 0);
    shape->rv = bbdev_integer_or(file, "rv_index", 3, 0);
    shape->soft_buffer_bits = bbdev_integer_or(file, "n_cb", MOST_CODE, 0);
    if (shape->graph == 0)
        fail("%s: basegraph: found 0, expected 1 or 2", file->name);
    if (softbit_ldpc_lifting_at_least(shape->lifting) != shape->lifting)
        fail("%s: z_c: found %" PRIu32 ", expected one of NR's lifting sizes, such as %zu",
             file->name, shape->lifting, softbit_ldpc_lifting_at_least(shape->lifting));
    require_ok(softbit_nr_code_get(&self->code, shape), file->name);
    self->code.rows = 0;
    require_ok(softbit_ldpc_code_sizes(&self->message_bits, &self->code_bits, NULL, &self->code),
               file->name);
}

static operation read_operation(const bbdev_file *file, const invocation *call,
                                const char *const *flags) {
    operation self = {.file = file,
                      .backend = call->backend,
                      .flags = bbdev_flags(file, "LDPC", flags),
                      .alone = bbdev_integer_or(file, "code_block_mode", 1, 1),
                      .count = 1};
    read_code(&self);
    self.symbol_bits = self.flags & BYPASS_INTERLEAVER
                           ? 1
                           : bbdev_integer(file, "q_m", SOFTBIT_MAX_BITS_PER_SYMBOL);
    if (self.symbol_bits != 1 && (self.symbol_bits == 0 || self.symbol_bits % 2 != 0))
        fail("%s: q_m: found %" PRIu32 ", expected 1, 2, 4, 6, 8 or 10", file->name,
             self.symbol_bits);
    if (self.alone)
        return self;
    const uint32_t total = bbdev_integer(file, "c", SOFTBIT_NR_MAX_CODE_BLOCKS);
    self.first = bbdev_integer_or(file, "r", SOFTBIT_NR_MAX_CODE_BLOCKS, 0);
    if (self.first >= total)
        fail("%s: found no code block to work on: r is not below c", file->name);
    self.count = total - self.first;
    return self;
}

static softbit_modulation modulation_of(const operation *self) {
    return self->symbol_bits == 1 ? SOFTBIT_PI2_BPSK : (softbit_modulation)self->symbol_bits;
}

static softbit_nr_code_block block_at(const operation *self, size_t i) {
    const bbdev_file *file = self->file;
    const char *key = "e";
    if (!self->alone)
        key =
            self->first + i < bbdev_integer(file, "cab", SOFTBIT_NR_MAX_CODE_BLOCKS) ? "ea" : "eb";
    softbit_nr_code_block block = self->shape;
    block.sent_bits = bbdev_integer(file, key, MOST_SENT);
    if (block.sent_bits == 0 || block.sent_bits % self->symbol_bits != 0)
        fail("%s: %s: found %" PRIu32 ", expected a multiple of q_m, above 0", file->name, key,
             block.sent_bits);
    return block;
}

/* The message's bits before its CRC. */
static size_t bits_before(const operation *self, size_t crc_bits) {
    if (self->message_bits <= crc_bits)
        fail("%s: found a message of %zu bits, expected more than its CRC's %zu", self->file->name,
             self->message_bits, crc_bits);
    return self->message_bits - crc_bits;
}

/* ---- Encoding ---- */

static const char *const encoder_flags[] = {
    "INTERLEAVER_BYPASS", "RATE_MATCH", "CRC_24A_ATTACH", "CRC_24B_ATTACH", "CRC_16_ATTACH",
    "ENC_SCATTER_GATHER", NULL};
enum { RATE_MATCH = 2, ATTACH_CRC24A = 4, ATTACH_CRC24B = 8, ATTACH_CRC16 = 16 };

static size_t given_bits(const operation *self) {
    return bits_before(self, self->flags & (ATTACH_CRC24A | ATTACH_CRC24B) ? 24
                             : self->flags & ATTACH_CRC16                  ? 16
                                                                           : 0);
}

static void attach_crc(const operation *self, uint8_t *message) {
    const size_t length = given_bits(self);
    const softbit_crc_type type = self->flags & ATTACH_CRC24A   ? SOFTBIT_CRC24A
                                  : self->flags & ATTACH_CRC24B ? SOFTBIT_CRC24B
                                                                : SOFTBIT_CRC16;
    uint32_t crc;
    require_ok(softbit_crc(self->backend, &crc, message, length, type), self->file->name);
    for (size_t bit = length; bit < self->message_bits; bit++)
        set_bit(message, bit, crc >> (self->message_bits - 1 - bit) & 1);
}

static void encode_block(operation *self, softbit_ldpc_encoder *encoder, const uint8_t *given,
                         const uint8_t *expected, const softbit_nr_code_block *block) {
    const char *name = self->file->name;
    uint8_t message[MOST_MESSAGE_BYTES] = {0}, codeword[MOST_CODE / 8];
    const size_t bytes = bytes_for_bits(block->sent_bits);
    uint8_t *selected = ALLOCATE(uint8_t, 2 * bytes), *sent = selected + bytes;
    memcpy(message, given, bytes_for_bits(given_bits(self)));
    attach_crc(self, message);
    require_ok(softbit_ldpc_encode(encoder, codeword, message, &self->code), name);
    require_ok(softbit_nr_rate_match(self->backend, selected, codeword, block), name);
    require_ok(softbit_nr_interleave(self->backend, sent, selected,
                                     block->sent_bits / self->symbol_bits, modulation_of(self)),
               name);
    for (size_t bit = 0; bit < block->sent_bits; bit++)
        compare_bit(&self->outcome, get_bit(sent, bit), get_bit(expected, bit));
    free(selected);
}

/* Each block's input and output start on a byte. */
bbdev_outcome bbdev_ldpc_encode(const bbdev_file *file, const invocation *call) {
    operation self = read_operation(file, call, encoder_flags);
    const uint32_t crcs = self.flags & (ATTACH_CRC24A | ATTACH_CRC24B | ATTACH_CRC16);
    if (!(self.flags & RATE_MATCH))
        fail("%s: op_flags: an LDPC encoder is supported only with RATE_MATCH", file->name);
    if (crcs & (crcs - 1) || (crcs & ~ATTACH_CRC24B && self.first + self.count > 1))
        fail("%s: op_flags: expected one CRC at most, and only CRC_24B_ATTACH for several blocks",
             file->name);
    const size_t given_bytes = bytes_for_bits(given_bits(&self));
    size_t output_bytes = 0;
    for (size_t i = 0; i < self.count; i++)
        output_bytes += bytes_for_bits(block_at(&self, i).sent_bits);
    uint8_t *given = bbdev_bytes(file, "input", self.count * given_bytes);
    uint8_t *expected = bbdev_bytes(file, "output", output_bytes);

    const softbit_ldpc_config config = {.size = sizeof config,
                                        .isa = softbit_backend_isa(call->backend)};
    softbit_ldpc_encoder *encoder;
    require_ok(softbit_ldpc_encoder_create(&encoder, &self.code, &config), file->name);
    for (size_t i = 0, done = 0; i < self.count; i++) {
        const softbit_nr_code_block block = block_at(&self, i);
        encode_block(&self, encoder, given + i * given_bytes, expected + done, &block);
        done += bytes_for_bits(block.sent_bits);
    }
    softbit_ldpc_encoder_destroy(encoder);
    free(expected);
    free(given);
    self.outcome.code_blocks = self.count;
    return self.outcome;
}

/* ---- Decoding ---- */

static const char *const decoder_flags[] = {
    "DEINTERLEAVER_BYPASS", "CRC_TYPE_24A_CHECK", "CRC_TYPE_24B_CHECK", "CRC_TYPE_16_CHECK",
    "CRC_TYPE_24B_DROP", "HQ_COMBINE_IN_ENABLE", "HQ_COMBINE_OUT_ENABLE",
    /* These change nothing here. */
    "ITERATION_STOP_ENABLE", "DEC_SCATTER_GATHER", NULL};
enum { CHECK_CRC24A = 2, CHECK_CRC24B = 4, CHECK_CRC16 = 8, DROP_CRC = 16 };
enum { HARQ_IN = 32, HARQ_OUT = 64 };

/* A file's HARQ buffer has a byte for each code bit but the fillers. Past its end there are zeros.
 * Returns NULL for a place that the code lacks. */
static softbit_llr *sum_at(const operation *self, softbit_llr *sums, size_t index) {
    const size_t gap = self->message_bits - 2 * (size_t)self->code.lifting;
    const size_t place = index < gap ? index : index + self->code.fillers;
    return place < self->code_bits ? sums + place : NULL;
}

static int8_t *read_harq(const operation *self, const char *stem, size_t *count) {
    *count = bbdev_byte_count(self->file, stem);
    if (*count == 0)
        fail("%s: the entry '%s0' is missing", self->file->name, stem);
    return (int8_t *)bbdev_bytes(self->file, stem, *count);
}

static void load_sums(const operation *self, softbit_llr *sums) {
    size_t count;
    int8_t *stored = read_harq(self, "harq_input", &count);
    for (size_t i = 0; i < count && sum_at(self, sums, i); i++)
        *sum_at(self, sums, i) = (softbit_llr)stored[i];
    free(stored);
}

static void compare_sums(operation *self, softbit_llr *sums) {
    size_t count;
    int8_t *expected = read_harq(self, "harq_output", &count);
    for (size_t i = 0; i < count || sum_at(self, sums, i); i++) {
        const int sum = sum_at(self, sums, i) ? *sum_at(self, sums, i) : 0;
        const uint8_t got = (uint8_t)(abs(sum) <= INT8_MAX ? sum : sum / abs(sum) * INT8_MAX);
        const uint8_t want = i < count ? (uint8_t)expected[i] : 0;
        for (size_t bit = 0; bit < 8; bit++)
            compare_bit(&self->outcome, get_bit(&got, bit), get_bit(&want, bit));
    }
    free(expected);
}

static void combine(operation *self, softbit_llr *sums, const int8_t *received,
                    const softbit_nr_code_block *block) {
    const size_t count = block->sent_bits;
    softbit_llr *llr = ALLOCATE(softbit_llr, 2 * count), *rows = llr + count;
    memset(sums, 0, self->code_bits * sizeof *sums);
    if (self->flags & HARQ_IN)
        load_sums(self, sums);
    require_ok(softbit_llr_from_int8(self->backend, llr, received, count), self->file->name);
    require_ok(softbit_nr_deinterleave(self->backend, rows, llr, count / self->symbol_bits,
                                       modulation_of(self)),
               self->file->name);
    require_ok(softbit_nr_combine(self->backend, sums, rows, block), self->file->name);
    if (self->flags & HARQ_OUT)
        compare_sums(self, sums);
    free(llr);
}

/* SYN and CRC say that the parity checks or the CRC fail. The output is then one decoder's guess.
 */
static bool expects_failure(const bbdev_file *file) {
    const char *key = "expected_status";
    if (bbdev_is(file, key, "SYN") || bbdev_is(file, key, "CRC") || bbdev_is(file, key, "SYNCRC"))
        return true;
    if (bbdev_text(file, key) && !bbdev_is(file, key, "OK"))
        fail("%s: expected_status: expected OK, SYN, CRC or SYNCRC", file->name);
    return false;
}

bbdev_outcome bbdev_ldpc_decode(const bbdev_file *file, const invocation *call) {
    operation self = read_operation(file, call, decoder_flags);
    if (self.flags & (HARQ_IN | HARQ_OUT) && self.count > 1)
        fail("%s: op_flags: HARQ is supported only for a single code block", file->name);
    const bool should_fail = expects_failure(file);
    const softbit_ldpc_options options = {
        .size = sizeof options,
        .algorithm = call->common.algorithm,
        .iterations = bbdev_iterations(file, call, SOFTBIT_LDPC_MAX_ITERATIONS),
        .stop = self.flags & CHECK_CRC24B   ? SOFTBIT_STOP_CRC24B
                : self.flags & CHECK_CRC24A ? SOFTBIT_STOP_CRC24A
                : self.flags & CHECK_CRC16  ? SOFTBIT_STOP_CRC16
                                            : SOFTBIT_STOP_PARITY};
    const size_t kept_bits = bits_before(&self, self.flags & DROP_CRC ? 24 : 0);
    size_t values = 0;
    for (size_t i = 0; i < self.count; i++)
        values += block_at(&self, i).sent_bits;
    int8_t *received = (int8_t *)bbdev_bytes(file, "input", values);
    uint8_t *expected = bbdev_bytes(file, "output", self.count * bytes_for_bits(kept_bits));
    softbit_llr *sums = ALLOCATE(softbit_llr, self.code_bits);

    const softbit_ldpc_config config = {.size = sizeof config,
                                        .isa = softbit_backend_isa(call->backend)};
    softbit_ldpc_decoder *decoder;
    require_ok(softbit_ldpc_decoder_create(&decoder, &self.code, &config), file->name);
    bool all_hold = true;
    for (size_t i = 0, done = 0; i < self.count; i++) {
        const softbit_nr_code_block block = block_at(&self, i);
        uint8_t bits[MOST_MESSAGE_BYTES];
        softbit_ldpc_result result;
        combine(&self, sums, received + done, &block);
        require_ok(softbit_ldpc_decode(decoder, bits, NULL, &result, sums, &self.code, 1, &options),
                   file->name);
        for (size_t bit = 0; bit < kept_bits && !should_fail; bit++)
            compare_bit(&self.outcome, get_bit(bits, bit),
                        get_bit(expected + i * bytes_for_bits(kept_bits), bit));
        self.outcome.iterations = (uint32_t)max_size(self.outcome.iterations, result.iterations);
        all_hold &= result.stopped;
        done += block.sent_bits;
    }
    softbit_ldpc_decoder_destroy(decoder);
    free(sums);
    free(expected);
    free(received);
    if (all_hold == should_fail)
        self.outcome.wrong_status = should_fail ? "the checks hold, and should have failed"
                                                : "the checks fail, and should have held";
    self.outcome.decodes = true;
    self.outcome.code_blocks = self.count;
    return self.outcome;
}
