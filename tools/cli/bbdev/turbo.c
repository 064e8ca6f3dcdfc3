/* The turbo encoder and decoder of LTE. */
#include <softbit/crc.h>
#include <softbit/lte.h>
#include <stdlib.h>
#include <string.h>

#include "base/common.h"
#include "cli/bbdev/operations.h"

enum { CRC_BITS = 24, COLUMNS = 32, MOST_SENT = 1 << 22, MOST_BLOCKS = 64 };
enum { MOST_CODE = SOFTBIT_LTE_CODE_BITS(SOFTBIT_LTE_MAX_K) };

static size_t block_size(const bbdev_file *file, const char *key) {
    const size_t k = bbdev_integer(file, key, SOFTBIT_LTE_MAX_K);
    if (softbit_lte_k_at_least(k) != k)
        fail("%s: %s: found %zu, expected one of LTE's block sizes, such as %zu", file->name, key,
             k, softbit_lte_k_at_least(k));
    return k;
}

/* The code blocks of an operation: one alone, or those of a transport block from number `first`. */
typedef struct {
    bool alone;
    size_t first, count;
    size_t small; /* the blocks numbered below this have k_neg */
    size_t k[MOST_BLOCKS];
} block_list;

static block_list read_blocks(const bbdev_file *file) {
    if (bbdev_integer_or(file, "code_block_mode", 1, 1))
        return (block_list){.alone = true, .count = 1, .k = {block_size(file, "k")}};
    const uint32_t total = bbdev_integer(file, "c", MOST_BLOCKS);
    block_list blocks = {.first = bbdev_integer_or(file, "r", MOST_BLOCKS, 0),
                         .small = bbdev_integer_or(file, "c_neg", total, 0)};
    if (blocks.first >= total)
        fail("%s: found no code block to work on: r is not below c", file->name);
    for (size_t r = blocks.first; r < total; r++)
        blocks.k[blocks.count++] = block_size(file, r < blocks.small ? "k_neg" : "k_pos");
    return blocks;
}

/* ---- The circular buffer of TS 36.212 5.1.4.1.2, which these files hold with its dummies ---- */

static size_t rows_of(size_t k) { return divide_up(k + 4, COLUMNS); }

static size_t buffer_length(size_t k) { return 3 * COLUMNS * rows_of(k); }

static bool is_dummy(size_t k, size_t index) {
    const size_t rows = rows_of(k), plane = COLUMNS * rows;
    const size_t place = index < plane ? index : (index - plane) / 2;
    size_t column = 0;
    for (int bit = 0; bit < 5; bit++)
        column |= (place / rows >> bit & 1) << (4 - bit);
    const bool second_parity = index >= plane && (index - plane) % 2 == 1;
    return (column + COLUMNS * (place % rows) + second_parity) % plane < plane - (k + 4);
}

static size_t bits_between(size_t k, size_t start, size_t end) {
    size_t bits = 0;
    for (size_t i = start; i < end; i++)
        bits += !is_dummy(k, i);
    return bits;
}

/* ---- Encoding ---- */

static const char *const encoder_flags[] = {"RV_INDEX_BYPASS",    "RATE_MATCH",
                                            "CRC_24A_ATTACH",     "CRC_24B_ATTACH",
                                            "ENC_SCATTER_GATHER", NULL};
enum { FROM_START = 1, RATE_MATCH = 2, ATTACH_CRC24A = 4, ATTACH_CRC24B = 8 };

typedef struct {
    const bbdev_file *file;
    const softbit_backend *backend;
    uint32_t flags;
    block_list blocks;
    bbdev_outcome outcome;
} encoding;

static size_t given_bytes(const encoding *self, size_t i) {
    return (self->blocks.k[i] - (self->flags & (ATTACH_CRC24A | ATTACH_CRC24B) ? CRC_BITS : 0)) / 8;
}

static size_t sent_bits(const encoding *self, size_t i) {
    if (!(self->flags & RATE_MATCH))
        return SOFTBIT_LTE_CODE_BITS(self->blocks.k[i]);
    if (self->blocks.alone)
        return bbdev_integer(self->file, "e", MOST_SENT);
    const bool early = self->blocks.first + i < bbdev_integer(self->file, "cab", MOST_BLOCKS);
    return bbdev_integer(self->file, early ? "ea" : "eb", MOST_SENT);
}

static void encode_block(const encoding *self, uint8_t *code, const uint8_t *given, size_t i) {
    const size_t k = self->blocks.k[i], length = 8 * given_bytes(self, i);
    uint8_t bits[SOFTBIT_LTE_MAX_K / 8];
    memcpy(bits, given, length / 8);
    uint32_t crc;
    require_ok(softbit_crc(self->backend, &crc, bits, length,
                           self->flags & ATTACH_CRC24A ? SOFTBIT_CRC24A : SOFTBIT_CRC24B),
               self->file->name);
    for (size_t bit = length; bit < k; bit++)
        set_bit(bits, bit, crc >> (k - 1 - bit) & 1);
    require_ok(softbit_lte_turbo_encode(self->backend, code, bits, k), self->file->name);
}

static void compare_sent(encoding *self, const uint8_t *code, const uint8_t *expected, size_t i) {
    const size_t k = self->blocks.k[i], length = sent_bits(self, i);
    size_t skipped = 0;
    uint8_t *matched = NULL;
    if (self->flags & RATE_MATCH) {
        const uint32_t whole = (uint32_t)buffer_length(k);
        const bool small = self->blocks.first + i < self->blocks.small;
        const char *limit = self->blocks.alone ? "ncb" : small ? "ncb_neg" : "ncb_pos";
        softbit_lte_code_block block = {.k = (uint32_t)k,
                                        .soft_buffer_bits =
                                            bbdev_integer_or(self->file, limit, whole, whole)};
        /* Version 0 starts two columns in, so the buffer's start comes most of a lap later. */
        if (self->flags & FROM_START)
            skipped = bits_between(k, 2 * rows_of(k), block.soft_buffer_bits);
        else
            block.rv = bbdev_integer_or(self->file, "rv_index", 3, 0);
        block.sent_bits = (uint32_t)(skipped + length);
        matched = ALLOCATE(uint8_t, bytes_for_bits(block.sent_bits));
        require_ok(softbit_lte_rate_match(self->backend, matched, code, &block), self->file->name);
    }
    for (size_t bit = 0; bit < length; bit++)
        compare_bit(&self->outcome, get_bit(matched ? matched : code, skipped + bit),
                    get_bit(expected, bit));
    free(matched);
}

/* The input may end before the transport block does. Each block's output starts on a byte. */
bbdev_outcome bbdev_turbo_encode(const bbdev_file *file, const invocation *call) {
    encoding self = {
        .file = file, .backend = call->backend, .flags = bbdev_flags(file, "TURBO", encoder_flags)};
    self.blocks = read_blocks(file);
    if (self.flags & ATTACH_CRC24A && self.blocks.first + self.blocks.count > 1)
        fail("%s: op_flags: CRC_24A_ATTACH is supported only for a single code block", file->name);
    const size_t present = bbdev_byte_count(file, "input");
    size_t count = 0, input_bytes = 0, output_bytes = 0;
    do {
        input_bytes += given_bytes(&self, count);
        output_bytes += bytes_for_bits(sent_bits(&self, count));
    } while (++count < self.blocks.count && input_bytes < present);

    uint8_t *given = bbdev_bytes(file, "input", input_bytes);
    uint8_t *expected = bbdev_bytes(file, "output", output_bytes);
    input_bytes = output_bytes = 0;
    for (size_t i = 0; i < count; i++) {
        uint8_t code[SOFTBIT_LTE_CODE_BYTES(SOFTBIT_LTE_MAX_K)];
        encode_block(&self, code, given + input_bytes, i);
        compare_sent(&self, code, expected + output_bytes, i);
        input_bytes += given_bytes(&self, i);
        output_bytes += bytes_for_bits(sent_bits(&self, i));
    }
    free(expected);
    free(given);
    self.outcome.code_blocks = count;
    return self.outcome;
}

/* ---- Decoding ---- */

static const char *const decoder_flags[] = {
    "SUBBLOCK_DEINTERLEAVE", "CRC_TYPE_24B", "POS_LLR_1_BIT_IN", "SOFT_OUTPUT",
    "POS_LLR_1_BIT_SOFT_OUT", "DEC_TB_CRC_24B_KEEP", "DEC_CRC_24B_DROP",
    /* These change nothing here. */
    "NEG_LLR_1_BIT_IN", "NEG_LLR_1_BIT_SOFT_OUT", "EARLY_TERMINATION", "HALF_ITERATION_EVEN",
    "CONTINUE_CRC_MATCH", "SOFT_OUT_SATURATE", "MAP_DEC", "DEC_SCATTER_GATHER", NULL};
enum {
    CIRCULAR = 1,
    CRC_IS_24B = 2,
    POSITIVE_IN = 4,
    SOFT_OUTPUT = 8,
    POSITIVE_OUT = 16,
    KEEP_CRC = 32,
    DROP_CRC = 64
};

typedef struct {
    const bbdev_file *file;
    const softbit_backend *backend;
    uint32_t flags;
    softbit_turbo_options options;
    softbit_lte_turbo_decoder *decoder;
    bbdev_outcome outcome;
    softbit_llr llr[MOST_CODE], sums[SOFTBIT_LTE_SOFT_BUFFER_LLRS(SOFTBIT_LTE_MAX_K)];
    uint8_t bits[SOFTBIT_LTE_MAX_K / 8];
} decoding;

/* A circular buffer is read as one lap of version 0, and goes through the rate de-matcher. */
static void load_block(decoding *self, const int8_t *values, size_t k) {
    const size_t length = buffer_length(k);
    const int sign = self->flags & POSITIVE_IN ? -1 : 1;
    size_t count = 0;
    for (size_t i = 0; i < length; i++) {
        const size_t index = self->flags & CIRCULAR ? (i + 2 * rows_of(k)) % length : i;
        if (self->flags & CIRCULAR ? !is_dummy(k, index) : index % (length / 3) < k + 4)
            self->llr[count++] = (softbit_llr)(sign * values[index]);
    }
    if (!(self->flags & CIRCULAR))
        return;
    const softbit_lte_code_block block = {.k = (uint32_t)k, .sent_bits = (uint32_t)count};
    memset(self->sums, 0, sizeof self->sums);
    require_ok(softbit_lte_combine(self->backend, self->sums, self->llr, &block), self->file->name);
    require_ok(softbit_lte_rate_dematch(self->backend, self->llr, self->sums, &block),
               self->file->name);
}

static void decode_block(decoding *self, size_t k) {
    softbit_turbo_result result;
    require_ok(softbit_lte_turbo_decode(self->decoder, self->bits, NULL, &result, self->llr, k,
                                        &self->options),
               self->file->name);
    if (result.iterations > self->outcome.iterations)
        self->outcome.iterations = result.iterations;
}

/* Their magnitudes are one decoder's own, but their signs are the codeword, in triples. */
static void compare_soft_signs(decoding *self, const int8_t *soft, size_t k) {
    uint8_t code[SOFTBIT_LTE_CODE_BYTES(SOFTBIT_LTE_MAX_K)];
    require_ok(softbit_lte_turbo_encode(self->backend, code, self->bits, k), self->file->name);
    for (size_t i = 0; i < SOFTBIT_LTE_CODE_BITS(k); i++)
        compare_bit(&self->outcome, get_bit(code, i % 3 * (k + 4) + i / 3),
                    self->flags & POSITIVE_OUT ? soft[i] > 0 : soft[i] < 0);
}

static void decode_blocks(decoding *self) {
    const block_list blocks = read_blocks(self->file);
    const bool drops = self->flags & DROP_CRC ||
                       (!blocks.alone && self->flags & CRC_IS_24B && !(self->flags & KEEP_CRC));
    size_t values = 0, bits = 0, code_bits = 0;
    for (size_t r = 0; r < blocks.count; r++) {
        values += buffer_length(blocks.k[r]);
        bits += blocks.k[r] - (size_t)drops * CRC_BITS;
        code_bits += SOFTBIT_LTE_CODE_BITS(blocks.k[r]);
    }
    int8_t *received = (int8_t *)bbdev_bytes(self->file, "input", values);
    uint8_t *hard = bbdev_bytes(self->file, "hard_output", bits / 8);
    int8_t *soft = self->flags & SOFT_OUTPUT
                       ? (int8_t *)bbdev_bytes(self->file, "soft_output", code_bits)
                       : NULL;
    values = bits = code_bits = 0;
    for (size_t r = 0; r < blocks.count; r++) {
        const size_t k = blocks.k[r];
        load_block(self, received + values, k);
        decode_block(self, k);
        for (size_t i = 0; i < k - (size_t)drops * CRC_BITS; i++)
            compare_bit(&self->outcome, get_bit(self->bits, i), get_bit(hard, bits++));
        if (soft)
            compare_soft_signs(self, soft + code_bits, k);
        values += buffer_length(k);
        code_bits += SOFTBIT_LTE_CODE_BITS(k);
    }
    self->outcome.code_blocks = blocks.count;
    free(received);
    free(hard);
    free(soft);
}

bbdev_outcome bbdev_turbo_decode(const bbdev_file *file, const invocation *call) {
    const uint32_t flags = bbdev_flags(file, "TURBO", decoder_flags);
    decoding *self = ALLOCATE(decoding, 1);
    self->file = file;
    self->backend = call->backend;
    self->flags = flags;
    self->options = (softbit_turbo_options){
        .size = sizeof self->options,
        .algorithm = call->common.algorithm,
        .iterations = bbdev_iterations(file, call, SOFTBIT_TURBO_MAX_ITERATIONS),
        .stop = flags & CRC_IS_24B ? SOFTBIT_STOP_CRC24B : SOFTBIT_STOP_CRC24A};
    const softbit_lte_turbo_decoder_config config = {.size = sizeof config,
                                                     .isa = softbit_backend_isa(call->backend)};
    require_ok(softbit_lte_turbo_decoder_create(&self->decoder, &config), file->name);
    decode_blocks(self);
    softbit_lte_turbo_decoder_destroy(self->decoder);
    bbdev_outcome outcome = self->outcome;
    outcome.decodes = true;
    free(self);
    return outcome;
}
