#include <inttypes.h>
#include <math.h>
#include <softbit/polar.h>
#include <stdlib.h>
#include <string.h>

#include "base/common.h"
#include "cli/transport/chain.h"
#include "cli/transport/slips.h"
#include "io/bit_file.h"
#include "io/report.h"

enum { MOST_CAPTURES = 256 };

#define LEAST_NOISE 1e-10 /* keeps the SNR of exact symbols finite */

/* One value for all the captures, or one for each. */
typedef struct {
    size_t count;
    uint32_t values[MOST_CAPTURES];
} per_capture;

static bool parse_list(per_capture *list, const char *text, uint32_t max) {
    for (list->count = 0; list->count < MOST_CAPTURES; text += strcspn(text, ",") + 1) {
        phrase item = {""};
        phrase_add(&item, "%.*s", (int)strcspn(text, ","), text);
        uint64_t value;
        if (!parse_integer(&value, item.text) || value > max)
            return false;
        list->values[list->count++] = (uint32_t)value;
        if (!strchr(text, ','))
            return true;
    }
    return false;
}

static const char *parse_rvs(void *list, const char *text) {
    return parse_list(list, text, 3) ? NULL : "a whole number from 0 to 3, or one for each input";
}

static const char *parse_seeds(void *list, const char *text) {
    return parse_list(list, text, INT32_MAX)
               ? NULL
               : "a whole number from 0 to 2147483647, or one for each input";
}

typedef struct {
    capture_settings each;
    per_capture rv, c_init;
    bit_packing packing;
    uint32_t list;
    double least_detection;
} decode_settings;

static const option decode_options[] = {
    OPTION(decode_settings, rv, "rv", "N[,N...]", "the redundancy version, or one for each input",
           .parse = parse_rvs),
    OPTION(decode_settings, c_init, "c-init", "N[,N...]",
           "the scrambler's seed, or one for each input", .parse = parse_seeds),
    OPTION(decode_settings, each.noise_variance, "noise-variance", "V",
           "E|n|^2 for a signal of unit energy; estimated if nothing states it", .max = INFINITY),
    OPTION(decode_settings, each.annotation, "annotation", "N",
           "decode only the samples of this annotation, counting from 0", .no_default = true),
    OPTION(decode_settings, list, "list", "L", "the paths that a polar decoder keeps", .min = 1,
           .max = SOFTBIT_POLAR_MAX_LIST),
    OPTION(decode_settings, least_detection, "min-detection", "D",
           "fail an NR control block whose detection figure is lower", .max = INFINITY),
    {0},
};

static uint32_t value_for(const per_capture *list, size_t index, const invocation *call,
                          const char *name) {
    if (list->count > 1 && list->count != call->operand_count)
        fail("--%s: found %zu values, expected one, or one for each of the %zu inputs", name,
             list->count, call->operand_count);
    return list->values[list->count > 1 ? index : 0];
}

static void require_same_block(const capture *next, const capture *first) {
    const channel_codec *codec = codec_of(&first->transmission);
    if (codec_of(&next->transmission) != codec)
        fail("%s: found another standard or kind of channel, expected that of %s, as a "
             "transmission of the same block",
             next->name, first->name);
    if (next->transmission.tbs != first->transmission.tbs)
        fail("%s: tbs: found %" PRIu32 ", expected the %" PRIu32
             " of %s, as a transmission of the same block",
             next->name, next->transmission.tbs, first->transmission.tbs, first->name);
    if (codec->sizes(&next->transmission).graph != codec->sizes(&first->transmission).graph)
        fail("%s: code_rate: found %g, which picks the other base graph, expected the first "
             "transmission's rate, as the %g of %s",
             next->name, next->transmission.code_rate, first->transmission.code_rate, first->name);
}

static capture *read_captures(const invocation *call, decode_settings *settings) {
    capture *captures = ALLOCATE(capture, call->operand_count);
    for (size_t i = 0; i < call->operand_count; i++) {
        settings->each.transmission.rv = value_for(&settings->rv, i, call, "rv");
        settings->each.transmission.c_init = value_for(&settings->c_init, i, call, "c-init");
        captures[i] = capture_read(call, call->operands[i], &settings->each);
        require_same_block(&captures[i], captures);
    }
    static const char *const of_control[] = {"list", "min-detection"};
    for (size_t i = 0; i < COUNT_OF(of_control); i++)
        if (option_given(call, of_control[i]) && !is_control(&captures->transmission))
            fail("--%s: found it with a shared channel, expected bch, dci or uci", of_control[i]);
    return captures;
}

typedef struct {
    capture *captures;
    size_t count;
    uint8_t *payload;
    block_result result;
    int attempts;
    phrase hint;
} decoding;

static bool attempt(decoding *block, const chain_method *method) {
    block->attempts++;
    block->result = chain_decode(method, block->payload, block->captures, block->count);
    return block->result.crc_ok;
}

static bool decode(decoding *block, const invocation *call, const decode_settings *settings) {
    chain_method method = chain_method_of(call);
    method.list = settings->list;
    method.least_detection = settings->least_detection;
    if (attempt(block, &method))
        return true;
    /* Float symbols that might have unit energy have not been scaled yet. */
    bool rescaled = false;
    for (size_t i = 0; i < block->count; i++)
        rescaled |= capture_scale(&block->captures[i], call);
    if (rescaled && attempt(block, &method))
        return true;
    bool changing = false;
    for (size_t i = 0; i < block->count; i++)
        changing |= capture_follow(&block->captures[i], call);
    const bool holds = changing && attempt(block, &method);
    for (size_t i = 0; i < block->count; i++)
        capture_unfollow(&block->captures[i]);
    return holds;
}

static double snr_of(const decoding *block, const capture *received, const invocation *call) {
    const double noise = block->result.crc_ok ? chain_measure_noise(received, call, block->payload)
                                              : received->first_variance;
    return 1 / fmax(noise, LEAST_NOISE);
}

static json_t *decibels(double ratio) { return json_measure(round(1000 * log10(ratio)) / 100); }

static json_t *as_json(const decoding *block, const invocation *call) {
    const block_result *result = &block->result;
    json_t *iterations = json_array(), *blocks_ok = json_array(), *transmissions = json_array();
    for (size_t i = 0; i < result->code_blocks; i++) {
        json_array_append_new(iterations, json_integer(result->iterations[i]));
        json_array_append_new(blocks_ok, json_boolean(result->block_ok[i]));
    }
    double snr_sum = 0;
    for (const capture *each = block->captures; each < block->captures + block->count; each++) {
        const double snr = snr_of(block, each, call);
        snr_sum += snr;
        json_array_append_new(transmissions,
                              json_pack("{sI so so}", "symbols",
                                        (json_int_t)each->transmission.symbols, "snr_db",
                                        decibels(snr), "gain", json_measure(each->gain)));
    }
    json_t *all =
        json_pack("{sb sI sI so so so ss si so so?}", "crc_ok", result->crc_ok, "tbs",
                  (json_int_t)block->captures->transmission.tbs, "code_blocks",
                  (json_int_t)result->code_blocks, "iterations", iterations, "block_ok", blocks_ok,
                  "snr_db", decibels(snr_sum / (double)block->count), "isa", engine_name(call),
                  "attempts", block->attempts, "transmissions", transmissions, "hint",
                  block->hint.text[0] ? json_string(block->hint.text) : NULL);
    if (is_control(&block->captures->transmission))
        json_object_set_new(all, "detection", json_measure(round(100 * result->detection) / 100));
    return all;
}

static const char *likely_cause(const decoding *block) {
    uint64_t sent_bits = 0;
    bool has_other_bursts = false, only_rv_1_or_2 = true;
    for (const capture *each = block->captures; each < block->captures + block->count; each++) {
        sent_bits += sent_bits_of(&each->transmission);
        has_other_bursts |= each->has_other_bursts;
        only_rv_1_or_2 &= each->transmission.rv == 1 || each->transmission.rv == 2;
    }
    if (block->hint.text[0])
        return block->hint.text;
    if (sent_bits < block->captures->transmission.tbs)
        return "there are fewer code bits than payload bits: the input is cut short, or needs "
               "another transmission";
    if (has_other_bursts)
        return "all the samples were used, but --annotation N picks one burst";
    if (only_rv_1_or_2 && codec_of(&block->captures->transmission) == &nr_shared_codec)
        return "redundancy versions 1 and 2 often cannot be decoded alone, however clean; add a "
               "transmission with rv 0 or 3";
    return "the signal is too weak, a field is wrong, or these are not equalised symbols "
           "(for a radio's raw samples, see cell-search)";
}

static void explain_failure(const decoding *block, double least_detection) {
    if (block->result.detection < least_detection) {
        notice("%s: found a detection figure of %.1f, expected the %g of --min-detection",
               block->captures->name, block->result.detection, least_detection);
        return;
    }
    if (lacks_crc(&block->captures->transmission)) {
        notice("%s: two payloads are equally likely: the input is silent, or too short",
               block->captures->name);
        return;
    }
    uint32_t failed = 0;
    for (size_t i = 0; i < block->result.code_blocks; i++)
        failed += !block->result.block_ok[i];
    notice("%s: the CRC failed (%" PRIu32 " of %" PRIu32 " code blocks); %s", block->captures->name,
           failed, block->result.code_blocks, likely_cause(block));
}

static int run(invocation *call) {
    decode_settings settings = {.each = {.transmission = transmission_defaults,
                                         .noise_variance = NAN,
                                         .require = require_transmission},
                                .list = 8};
    parse_arguments(call, GROUPS({decode_options, &settings},
                                 {transmission_options, &settings.each.transmission},
                                 {sample_options, &settings.each.samples},
                                 {bit_output_options, &settings.packing}));
    decoding block = {.captures = read_captures(call, &settings), .count = call->operand_count};
    const uint32_t tbs = block.captures->transmission.tbs;
    block.payload = ALLOCATE(uint8_t, bytes_for_bits(tbs));
    const bit_writer to = bit_writer_open(call, call->common.output, settings.packing);

    if (decode(&block, call, &settings)) {
        bits_write(&to, block.payload, tbs, 1);
    } else {
        output_discard(to.file);
        block.hint = find_capture_slip(call, block.captures, block.count);
    }
    if (call->common.json)
        print_json(as_json(&block, call));
    else if (block.result.crc_ok && is_control(&block.captures->transmission))
        print_summary("%s: %" PRIu32 " bit%s, with a detection figure of %.1f",
                      lacks_crc(&block.captures->transmission) ? "No CRC to check" : "CRC ok", tbs,
                      tbs > 1 ? "s" : "", block.result.detection);
    else if (block.result.crc_ok)
        print_summary("CRC ok: %" PRIu32 " bits in %" PRIu32 " code block%s", tbs,
                      block.result.code_blocks, block.result.code_blocks > 1 ? "s" : "");
    if (!block.result.crc_ok)
        explain_failure(&block, settings.least_detection);

    for (size_t i = 0; i < block.count; i++)
        capture_free(&block.captures[i]);
    free(block.captures);
    free(block.payload);
    return block.result.crc_ok ? EXIT_YES : EXIT_NO;
}

const command decode_command = {
    .name = "decode",
    .summary = "decode an LTE or NR block from equalised symbols",
    .details = "META is a SigMF recording, by any of its names, whose softbit: fields describe the "
               "transmission; options override or supply them. It may also be a plain file of "
               "symbols. Several inputs are HARQ transmissions of one block. The payload is "
               "written only if its CRC holds; otherwise the exit status is 1, and common slips "
               "are tried and named. NR runs up to 20 iterations unless --iterations is given.",
    .example = "softbit decode capture.sigmf-meta -o payload.tb\n"
               "softbit decode first.sigmf-meta second.sigmf-meta -o payload.tb --json\n"
               "softbit decode burst.cf32 -o frame.bin --modulation qpsk --tbs 1384 "
               "--c-init 0x12345678",
    .operands = "META [META...]",
    .min_operands = 1,
    .max_operands = MOST_CAPTURES,
    .common = NEEDS_OUTPUT | TAKES_ENGINE | TAKES_ALGORITHM | TAKES_ITERATIONS | TAKES_METRIC_BITS |
              TAKES_ISA | TAKES_JSON,
    .run = run,
};
