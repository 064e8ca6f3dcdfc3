#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>

#include "cli/block_stream.h"
#include "cli/conv/codec.h"
#include "io/report.h"

enum { MOST_MASKS = 16 };

typedef struct {
    uint32_t count;
    uint16_t of[MOST_MASKS];
} crc_masks;

typedef struct {
    uint32_t crc;
    crc_masks masks;
    const char *soft, *report;
} decode_settings;

static const char *parse_masks(void *field, const char *text) {
    crc_masks masks = {0};
    while (masks.count < MOST_MASKS && isxdigit((unsigned char)*text)) {
        char *end;
        const unsigned long mask = strtoul(text, &end, 16);
        if (mask > UINT16_MAX || (*end && *end != ','))
            break;
        masks.of[masks.count++] = (uint16_t)mask;
        if (*end == '\0') {
            *(crc_masks *)field = masks;
            return NULL;
        }
        text = end + 1;
    }
    return "up to 16 masks in hexadecimal, such as 0000,ffff,5555";
}

static const choice crc_choices[] = {{"none", false}, {"crc16", true}, {"16", true}, {0}};

static const option decode_options[] = {
    OPTION(decode_settings, crc, "crc", "NAME", "check that each block ends in LTE's CRC-16",
           .choices = crc_choices),
    OPTION(decode_settings, masks, "crc-masks", "LIST",
           "what that CRC may be XORed with, in hexadecimal: an RNTI, or 0000,ffff,5555 on the "
           "broadcast channel; it implies --crc",
           .parse = parse_masks),
    OPTION(decode_settings, soft, "soft", "FILE",
           "also write each block's K posterior LLRs, in the input's format and sign"),
    OPTION(decode_settings, report, "report", "FILE",
           "also write a line of JSON per block, with its CRC's remainder; it implies --crc"),
    {0},
};

typedef struct {
    crc_masks masks;
    output *report; /* or NULL */
    uint64_t blocks, failed, first_failed;
    uint32_t remainder; /* of the first block that failed, or else of the last */
} crc_review;

static bool review_crc(void *reviewer, const decoded_block *block) {
    crc_review *review = reviewer;
    const uint32_t remainder = block->result->crc_remainder;
    bool holds = false;
    for (size_t i = 0; i < review->masks.count; i++)
        holds |= block->result->trusted && remainder == review->masks.of[i];
    if (review->report)
        fprintf(output_stream(review->report),
                "{\"block\": %" PRIu64 ", \"crc_ok\": %s, \"crc_remainder\": %" PRIu32 "}\n",
                review->blocks, holds ? "true" : "false", remainder);
    if (review->failed == 0) {
        review->first_failed = review->blocks;
        review->remainder = remainder;
    }
    review->failed += !holds;
    review->blocks++;
    return true;
}

static json_t *totals(const block_stream *stream, const conv_settings *code,
                      const invocation *call) {
    json_t *report =
        json_pack("{sI ss sI ss sf}", "blocks", (json_int_t)stream->blocks, "code",
                  choice_name(conv_choices, (int)code->name), "k", (json_int_t)stream->codec.k,
                  "isa", engine_name(call), "seconds", stream->seconds);
    const crc_review *review = stream->reviewer;
    if (stream->review) {
        json_object_set_new(report, "crc_ok", json_boolean(review->failed == 0));
        json_object_set_new(report, "crc_failures", json_integer((json_int_t)review->failed));
        json_object_set_new(report, "crc_remainder", json_integer(review->remainder));
    }
    return report;
}

static int verdict(block_stream *stream, const crc_review *review) {
    if (review->failed == 0)
        return EXIT_YES;
    outputs_flush();
    const phrase doubt = llr_take_doubt(&stream->from);
    notice("%s: %" PRIu64 " of %" PRIu64 " blocks failed crc16, the first being block %" PRIu64
           " (counting from 0), whose remainder is %04" PRIx32 "%s%s",
           stream->from.file->name, review->failed, review->blocks, review->first_failed,
           review->remainder, doubt.text[0] ? "; " : "", doubt.text);
    return EXIT_NO;
}

static int run(invocation *call) {
    conv_settings code = {0};
    conv_form form = {0};
    decode_settings settings = {0};
    llr_settings llrs = {0};
    bit_packing packing = BITS_AUTO;
    parse_arguments(call, GROUPS({conv_options, &code}, {conv_form_options, &form},
                                 {decode_options, &settings}, {llr_options, &llrs},
                                 {bit_output_options, &packing}));
    form.finds_remainder = settings.crc || settings.masks.count > 0 || settings.report;
    llrs.any_scale = call->common.algorithm != SOFTBIT_LOGMAP && !settings.soft;

    crc_review review = {.masks =
                             settings.masks.count > 0 ? settings.masks : (crc_masks){.count = 1}};
    block_stream stream = {.codec = conv_codec(&form, &code, call),
                           .review = form.finds_remainder ? review_crc : NULL,
                           .reviewer = &review};
    stream.from = llr_reader_open(call, call->operands[0], llrs);
    stream.bits = bit_writer_open(call, call->common.output, packing);
    if (settings.soft)
        stream.soft = llr_writer_open(call, settings.soft, llrs);
    if (settings.report)
        review.report = output_open(call, settings.report);
    decode_stream(&stream, call);

    if (call->common.json)
        print_json(totals(&stream, &code, call));
    const int status = verdict(&stream, &review);
    llr_reader_close(&stream.from);
    return status;
}

const command conv_decode_command = {
    .name = "conv-decode",
    .summary = "decode a stream of convolutional code blocks",
    .details = "IN has an LLR for each code bit that was sent. The output has K packed bits for "
               "each block. If a block fails its CRC, the output is still written, and the exit "
               "status is 1.",
    .example = "softbit conv-decode pbch.llr -o mib.bits --code lte --k 40 --sent-bits 1920 "
               "--crc-masks 0000,ffff,5555\n"
               "softbit conv-decode - -o - --code ccsds --k 8920 --format int8\n"
               "softbit conv-decode blocks.llr -o blocks.bits --generators 23,33 --feedback 23 "
               "--k 1024 --algorithm logmap",
    .operands = "IN",
    .min_operands = 1,
    .max_operands = 1,
    .common =
        NEEDS_OUTPUT | TAKES_ENGINE | TAKES_ALGORITHM | TAKES_THREADS | TAKES_ISA | TAKES_JSON,
    .run = run,
};
