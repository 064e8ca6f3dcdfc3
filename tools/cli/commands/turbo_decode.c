#include <inttypes.h>

#include "cli/report.h"
#include "cli/turbo_stream.h"

typedef struct {
    softbit_stop stop;
    const char *soft, *report;
} decode_settings;

static const choice stop_choices[] = {
    {"never", SOFTBIT_STOP_NEVER},   {"crc24a", SOFTBIT_STOP_CRC24A},
    {"crc24b", SOFTBIT_STOP_CRC24B}, {"agreement", SOFTBIT_STOP_AGREEMENT},
    {"none", SOFTBIT_STOP_NEVER},    {0},
};

static const option decode_options[] = {
    OPTION(decode_settings, stop, "stop", "RULE",
           "end a block early, once its bits end in this CRC or the decoders agree",
           .choices = stop_choices),
    OPTION(decode_settings, soft, "soft", "FILE",
           "also write each block's K posterior LLRs, in the input's format and sign"),
    OPTION(decode_settings, report, "report", "FILE",
           "also write a line of JSON per block: its iterations, whether it stopped, and its "
           "weakest LLR"),
    {0},
};

static bool checks_a_crc(softbit_stop stop) {
    return stop != SOFTBIT_STOP_NEVER && stop != SOFTBIT_STOP_AGREEMENT;
}

static json_t *totals_as_json(const turbo_stream *stream, const invocation *call) {
    const turbo_totals *totals = &stream->totals;
    json_t *report = json_pack("{sI ss sI ss sf}", "blocks", (json_int_t)totals->blocks, "code",
                               turbo_code_name(&stream->code), "k", (json_int_t)stream->code.k,
                               "isa", engine_name(call), "seconds", totals->seconds);
    json_object_set_new(report, "mean_iterations",
                        json_measure((double)totals->iterations / (double)totals->blocks));
    json_object_set_new(report, "max_iterations", json_integer(totals->most_iterations));
    json_object_set_new(report, "stopped", json_integer((json_int_t)totals->stopped));
    json_object_set_new(report, "weakest_llr",
                        json_real((double)totals->weakest_llr / SOFTBIT_LLR_PER_NAT));
    if (checks_a_crc(stream->options.stop)) {
        json_object_set_new(report, "crc_ok", json_boolean(totals->stopped == totals->blocks));
        json_object_set_new(report, "crc_failures",
                            json_integer((json_int_t)(totals->blocks - totals->stopped)));
    }
    return report;
}

static int verdict(const turbo_stream *stream) {
    const turbo_totals *totals = &stream->totals;
    if (!checks_a_crc(stream->options.stop) || totals->stopped == totals->blocks)
        return EXIT_YES;
    outputs_flush();
    notice("%s: %" PRIu64 " of %" PRIu64 " blocks failed %s, the first being block %" PRIu64
           " (counting from 0)%s",
           stream->from.file->name, totals->blocks - totals->stopped, totals->blocks,
           choice_name(stop_choices, (int)stream->options.stop), totals->first_running,
           totals->stopped ? ""
                           : "; if the signal is good, check --format, --llr-sign and --layout");
    return EXIT_NO;
}

static int run(invocation *call) {
    turbo_stream stream = {0};
    decode_settings settings = {0};
    llr_settings llrs = {0};
    parse_arguments(call, GROUPS({code_options, &stream.code}, {decode_options, &settings},
                                 {llr_options, &llrs}));
    stream.code_bits = turbo_code_of(&stream.code)->code_bits(&stream.code);
    stream.options = (softbit_turbo_options){.size = sizeof stream.options,
                                             .algorithm = call->common.algorithm,
                                             .iterations = call->common.iterations,
                                             .stop = settings.stop};

    stream.from = llr_reader_open(call, call->operands[0], llrs);
    stream.bits = output_open(call, call->common.output);
    if (settings.soft)
        stream.soft = llr_writer_open(call, settings.soft, llrs);
    if (settings.report)
        stream.report = output_open(call, settings.report);
    turbo_stream_decode(&stream, call);

    if (call->common.json)
        print_json(totals_as_json(&stream, call));
    const int status = verdict(&stream);
    llr_reader_close(&stream.from);
    return status;
}

const command turbo_decode_command = {
    .name = "turbo-decode",
    .summary = "decode a stream of turbo code blocks",
    .details =
        "IN has an LLR for each code bit. The output has K packed bits for each block. If "
        "--stop names a CRC and a block fails it, every block is still written, and the exit "
        "status is 1.",
    .example = "softbit turbo-decode blocks.llr -o blocks.bits --code lte --k 6144 --iterations 6\n"
               "softbit turbo-decode - -o - --k 1024 --format float32 --stop crc24b",
    .operands = "IN",
    .min_operands = 1,
    .max_operands = 1,
    .common = NEEDS_OUTPUT | TAKES_ENGINE | TAKES_ALGORITHM | TAKES_ITERATIONS | TAKES_THREADS |
              TAKES_ISA | TAKES_JSON,
    .run = run,
};
