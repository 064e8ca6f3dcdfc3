#include <inttypes.h>

#include "base/common.h"
#include "cli/receive/fields.h"
#include "io/bit_file.h"
#include "io/report.h"
#include "links/receivers/coloured_noise.h"
#include "links/receivers/doa.h"
#include "links/receivers/joint_source.h"
#include "links/receivers/rotated.h"
#include "links/receivers/space_time.h"

typedef struct {
    uint32_t annotation;
    bit_packing packing;
    told_channel told;
} receive_settings;

static const option receive_options[] = {
    OPTION(receive_settings, annotation, "annotation", "N",
           "take only the samples of this annotation, counting from 0", .no_default = true),
    {0},
};

/* What one receiver adds to the command. Each part may be left out. */
typedef struct {
    option_group options;
    const char *fields[3];
    /* Adds to a frame's result, or prints it if that is NULL. */
    void (*describe)(const link_receiver *receiver, json_t *result, uint64_t index);
} receiver_extras;

static sigmf_reader *open_recording(const char *path) {
    if (sigmf_is_named(path))
        return sigmf_open(path);
    input *file = input_open(path);
    if (!sigmf_is_archive(file))
        fail("%s: expected a SigMF recording: NAME.sigmf-meta, or an archive", file->name);
    return sigmf_open_archive(file);
}

static void require_whole_frames(const sigmf_reader *from, const frame_layout *layout,
                                 uint64_t length) {
    if (length != INPUT_SIZE_UNKNOWN && length % layout_instants(layout) != 0)
        fail("%s: its length is %" PRIu64 " samples in each channel, expected whole frames of %zu "
             "(%zu of data and %zu of pilots)",
             from->name, length, layout_instants(layout), layout->blocks * layout->vectors,
             layout->blocks * layout->pilots);
}

/* False at the end. */
static bool read_frame(sigmf_reader *from, softbit_cf32 *samples, const frame_layout *layout,
                       uint64_t index) {
    const size_t instants = layout_instants(layout), found = sigmf_read(from, samples, instants);
    require_whole_frames(from, layout, index * instants + found);
    if (found > 0 && isinf(c_energy(samples, instants * layout->channels)))
        fail("%s: found an infinity in frame %" PRIu64
             " (counting from 0), expected finite samples",
             from->name, index);
    return found > 0;
}

static json_t *frame_result(const link_receiver *receiver, const link_frame *frame, double unit,
                            bool trusted) {
    const frame_layout *layout = &receiver->link->layout;
    const double signal = frame->gains ? c_energy(frame->gains, layout_gains(layout)) /
                                             (double)(layout->blocks * layout->channels)
                                       : 1;
    return json_pack(
        "{sb so so so}", "trusted", trusted, "expected_bit_errors",
        json_measure(receiver->verdict == VERDICT_NONE ? link_expected_errors(receiver) : NAN),
        "snr_db", json_measure(10 * log10(signal / frame->noise_variance)), "unit",
        json_measure(unit));
}

typedef struct {
    uint64_t frames, doubtful, first_doubtful;
    json_t *results; /* or NULL */
} frame_counts;

static int conclude(const invocation *call, const radio_link *link, const told_channel *told,
                    frame_counts counts) {
    const char *channel = told->gains ? "known" : link->layout.pilots ? "pilots" : "blind";
    if (call->common.json)
        print_json(json_pack("{ss sI sI sI ss ss so}", "link", link->kind->name, "k",
                             (json_int_t)link->k, "frames", (json_int_t)counts.frames, "doubtful",
                             (json_int_t)counts.doubtful, "channel", channel, "isa",
                             engine_name(call), "results", counts.results));
    else
        print_summary("%" PRIu64 " frame%s of %zu bits, %" PRIu64 " doubtful; channel: %s",
                      counts.frames, counts.frames == 1 ? "" : "s", link->k, counts.doubtful,
                      channel);
    if (counts.doubtful == 0)
        return EXIT_YES;
    notice("%s: %" PRIu64 " of %" PRIu64 " frames did not decode with confidence, first frame "
           "%" PRIu64 " (counting from 0)%s",
           link->source.recording->name, counts.doubtful, counts.frames, counts.first_doubtful,
           counts.doubtful < counts.frames
               ? ""
               : "; check the link's fields, and that each sample is one synchronised symbol");
    return EXIT_NO;
}

static int receive(invocation *call, radio_link *link, receiver_extras extras) {
    receive_settings set = {.told = told_defaults};
    parse_arguments(call, GROUPS(LINK_GROUPS(link), {told_options, &set.told},
                                 {receive_options, &set}, {bit_output_options, &set.packing},
                                 {link->kind->one_gain ? one_gain_options : NULL, &set.told},
                                 extras.options));
    pool buffers = {0};
    sigmf_reader *from = open_recording(call->operands[0]);
    if (option_given(call, "annotation"))
        sigmf_select(from, set.annotation);
    const link_source source = {.call = call, &buffers, from};
    require_own_fields(&source, link, &set.told, extras.fields);
    link->told_channel = told_read(&set.told, &source);
    link_complete(link, source);
    const frame_layout *layout = &link->layout;
    sigmf_require_channels(from, (uint32_t)layout->channels);
    require_whole_frames(from, layout, sigmf_length(from));
    told_complete(&set.told, link);

    link_receiver receiver;
    require_ok(
        link_receiver_open(&receiver, link, &buffers, call->common.engine == ENGINE_REF, true),
        from->name);
    softbit_cf32 *recorded =
        POOL_BUFFER(&buffers, softbit_cf32, layout_instants(layout) * layout->channels);
    const bit_writer to = bit_writer_open(call, call->common.output, set.packing);
    frame_counts counts = {.results = call->common.json ? json_array() : NULL};
    for (; read_frame(from, recorded, layout, counts.frames); counts.frames++) {
        double unit;
        const link_frame frame = told_frame(&set.told, &receiver, &unit, recorded, counts.frames);
        require_ok(link_receive(&receiver, &frame), from->name);
        bits_write(&to, receiver.bits, link->k, 1);
        const bool trusted = link_trusts_frame(&receiver, &frame);
        if (!trusted && counts.doubtful++ == 0)
            counts.first_doubtful = counts.frames;
        json_t *result = counts.results ? frame_result(&receiver, &frame, unit, trusted) : NULL;
        if (extras.describe)
            extras.describe(&receiver, result, counts.frames);
        if (result)
            json_array_append_new(counts.results, result);
    }
    told_finish(&set.told, counts.frames);
    const int status = conclude(call, link, &set.told, counts);

    link_receiver_close(&receiver);
    sigmf_close(from);
    pool_release(&buffers);
    return status;
}

/* ---- The five ---- */

static int run_coloured_noise(invocation *call) {
    coloured_noise_link link = coloured_noise_defaults();
    return receive(call, &link.base, (receiver_extras){0});
}

static int run_joint_source(invocation *call) {
    joint_source_link link = joint_source_defaults(call);
    return receive(call, &link.base, (receiver_extras){0});
}

static int run_space_time(invocation *call) {
    space_time_link link = space_time_defaults(call);
    return receive(call, &link.base, (receiver_extras){0});
}

static int run_rotated(invocation *call) {
    rotated_link link = rotated_defaults(call);
    return receive(call, &link.base, (receiver_extras){0});
}

static void describe_direction(const link_receiver *receiver, json_t *result, uint64_t index) {
    const softbit_doa_result *found = &((const doa_state *)receiver->state)->result;
    const double degrees = found->angle / DEGREE, deviation = sqrtf(found->variance) / DEGREE;
    const double snr_db = 20 * log10f(found->gain) - 10 * log10f(found->noise_variance);
    if (result)
        json_object_update_new(result,
                               json_pack("{so sf so sb}", "snr_db", json_measure(snr_db),
                                         "angle_deg", degrees, "deviation_deg",
                                         json_measure(deviation), "ambiguous", found->ambiguous));
    else
        print_summary("frame %" PRIu64 ": %.3f° ± %.3f°%s", index, degrees, deviation,
                      found->ambiguous ? ", ambiguous" : "");
}

static int run_doa(invocation *call) {
    doa_link link = doa_defaults();
    return receive(call, &link.base,
                   (receiver_extras){{array_options, &link.array},
                                     {"softbit:positions", "softbit:true_angle_deg"},
                                     describe_direction});
}

#define RECEIVER(its_name, function, more_common, its_summary, shape, options)                     \
    &(const command) {                                                                             \
        .name = (its_name), .summary = (its_summary),                                              \
        .details = shape " An option overrides the recording's field of the same name.",           \
        .example = "softbit receive " its_name " frame.sigmf-meta -o frame.out\n"                  \
                   "softbit receive " its_name " mine.sigmf-meta -o mine.out " options,            \
        .operands = "META", .min_operands = 1, .max_operands = 1,                                  \
        .common = NEEDS_OUTPUT | TAKES_ENGINE | TAKES_ITERATIONS | TAKES_ISA | TAKES_JSON |        \
                  (more_common),                                                                   \
        .run = (function)                                                                          \
    }

static const command *const receivers[] = {
    RECEIVER("coloured-noise", run_coloured_noise, TAKES_ALGORITHM | TAKES_METRIC_BITS,
             "turbo decoding with prediction of coloured noise", "META has one channel.",
             "--k 500 --interleaver order.txt"),
    RECEIVER("joint-source", run_joint_source, TAKES_METRIC_BITS,
             "a variable-length source code and LTE's turbo code, decoded jointly",
             "META has one channel.", "--source-code 0:0.6,11:0.3,101:0.1"),
    RECEIVER("space-time", run_space_time, TAKES_ALGORITHM | TAKES_METRIC_BITS,
             "a space-time turbo code, by its doubly iterative MMSE receiver",
             "META has a channel for each receive antenna.", "--streams 4 --pilots 16"),
    RECEIVER("rotated-dfe", run_rotated, TAKES_ALGORITHM | TAKES_METRIC_BITS,
             "rotated constellations in block fading", "META has a channel for each fading block.",
             "--channel-gains d.npy --noise-variance 0.1"),
    RECEIVER("doa", run_doa, TAKES_ALGORITHM | TAKES_METRIC_BITS,
             "direction finding inside the turbo loop", "META has a channel for each antenna.",
             "--array linear --modulation qpsk"),
    NULL,
};

const command receive_command = {
    .name = "receive",
    .summary = "run one of the five published receivers on a SigMF recording",
    .details = "The recording holds whole frames, with one sample for each symbol, at any scale. "
               "The channel is given, or estimated from pilots. Every frame's bits are written, "
               "and the exit status is 1 if any frame is doubtful.",
    .example = "softbit sim space-time --pilots 64 --ebn0 8 --replay 0 --save frame\n"
               "softbit receive space-time frame.sigmf-meta -o frame.out",
    .operands = "SCENARIO",
    .subcommands = receivers,
};
