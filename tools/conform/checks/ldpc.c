#include <softbit/crc.h>
#include <softbit/ref/ldpc.h>
#include <softbit/ref/llr.h>
#include <string.h>

#include "base/common.h"
#include "conform/checks/turbo.h"
#include "links/stimuli/ldpc_codes.h"

typedef struct {
    softbit_ldpc_code code;
    size_t message_bits, code_bits, soft_bits;
} sized_code;

static sized_code with_sizes(check_run *run, softbit_ldpc_code code) {
    sized_code sized = {.code = code};
    CHECK_OK(run, softbit_ldpc_code_sizes(&sized.message_bits, &sized.code_bits, &sized.soft_bits,
                                          &code));
    return sized;
}

static softbit_ldpc_code whole_graph(uint32_t graph, uint32_t lifting) {
    return (softbit_ldpc_code){
        .size = sizeof(softbit_ldpc_code), .graph = graph, .lifting = lifting};
}

/* ---- The encoder ---- */

static void encode_one(check_run *run, softbit_ldpc_code code) {
    const sized_code of = with_sizes(run, code);
    const size_t bytes = bytes_for_bits(of.code_bits);
    uint8_t *bits = CHECK_BUFFER(run, uint8_t, bytes_for_bits(of.message_bits));
    uint8_t *got = CHECK_BUFFER(run, uint8_t, bytes), *want = CHECK_BUFFER(run, uint8_t, bytes);
    rng_bytes(&run->random, bits, bytes_for_bits(of.message_bits));
    rng_bytes(&run->random, got, bytes);

    const softbit_ldpc_config config = {.size = sizeof config, .isa = run->isa};
    softbit_ldpc_encoder *encoder;
    if (CHECK_OBJECT(run, softbit_ldpc_encoder, &encoder, &code, &config) &&
        CHECK(run, !code.graph || run->object_bytes <= SOFTBIT_LDPC_ENCODER_BYTES) &&
        CHECK_OK(run, softbit_ldpc_encode(encoder, got, bits, &code)) &&
        CHECK_OK(run, softbit_ref_ldpc_encode(want, bits, &code))) {
        CHECK(run, memcmp(got, want, bytes) == 0);
        check_output(run, got, bytes);
    }
    check_end_case(run);
}

static void encoder_conforms(check_run *run) {
    for (uint32_t graph = 1; graph <= 2; graph++) {
        for (uint32_t z = 2; z > 0; z = (uint32_t)softbit_ldpc_lifting_at_least(z + 1))
            encode_one(run, random_nr_code(&run->random, graph, z));
        encode_one(run, whole_graph(graph, SOFTBIT_LDPC_NR_MAX_LIFTING));
    }
    static const uint32_t liftings[] = {1, 2, 17, 27, 81, 96, 255, 511, 513, 1024};
    for (size_t i = 0; i < COUNT_OF(liftings); i++)
        encode_one(run, random_ldpc_table(&run->random, &run->buffers, liftings[i]));
}

/* ---- The decoder ---- */

/* The message ends in its CRC, so that every stop rule can come to hold. */
static void draw_message(check_run *run, uint8_t *bits, size_t count, softbit_stop stop) {
    const size_t width = stop == SOFTBIT_STOP_CRC16 ? 16 : 24;
    const softbit_crc_type kind = stop == SOFTBIT_STOP_CRC16    ? SOFTBIT_CRC16
                                  : stop == SOFTBIT_STOP_CRC24A ? SOFTBIT_CRC24A
                                                                : SOFTBIT_CRC24B;
    uint32_t crc = 0;
    rng_bytes(&run->random, bits, bytes_for_bits(count));
    if (count > width && CHECK_OK(run, softbit_crc(run->backend, &crc, bits, count - width, kind)))
        for (size_t i = 0; i < width; i++)
            set_bit(bits, count - 1 - i, crc >> i & 1);
}

/* Half of the blocks are near their threshold, where they stop after different iterations. */
static void draw_block(check_run *run, softbit_llr *llr, const sized_code *of, softbit_stop stop) {
    rng *random = &run->random;
    uint8_t *bits = CHECK_BUFFER(run, uint8_t, bytes_for_bits(of->message_bits));
    uint8_t *codeword = CHECK_BUFFER(run, uint8_t, bytes_for_bits(of->code_bits));
    draw_message(run, bits, of->message_bits, stop);
    CHECK_OK(run, softbit_ref_ldpc_encode(codeword, bits, &of->code));
    const uint32_t kind = rng_below(random, 2 * INPUT_KINDS);
    if (kind < INPUT_KINDS)
        turbo_draw_llrs(random, llr, codeword, of->code_bits, of->message_bits, (input_kind)kind);
    else
        rng_bpsk_llrs(random, llr, codeword, of->code_bits,
                      8 * (double)of->message_bits / (double)of->code_bits - 2);

    if (rng_below(random, 6) == 0) { /* no noise, and a faded start */
        const size_t faded = rng_below(random, 2 * (uint32_t)of->message_bits);
        const int size = 1 + (int)rng_below(random, 400);
        for (size_t i = 0; i < of->code_bits; i++)
            llr[i] = (softbit_llr)((get_bit(codeword, i) ? -1 : 1) * (i < faded ? size : 1000));
    }
    if (rng_below(random, 3) == 0) { /* some rows are not received */
        const size_t start = rng_below(random, (uint32_t)of->code_bits);
        const size_t count = rng_below(random, (uint32_t)of->code_bits);
        memset(llr + start, 0, min_size(count, of->code_bits - start) * sizeof *llr);
    }
    rng_extremes(random, llr + of->message_bits - (of->soft_bits - of->code_bits),
                 of->code.fillers);
}

static softbit_ldpc_options draw_options(rng *random, uint32_t iterations, bool logmap) {
    static const softbit_stop stops[] = {SOFTBIT_STOP_NEVER,  SOFTBIT_STOP_PARITY,
                                         SOFTBIT_STOP_PARITY, SOFTBIT_STOP_CRC24A,
                                         SOFTBIT_STOP_CRC24B, SOFTBIT_STOP_CRC16};
    softbit_ldpc_options options = {.size = sizeof options, .iterations = iterations};
    options.algorithm = logmap                 ? SOFTBIT_LOGMAP
                        : rng_below(random, 5) ? SOFTBIT_SCALED
                                               : SOFTBIT_MAXLOG;
    options.stop = stops[rng_below(random, COUNT_OF(stops))];
    return options;
}

typedef struct {
    uint8_t *bits;
    softbit_llr *soft;
    softbit_ldpc_result *results;
} outputs;

static void compare(check_run *run, outputs got, const softbit_llr *llr, const sized_code *of,
                    size_t blocks, const softbit_ldpc_options *options) {
    const size_t bytes = bytes_for_bits(of->message_bits);
    double *nats = CHECK_BUFFER(run, double, of->code_bits);
    double *soft = got.soft ? CHECK_BUFFER(run, double, of->soft_bits) : NULL;
    uint8_t *bits = CHECK_BUFFER(run, uint8_t, bytes);
    softbit_ref_ldpc_arithmetic arithmetic;
    CHECK_OK(run, softbit_ref_ldpc_kernel_arithmetic(&arithmetic, options));
    for (size_t block = 0; block < blocks; block++) {
        softbit_ldpc_result want = {0}, result = got.results[block];
        CHECK_OK(run, softbit_ref_llr_to_nats(nats, llr + block * of->code_bits, of->code_bits));
        CHECK_OK(run,
                 softbit_ref_ldpc_decode(bits, soft, &want, nats, &of->code, options, &arithmetic));
        if (soft)
            check_llrs(run, got.soft + block * of->soft_bits, soft, of->soft_bits);
        check_output(run, got.bits + block * bytes, bytes);
        CHECK(run, memcmp(got.bits + block * bytes, bits, bytes) == 0);
        CHECK(run, result.iterations == want.iterations && result.stopped == want.stopped);
        CHECK(run, result.weakest_llr == want.weakest_llr);
    }
}

/* A single block gets just the memory that it needs, and a batch enough to lie side by side. */
static void decode_some(check_run *run, softbit_ldpc_code code, size_t blocks, uint32_t iterations,
                        bool logmap) {
    const sized_code of = with_sizes(run, code);
    const softbit_ldpc_options options = draw_options(&run->random, iterations, logmap);
    softbit_llr *llr = CHECK_BUFFER(run, softbit_llr, blocks * of.code_bits);
    for (size_t block = 0; block < blocks; block++)
        draw_block(run, llr + block * of.code_bits, &of, options.stop);
    outputs got = {.bits = CHECK_BUFFER(run, uint8_t, blocks * bytes_for_bits(of.message_bits))};
    got.results = CHECK_BUFFER(run, softbit_ldpc_result, blocks);
    if (rng_below(&run->random, 4) > 0)
        got.soft = CHECK_BUFFER(run, softbit_llr, blocks * of.soft_bits);

    const softbit_ldpc_config config = {.size = sizeof config, .isa = run->isa};
    softbit_ldpc_code largest = code;
    if (blocks > 1)
        largest.lifting = SOFTBIT_LDPC_NR_MAX_LIFTING;
    softbit_ldpc_decoder *decoder;
    if (CHECK_OBJECT(run, softbit_ldpc_decoder, &decoder, &largest, &config) &&
        CHECK(run,
              !code.graph || run->object_bytes <= SOFTBIT_LDPC_DECODER_BYTES(largest.lifting)) &&
        CHECK_OK(run, softbit_ldpc_decode(decoder, got.bits, got.soft, got.results, llr, &code,
                                          blocks, &options)))
        compare(run, got, llr, &of, blocks, &options);
    check_end_case(run);
}

static void every_size_conforms(check_run *run) {
    uint32_t graph = 1;
    for (uint32_t z = 2; z > 0; z = (uint32_t)softbit_ldpc_lifting_at_least(z + 1)) {
        softbit_ldpc_code code = random_nr_code(&run->random, graph, z);
        code.rows = z > 64 ? 4 + code.rows % 4 : code.rows;
        decode_some(run, code, 1, z > 64 ? 2 : 3, false);
        graph = 3 - graph;
    }
    decode_some(run, whole_graph(1, SOFTBIT_LDPC_NR_MAX_LIFTING), 1, 1, false);
}

static void logmap_conforms(check_run *run) {
    static const uint32_t liftings[] = {2, 3, 5, 7, 9, 13, 18, 72};
    for (uint32_t i = 0; i < COUNT_OF(liftings); i++)
        decode_some(run, random_nr_code(&run->random, 1 + i % 2, liftings[i]), i < 3 ? 3 : 1, 3,
                    true);
}

static void batches_conform(check_run *run) {
    static const uint32_t shapes[][2] = {{2, 131}, {3, 40}, {5, 17}, {11, 7}, {26, 4}, {104, 2}};
    for (uint32_t i = 0; i < COUNT_OF(shapes); i++) {
        softbit_ldpc_code code = random_nr_code(&run->random, 2 - i % 2, shapes[i][0]);
        code.rows = 4 + code.rows % 8;
        decode_some(run, code, shapes[i][1], 4, false);
    }
}

static void tables_conform(check_run *run) {
    static const uint32_t liftings[] = {1, 2, 3, 4, 6, 8, 12, 17, 19, 27, 31, 33, 65, 81, 513};
    for (uint32_t i = 0; i < COUNT_OF(liftings); i++)
        decode_some(run, random_ldpc_table(&run->random, &run->buffers, liftings[i]), i < 7 ? 5 : 1,
                    liftings[i] > 100 ? 2 : 4, i % 5 == 3);
}

const check ldpc_checks[] = {
    {"ldpc-decode", 0, every_size_conforms}, {"ldpc-decode-logmap", 0, logmap_conforms},
    {"ldpc-batch", 0, batches_conform},      {"ldpc-table", 0, tables_conform},
    {"ldpc-encode", 0, encoder_conforms},    {0},
};
