#include <inttypes.h>

#include "cli/turbo/review.h"
#include "io/report.h"
#include "links/turbo_coder.h"

typedef struct {
    turbo_settings turbo;
    const char *soft, *report;
    bool sync, qpsk, drop_failed, cadu;
} decode_settings;

static const option decode_options[] = {
    OPTION(decode_settings, turbo.options.stop, "stop", "RULE",
           "end a block early, once its bits end in this CRC or the decoders agree",
           .choices = stop_choices),
    OPTION(decode_settings, turbo.check, "crc", "NAME",
           "check that each block ends in this CRC; crc16, or ccsds, is that of CCSDS frames",
           .choices = check_choices),
    OPTION(decode_settings, sync, "sync", NULL,
           "ccsds: find the frames by their markers, in either polarity"),
    OPTION(decode_settings, qpsk, "qpsk", NULL,
           "with --sync: the values are I and Q pairs, which may be turned or mirrored"),
    OPTION(decode_settings, turbo.randomised, "derandomise", NULL, "ccsds: remove the randomiser"),
    OPTION(decode_settings, drop_failed, "drop-failed", NULL,
           "leave out the blocks that fail the CRC or, with no CRC, whose quality is too low"),
    OPTION(decode_settings, cadu, "cadu", NULL, "write the marker 1ACFFC1D before each block"),
    OPTION(decode_settings, soft, "soft", "FILE",
           "also write each block's K posterior LLRs, in the input's format and sign"),
    OPTION(decode_settings, report, "report", "FILE",
           "also write a line of JSON per block: its iterations, quality, CRC and place"),
    {0},
};

static void complete_settings(decode_settings *settings, const invocation *call) {
    turbo_settings *turbo = &settings->turbo;
    turbo->options.size = sizeof turbo->options;
    turbo->options.algorithm = call->common.algorithm;
    turbo->options.iterations = call->common.iterations;
    const softbit_stop stop = turbo->options.stop;
    if (turbo->check == CHECK_NONE && (stop == SOFTBIT_STOP_CRC24A || stop == SOFTBIT_STOP_CRC24B))
        turbo->check = stop == SOFTBIT_STOP_CRC24A ? CHECK_CRC24A : CHECK_CRC24B;
    turbo->judged = settings->sync || settings->report || settings->drop_failed;
    complete_form(turbo, call, "derandomise");
    if (settings->qpsk && !settings->sync)
        fail("--qpsk: expected it with --sync, as only a marker shows the phase");
}

/* Empty unless the finder passed over markers of another phase. */
static phrase qpsk_advice(const block_stream *stream) {
    phrase text = {""};
    if (stream->finder && turned_markers(stream->finder) > 0)
        phrase_add(&text, "%" PRIu64 " markers are those of turned or mirrored QPSK: try --qpsk",
                   turned_markers(stream->finder));
    return text;
}

/* What to add to a message about blocks that failed. */
static phrase advice(block_stream *stream, const turbo_review *review, const invocation *call) {
    phrase text = {""};
    const phrase slip = find_turbo_slip(&review->start, review->settings, call);
    const phrase doubt = llr_take_doubt(&stream->from), qpsk = qpsk_advice(stream);
    if (slip.text[0])
        phrase_add(&text, "; the first block passes with %s", slip.text);
    else if (qpsk.text[0] || doubt.text[0])
        phrase_add(&text, "; %s", qpsk.text[0] ? qpsk.text : doubt.text);
    else if (review->failed == review->blocks)
        phrase_add(&text, "; if the signal is good, check --code, --k, --rate and --format");
    return text;
}

static int verdict_without_crc(block_stream *stream, const turbo_review *review,
                               const invocation *call) {
    static const double weakest_nats = 0.5; /* rate 1/6 has 1 in its waterfall */
    const phrase slip = find_turbo_slip(&review->start, review->settings, call);
    if (!slip.text[0] && call->common.algorithm == SOFTBIT_LOGMAP &&
        stream->from.unit == UNIT_EIGHTHS) {
        const double nats = mean_nats(&review->start);
        if (nats > 0 && nats < weakest_nats)
            notice("%s: whole numbers are eighths of a nat, so these average %.2f nats: too weak "
                   "for logmap, while scaled takes any scale",
                   stream->from.file->name, nats);
    }
    return unchecked_verdict(&stream->from, slip.text, review->doubtful, review->blocks,
                             stream->finder ? "--k, --rate and --derandomise"
                                            : "--code, --k, --rate and --format");
}

static int verdict(block_stream *stream, const turbo_review *review, const invocation *call) {
    const char *name = stream->from.file->name;
    const block_check check = review->settings->check;
    outputs_flush();
    if (review->blocks == 0) {
        notice("%s: found no sync marker with a whole frame after it in %" PRIu64 " symbols%s",
               name, stream->from.count, advice(stream, review, call).text);
        return EXIT_NO;
    }
    if (review->failed > 0) {
        notice("%s: %" PRIu64 " of %" PRIu64 " blocks failed %s, the first being block %" PRIu64
               " (counting from 0)%s",
               name, review->failed, review->blocks, choice_name(check_choices, (int)check),
               review->first_failed, advice(stream, review, call).text);
        return EXIT_NO;
    }
    const phrase qpsk = qpsk_advice(stream);
    if (qpsk.text[0])
        notice("%s: %s", name, qpsk.text);
    if (qpsk.text[0] && review->doubtful == review->blocks)
        return EXIT_NO;
    return check == CHECK_NONE ? verdict_without_crc(stream, review, call) : EXIT_YES;
}

static void open_files(block_stream *stream, turbo_review *review, const decode_settings *settings,
                       bit_packing packing, const invocation *call) {
    static const uint8_t cadu_marker[] = CCSDS_FRAME_MARKER;
    stream->from = llr_reader_open(call, call->operands[0], review->start.read_as);
    require_whole_words(&stream->from, call);
    stream->bits = bit_writer_open(call, call->common.output, packing);
    if (settings->soft)
        stream->soft =
            llr_writer_open(call, settings->soft, soft_settings(review->start.read_as, call));
    if (settings->report)
        review->report = output_open(call, settings->report);
    if (settings->cadu) {
        stream->prefix = cadu_marker;
        stream->prefix_bytes = sizeof cadu_marker;
    }
    if (settings->sync) {
        const sync_marker marker = ccsds_marker(settings->turbo.code.standard);
        review->period = marker.length + stream->codec.code_bits;
        stream->finder = frame_finder_open(&stream->from, &marker, stream->codec.code_bits,
                                           review->in_nats, settings->qpsk);
    } else {
        keep_head(&review->start, &stream->from);
    }
}

static int run(invocation *call) {
    code_settings code = {0};
    decode_settings settings = {0};
    llr_settings llrs = {0};
    bit_packing packing = BITS_AUTO;
    parse_arguments(call,
                    GROUPS({code_options, &code}, {form_options, &settings.turbo},
                           {decode_options, &settings}, {single_options, &settings.turbo.single},
                           {custom_code_options, &code}, {llr_options, &llrs},
                           {bit_output_options, &packing}));
    open_arithmetic(call, (const char *[]){"algorithm", NULL});
    expect_words(&llrs, call, "turbo");
    settings.turbo.code = describe_code(&code);
    complete_settings(&settings, call);
    llrs.scaled_k = ignores_scale(call) ? settings.turbo.code.k : 0;

    block_stream stream = {.codec = turbo_codec(&settings.turbo), .review = review_block};
    turbo_review review = {
        .settings = &settings.turbo,
        .in_nats = call->common.engine == ENGINE_REF,
        .drops_failed = settings.drop_failed,
        .qpsk = settings.qpsk,
        .start = new_stream_start(&stream.codec, llrs, settings.turbo.check != CHECK_NONE)};
    stream.reviewer = &review;
    open_files(&stream, &review, &settings, packing, call);
    decode_stream(&stream, call);

    if (call->common.json) {
        json_t *report =
            json_pack("{sI ss sI ss sf}", "blocks", (json_int_t)stream.blocks, "code",
                      choice_name(code_choices, (int)code.name), "k", (json_int_t)code.k, "isa",
                      engine_name(call), "seconds", stream.seconds);
        add_totals(report, &review);
        print_json(report);
    }
    const int status = verdict(&stream, &review, call);
    if (stream.finder)
        frame_finder_close(stream.finder);
    llr_reader_close(&stream.from);
    release_start(&review.start);
    release_code(&settings.turbo.code);
    close_arithmetic(call);
    return status;
}

const command turbo_decode_command = {
    .name = "turbo-decode",
    .summary = "decode a stream of turbo code blocks",
    .details =
        "IN has an LLR for each code bit. The output has K packed bits for each block. If a block "
        "fails the CRC that --stop or --crc names, if --sync finds no frame, or if the blocks "
        "decode only with other options, the output is "
        "still written, and the exit status is 1.",
    .example = "softbit turbo-decode blocks.llr -o blocks.bits --code lte --k 6144 --iterations 6\n"
               "softbit turbo-decode - -o - --k 1024 --format float32 --stop crc24b\n"
               "softbit turbo-decode pass.soft -o pass.cadu --code ccsds --k 8920 --rate 1/2 "
               "--format int8 --sync --derandomise --crc crc16 --cadu",
    .operands = "IN",
    .min_operands = 1,
    .max_operands = 1,
    .common = NEEDS_OUTPUT | TAKES_ENGINE | TAKES_ALGORITHM | TAKES_ITERATIONS | TAKES_METRIC_BITS |
              TAKES_ARITHMETIC | TAKES_WORDS | TAKES_THREADS | TAKES_ISA | TAKES_JSON,
    .run = run,
};
