#include <float.h>
#include <inttypes.h>
#include <math.h>

#include "cli/block_hints.h"
#include "cli/block_stream.h"
#include "cli/ldpc/codec.h"
#include "io/report.h"
#include "links/arithmetic.h"

typedef struct {
    softbit_stop stop;
    const char *soft, *report;
} decode_settings;

static const choice rule_choices[] = {
    {"never", SOFTBIT_STOP_NEVER},
    {"parity", SOFTBIT_STOP_PARITY},
    {"crc24a", SOFTBIT_STOP_CRC24A},
    {"crc24b", SOFTBIT_STOP_CRC24B},
    {"crc16", SOFTBIT_STOP_CRC16},
    {"none", SOFTBIT_STOP_NEVER},
    {0},
};

static const option decode_options[] = {
    OPTION(decode_settings, stop, "stop", "RULE",
           "end a block early, once every parity check holds or its message ends in this CRC",
           .choices = rule_choices),
    OPTION(decode_settings, soft, "soft", "FILE",
           "also write each block's posterior LLRs, in the input's format and sign: those of the "
           "punctured columns, then those of the code bits"),
    OPTION(decode_settings, report, "report", "FILE",
           "also write a line of JSON per block, with its iterations and its weakest LLR"),
    {0},
};

static bool is_crc(softbit_stop rule) {
    return rule != SOFTBIT_STOP_NEVER && rule != SOFTBIT_STOP_PARITY;
}

typedef struct {
    bool in_nats;
    output *report; /* or NULL */
    stream_start start;

    uint64_t blocks, iterations, stopped, doubtful, first_doubtful;
    uint32_t most_iterations;
    double weakest_nats;
} ldpc_review;

static bool review_ldpc_block(void *reviewer, const decoded_block *block) {
    ldpc_review *review = reviewer;
    const block_result *result = block->result;
    const double weakest = fmin(
        ldexp((double)result->turbo.weakest_llr / SOFTBIT_LLR_PER_NAT, -block->exponent), DBL_MAX);
    keep_block(&review->start, block->llr, review->in_nats);
    if (review->report)
        fprintf(output_stream(review->report),
                "{\"block\": %" PRIu64 ", \"iterations\": %" PRIu32
                ", \"stopped\": %s, \"weakest_llr\": %g, \"trusted\": %s}\n",
                review->blocks, result->turbo.iterations, result->turbo.stopped ? "true" : "false",
                weakest, result->trusted ? "true" : "false");
    if (!result->trusted && review->doubtful++ == 0)
        review->first_doubtful = review->blocks;
    if (review->blocks++ == 0 || weakest < review->weakest_nats)
        review->weakest_nats = weakest;
    if (result->turbo.iterations > review->most_iterations)
        review->most_iterations = result->turbo.iterations;
    review->iterations += result->turbo.iterations;
    review->stopped += result->turbo.stopped;
    return true;
}

static json_t *totals(const block_stream *stream, const ldpc_form *form, const invocation *call) {
    const ldpc_review *review = stream->reviewer;
    json_t *report = json_pack(
        "{sI ss sI ss sf so sI sI sf sI}", "blocks", (json_int_t)stream->blocks, "code",
        ldpc_code_name(&form->of.code), "k", (json_int_t)stream->codec.k, "isa", engine_name(call),
        "seconds", stream->seconds, "mean_iterations",
        json_measure((double)review->iterations / (double)review->blocks), "max_iterations",
        (json_int_t)review->most_iterations, "stopped", (json_int_t)review->stopped, "weakest_llr",
        review->weakest_nats, "doubtful", (json_int_t)review->doubtful);
    if (is_crc(form->options.stop)) {
        json_object_set_new(report, "crc_ok", json_boolean(review->doubtful == 0));
        json_object_set_new(report, "crc_failures", json_integer((json_int_t)review->doubtful));
    }
    return report;
}

/* Whether another sign or format would make the first blocks decode. */
static phrase find_ldpc_slip(const stream_start *start, ldpc_form form, const invocation *call) {
    form.options = (softbit_ldpc_options){.size = sizeof form.options,
                                          .stop = is_crc(form.options.stop) ? form.options.stop
                                                                            : SOFTBIT_STOP_PARITY};
    return find_slip(start, &(block_reading){ldpc_codec(&form), {""}}, 1, false, call);
}

static int verdict(block_stream *stream, const ldpc_form *form, const invocation *call) {
    const ldpc_review *review = stream->reviewer;
    const softbit_stop rule = form->options.stop;
    if (review->doubtful == 0)
        return EXIT_YES;
    outputs_flush();
    const phrase slip = find_ldpc_slip(&review->start, *form, call);
    const char *const to_check = form->of.code.graph ? "--graph, --lifting, --rows and --format"
                                                     : "--table, --lifting and --format";
    if (rule == SOFTBIT_STOP_NEVER)
        return unchecked_verdict(&stream->from, slip.text, review->doubtful, review->blocks,
                                 to_check);
    const phrase doubt = llr_take_doubt(&stream->from);
    phrase advice = {""};
    if (slip.text[0])
        phrase_add(&advice, "; the first block passes with %s", slip.text);
    else if (doubt.text[0])
        phrase_add(&advice, "; %s", doubt.text);
    else if (review->doubtful == review->blocks)
        phrase_add(&advice, "; if the signal is good, check %s", to_check);
    notice("%s: %" PRIu64 " of %" PRIu64 " blocks failed %s, the first being block %" PRIu64
           " (counting from 0)%s",
           stream->from.file->name, review->doubtful, review->blocks,
           choice_name(rule_choices, (int)rule), review->first_doubtful, advice.text);
    return EXIT_NO;
}

static int run(invocation *call) {
    ldpc_settings code = {0};
    decode_settings settings = {0};
    llr_settings llrs = {0};
    bit_packing packing = BITS_AUTO;
    call->common.iterations = 10;
    parse_arguments(call, GROUPS({ldpc_options, &code}, {decode_options, &settings},
                                 {llr_options, &llrs}, {bit_output_options, &packing}));
    open_arithmetic(call, (const char *[]){"algorithm", NULL});
    expect_words(&llrs, call, "ldpc");
    pool buffers = {0};
    const ldpc_form form = {describe_ldpc_code(&code, &buffers),
                            {.size = sizeof form.options,
                             .algorithm = call->common.algorithm,
                             .iterations = call->common.iterations,
                             .stop = settings.stop}};
    const size_t crc_bits = settings.stop == SOFTBIT_STOP_CRC16 ? 16 : 24;
    if (is_crc(settings.stop) && form.of.message_bits <= crc_bits)
        fail("--stop: the message has %zu bits, expected more than the %zu of the CRC",
             form.of.message_bits, crc_bits);
    llrs.scaled_k = ignores_scale(call) ? form.of.message_bits : 0;

    block_stream stream = {.codec = ldpc_codec(&form), .review = review_ldpc_block};
    ldpc_review review = {.in_nats = call->common.engine == ENGINE_REF,
                          .start = new_stream_start(&stream.codec, llrs, is_crc(settings.stop))};
    stream.reviewer = &review;
    stream.from = llr_reader_open(call, call->operands[0], llrs);
    require_whole_words(&stream.from, call);
    keep_head(&review.start, &stream.from);
    stream.bits = bit_writer_open(call, call->common.output, packing);
    if (settings.soft)
        stream.soft = llr_writer_open(call, settings.soft, soft_settings(llrs, call));
    if (settings.report)
        review.report = output_open(call, settings.report);
    decode_stream(&stream, call);

    if (call->common.json)
        print_json(totals(&stream, &form, call));
    const int status = verdict(&stream, &form, call);
    llr_reader_close(&stream.from);
    release_start(&review.start);
    pool_release(&buffers);
    close_arithmetic(call);
    return status;
}

const command ldpc_decode_command = {
    .name = "ldpc-decode",
    .summary = "decode a stream of LDPC code blocks",
    .details = "IN has an LLR for each code bit: (20 + R) Z a block for graph 1, and (8 + R) Z for "
               "graph 2. The output has each block's message as packed bits. The algorithm scaled "
               "is corrected min-sum, maxlog is plain min-sum, and logmap is sum-product. If a "
               "block fails the rule of --stop, or if the blocks decode only with other options, "
               "the output is still written, and the exit status is 1.",
    .example = "softbit ldpc-decode blocks.llr -o blocks.bits --graph 1 --lifting 384 --rows 46 "
               "--iterations 6\n"
               "softbit ldpc-decode - -o - --graph 2 --lifting 64 --format float32 --stop crc16\n"
               "softbit ldpc-decode blocks.llr -o blocks.bits --table wifi.txt --lifting 81 "
               "--stop parity",
    .operands = "IN",
    .min_operands = 1,
    .max_operands = 1,
    .common = NEEDS_OUTPUT | TAKES_ENGINE | TAKES_ALGORITHM | TAKES_ITERATIONS | TAKES_ARITHMETIC |
              TAKES_WORDS | TAKES_THREADS | TAKES_ISA | TAKES_JSON,
    .run = run,
};
