#include "cli/conv/endless.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/common.h"
#include "base/pipeline.h"
#include "io/report.h"

enum { PIECE = 16384 }; /* values: the most in one read, and those in a line of the report */

const option endless_options[] = {
    OPTION(endless_settings, stream, "stream", NULL,
           "an endless stream, joined anywhere, in any phase of QPSK; it implies viterbi"),
    OPTION(endless_settings, sync, "sync", NULL,
           "write only the frames that follow the marker 1ACFFC1D, in either polarity; --k gives "
           "their length, which is otherwise measured; it implies --stream"),
    OPTION(endless_settings, qpsk, "qpsk", NULL,
           "as on turbo-decode; --stream needs no telling, since it tries every phase"),
    OPTION(endless_settings, frames.randomised, "derandomise", NULL,
           "with --sync: remove CCSDS's randomiser"),
    OPTION(endless_settings, frames.randomiser, "randomiser", "NAME",
           "the sequence of 255 bits or that of 131071; naming one switches it on",
           .choices = randomiser_choices),
    OPTION(endless_settings, frames.cadu, "cadu", NULL, "with --sync: write the markers too"),
    {0},
};

/* `names` ends with NULL. */
static void refuse_options(const invocation *call, const char *const *names, const char *reason) {
    for (; *names; names++)
        if (option_given(call, *names))
            fail("--%s: %s", *names, reason);
}
#define REFUSE(call, reason, ...) refuse_options(call, (const char *[]){__VA_ARGS__, NULL}, reason)

bool is_endless(const endless_settings *settings, const invocation *call) {
    if (!settings->sync)
        REFUSE(call, "expected it with --sync", "derandomise", "randomiser", "cadu");
    if (!settings->sync && !settings->stream)
        REFUSE(call, "expected it with --stream", "qpsk");
    return settings->stream || settings->sync;
}

static softbit_viterbi_stream *open_stream(const endless_settings *settings, conv_form form,
                                           conv_settings *code, const invocation *call) {
    REFUSE(call, "it is for blocks, not for --stream", "ends", "sent-bits", "layout", "soft",
           "crc-masks");
    if (!settings->sync)
        REFUSE(call, "a stream has no blocks, unless --sync finds its frames", "k", "crc");
    if (option_given(call, "algorithm") && form.algorithm != CONV_VITERBI)
        fail("--algorithm: expected viterbi with --stream");
    if (call->common.engine == ENGINE_REF)
        fail("--engine: the reference does not follow a stream; it decodes an aligned one as a "
             "single block, with --algorithm viterbi --ends unknown --k K");
    form = (conv_form){.k = SOFTBIT_VITERBI_MAX_PERIOD}; /* any length describes the code */
    complete_conv_form(&form, code, call);
    require_decodable(&form.code, CONV_VITERBI);
    const softbit_viterbi_stream_config config =
        conv_stream_config(&form.code, softbit_backend_isa(call->backend));
    softbit_viterbi_stream *stream;
    require_ok(softbit_viterbi_stream_create(&stream, &form.code.code, &config),
               code->puncturing ? "--puncturing" : "--generators");
    return stream;
}

typedef struct {
    softbit_viterbi_stream *stream;
    softbit_viterbi_stream_state state, reported;
    llr_reader from;
    bit_writer to;
    framer *frames; /* or NULL */
    output *report; /* or NULL */
    double seconds;
    uint8_t bits[SOFTBIT_VITERBI_STREAM_OUTPUT_BYTES(PIECE)];
    double exact[PIECE];
    float floats[PIECE];
} endless_run;

/* A `count` of 0 ends the stream. Returns the bits that came out. */
static size_t decode_piece(endless_run *run, size_t count) {
    const exact_type type = run->from.exact;
    for (size_t i = 0; type == EXACT_DOUBLE && i < count; i++)
        run->floats[i] = (float)run->exact[i];
    const void *values = type == EXACT_DOUBLE ? (void *)run->floats : run->exact;
    const double start = thread_seconds();
    size_t bits;
    require_ok(
        count == 0 ? softbit_viterbi_stream_finish(run->stream, run->bits, &bits)
        : type == EXACT_LLR
            ? softbit_viterbi_stream_decode(run->stream, run->bits, &bits, values, count)
            : softbit_viterbi_stream_decode_float(run->stream, run->bits, &bits, values, count),
        "decoding");
    run->seconds += thread_seconds() - start;
    require_ok(softbit_viterbi_stream_get_state(run->stream, &run->state), "decoding");
    return bits;
}

static void report_piece(endless_run *run) {
    const softbit_viterbi_stream_state *now = &run->state, *last = &run->reported;
    if (now->bits == last->bits)
        return;
    FILE *line = output_stream(run->report);
    fprintf(line, "{\"first_bit\": %" PRIu64 ", \"bits\": %" PRIu64 ", \"locked_bits\": %" PRIu64,
            last->bits, now->bits - last->bits, now->locked_bits - last->locked_bits);
    if (now->received > last->received)
        fprintf(line, ", \"channel_ber\": %.5g",
                (double)(now->errors - last->errors) / (double)(now->received - last->received));
    fprintf(line, ", \"realignments\": %" PRIu32 "}\n", now->realignments - last->realignments);
    run->reported = *now;
}

static void decode_all(endless_run *run) {
    size_t count;
    do {
        const size_t most = PIECE - (size_t)(run->from.count % PIECE);
        count = llr_read_exact(&run->from, run->exact, llr_blocks_at_hand(&run->from, 1, most));
        const size_t bits = decode_piece(run, count);
        if (run->frames)
            framer_take(run->frames, run->bits, bits, count == 0);
        else
            bits_write_stream(&run->to, run->bits, bits);
        if (run->report && (count == most || count == 0))
            report_piece(run);
        if (run->from.file->size == INPUT_SIZE_UNKNOWN)
            outputs_flush();
    } while (count > 0);
}

static json_t *totals(const endless_run *run, const conv_settings *code, const invocation *call) {
    const softbit_viterbi_stream_state *state = &run->state;
    json_t *report = json_pack(
        "{ss ss sf sI sb sI sI sI}", "code", choice_name(conv_choices, (int)code->name), "isa",
        engine_name(call), "seconds", run->seconds, "bits", (json_int_t)state->bits, "locked",
        state->locked_bits > 0, "locked_bits", (json_int_t)state->locked_bits, "realignments",
        (json_int_t)state->realignments, "delay", (json_int_t)state->delay);
    if (state->received > 0)
        json_object_set_new(report, "channel_ber",
                            json_real((double)state->errors / (double)state->received));
    if (run->frames)
        add_frame_totals(report, run->frames);
    return report;
}

static int verdict(endless_run *run) {
    const char *name = run->from.file->name;
    const softbit_viterbi_stream_state *state = &run->state;
    outputs_flush();
    if (state->locked_bits == 0) {
        const phrase doubt = llr_take_doubt(&run->from);
        notice("%s: no lock in %" PRIu64 " values; %s", name, run->from.count,
               doubt.text[0] ? doubt.text
                             : "if the signal is good, check the code, --puncturing and --format");
        return EXIT_NO;
    }
    if (run->frames)
        return frame_verdict(run->frames, name);
    if (state->locked_bits < state->bits)
        notice("%s: %" PRIu64 " of %" PRIu64 " bits were decoded with no lock", name,
               state->bits - state->locked_bits, state->bits);
    return EXIT_YES;
}

int decode_endless(const endless_settings *settings, const conv_form *form, conv_settings *code,
                   llr_settings llrs, bit_packing packing, const invocation *call) {
    softbit_viterbi_stream *stream = open_stream(settings, *form, code, call);
    endless_run *run = ALLOCATE(endless_run, 1);
    run->stream = stream;
    run->state.size = sizeof run->state;
    run->from = llr_reader_open(call, call->operands[0], llrs);
    run->to = bit_writer_open(call, call->common.output, packing);
    if (settings->report)
        run->report = output_open(call, settings->report);
    frame_settings frames = settings->frames;
    frames.randomised |= option_given(call, "randomiser");
    if (settings->sync)
        run->frames = framer_open(&run->to, frames, form->k, form->check, call->backend);
    decode_all(run);

    if (call->common.json)
        print_json(totals(run, code, call));
    const int status = verdict(run);
    framer_close(run->frames);
    llr_reader_close(&run->from);
    softbit_viterbi_stream_destroy(stream);
    free(run);
    return status;
}
