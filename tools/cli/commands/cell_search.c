#include <stdlib.h>

#include "cli/cells/plot.h"
#include "io/report.h"

typedef struct {
    double sample_rate, most_offset, seconds;
    const char *plot;
} search_settings;

#define MOST_RATE ((double)BASE_RATE * SOFTBIT_RESAMPLER_MAX_RATIO)

static const option search_options[] = {
    OPTION(search_settings, sample_rate, "sample-rate", "HZ",
           "complex samples a second (default: the recording's)", .min = BASE_RATE,
           .max = MOST_RATE),
    OPTION(search_settings, most_offset, "max-offset", "HZ",
           "how far a carrier may be from 0 Hz; less is faster", .max = 250e3),
    OPTION(search_settings, seconds, "seconds", "S", "read no more than this (default: all)",
           .min = 0.001, .max = 1e9),
    OPTION(search_settings, plot, "plot", "FILE",
           "draw the spectrum and the broadcast channel's constellation, as SVG"),
    {0},
};

static const char *const phich_resources[] = {"1/6", "1/2", "1", "2"};

static const char *length_name(bool extended) { return extended ? "extended" : "normal"; }

static json_t *cell_as_json(const found_cell *one) {
    json_t *object =
        json_pack("{si ss ss sI}", "cell_id", (int)one->sync.id, "duplex",
                  one->sync.tdd ? "tdd" : "fdd", "cyclic_prefix", length_name(one->sync.extended),
                  "frequency_offset_hz", (json_int_t)lround(one->sync.timing.frequency));
    if (!one->decoded)
        return object;
    phrase mib = {""};
    phrase_add(&mib, "%06x", (unsigned)one->mib.bits);
    json_object_update_new(
        object,
        json_pack("{so si si ss ss ss si so}", "snr_db", json_measure(10 * log10(one->snr)),
                  "ports", (int)one->ports, "resource_blocks", (int)mib_resource_blocks(one->mib),
                  "mib", mib.text, "phich_duration", length_name(mib_has_extended_phich(one->mib)),
                  "phich_resource", phich_resources[mib_phich_resource(one->mib)], "frame_number",
                  (int)mib_frame_number(one->mib), "frame_start_seconds",
                  json_measure(one->mib.frame_start / BASE_RATE)));
    return object;
}

static void print_as_json(const cell_list *found, double seconds, const invocation *call) {
    json_t *decoded = json_array(), *undecoded = json_array();
    for (size_t i = 0; i < found->count; i++)
        json_array_append_new(i < found->decoded ? decoded : undecoded,
                              cell_as_json(&found->cells[i]));
    print_json(json_pack("{so so sb sf ss}", "cells", decoded, "undecoded", undecoded, "iq_swapped",
                         found->swapped, "searched_seconds", seconds, "isa", engine_name(call)));
}

static void print_as_table(const cell_list *found) {
    if (found->count > 0)
        print_summary("cell  duplex  prefix    offset, Hz  SNR, dB  ports  blocks  MIB     frame");
    for (size_t i = 0; i < found->count; i++) {
        const found_cell *one = &found->cells[i];
        phrase rest = {""};
        if (one->decoded)
            phrase_add(&rest, "%7.1f  %5u  %6u  %06x  %5u", 10 * log10(one->snr),
                       (unsigned)one->ports, mib_resource_blocks(one->mib), (unsigned)one->mib.bits,
                       mib_frame_number(one->mib));
        print_summary("%4u  %-6s  %-8s  %+10.0f  %s", (unsigned)one->sync.id,
                      one->sync.tdd ? "TDD" : "FDD", length_name(one->sync.extended),
                      one->sync.timing.frequency, one->decoded ? rest.text : "no MIB decoded");
    }
}

static void find_sample_rate(search_settings *set, const sample_source *from) {
    if (from->recording)
        sigmf_require_channels(from->recording, 1);
    if (set->sample_rate > 0 ||
        (from->recording && sigmf_get_real(from->recording, &set->sample_rate, "core:sample_rate",
                                           BASE_RATE, MOST_RATE)))
        return;
    fail("--sample-rate: %s %s, so expected this, such as 19.2e6", from->name,
         from->recording ? "has no core:sample_rate" : "does not state its rate");
}

static int run(invocation *call) {
    search_settings set = {.most_offset = 150e3};
    sample_settings samples = {0};
    parse_arguments(call, GROUPS({search_options, &set}, {sample_options, &samples}));
    sample_source from = source_open(call->operands[0], samples);
    find_sample_rate(&set, &from);
    const char *likelier = from.recording ? NULL : likelier_integer_format(&from.plain);
    output *plot = set.plot ? output_open(call, set.plot) : NULL;

    const softbit_isa isa = softbit_backend_isa(call->backend);
    const uint64_t limit = set.seconds > 0 ? (uint64_t)(set.seconds * set.sample_rate) : UINT64_MAX;
    spectrum *whole = plot ? spectrum_create(isa) : NULL;
    baseband stream = baseband_open(&from, (uint32_t)lround(set.sample_rate), limit, whole, isa);
    const cell_list found = search_cells(&stream, set.most_offset, call->backend);
    const double seconds = (double)stream.taken / set.sample_rate;
    if (plot)
        plot_cells(output_stream(plot), whole, set.sample_rate, &found);
    if (call->common.json)
        print_as_json(&found, seconds, call);
    else
        print_as_table(&found);

    flush_standard_output();
    if (likelier)
        notice("%s: %sthe values look like another format: try --sample-format %s", from.name,
               found.decoded ? "" : "no cell decoded, and ", likelier);
    else if (!found.decoded)
        notice("%s: no cell decoded in %.4g ms%s", from.name, 1e3 * seconds,
               seconds < 0.01 ? "; a MIB comes only every 10 ms"
               : found.count  ? ""
                              : "; check --sample-rate, --sample-format and --max-offset");
    else if (found.swapped)
        notice("%s: I and Q are swapped, so the spectrum is mirrored", from.name);
    baseband_close(&stream);
    spectrum_destroy(whole);
    source_close(&from);
    free(found.cells);
    return found.decoded ? EXIT_YES : EXIT_NO;
}

const command cell_search_command = {
    .name = "cell-search",
    .summary = "find the LTE cells in a radio's recording, and decode their MIBs",
    .details = "IN is a SigMF recording, or raw I and Q, from a radio that was tuned to the middle "
               "of an LTE carrier. FDD and TDD cells are found, with either prefix and with 1, 2 "
               "or 4 ports. Ten milliseconds are enough for a strong cell, and eighty for the "
               "weakest. The exit status is 1 if no MIB decodes.",
    .example = "softbit cell-search capture.ci8 --sample-rate 19.2e6 --sample-format ci8\n"
               "softbit cell-search capture.sigmf-meta --plot cells.svg",
    .operands = "IN",
    .min_operands = 1,
    .max_operands = 1,
    .common = TAKES_ISA | TAKES_JSON,
    .run = run,
};
