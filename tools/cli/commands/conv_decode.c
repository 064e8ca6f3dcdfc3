#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>

#include "cli/block_stream.h"
#include "cli/conv/endless.h"
#include "cli/conv/hints.h"
#include "io/report.h"

typedef struct {
    block_check check;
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

static const choice crc_choices[] = {
    {"none", CHECK_NONE}, {"crc16", CHECK_LTE16},     {"ccsds", CHECK_CCSDS},
    {"16", CHECK_LTE16},  {"crc16-lte", CHECK_LTE16}, {0},
};

static const option decode_options[] = {
    OPTION(decode_settings, check, "crc", "NAME",
           "check that each block ends in a CRC-16: crc16 is LTE's, and ccsds starts from all ones",
           .choices = crc_choices),
    OPTION(decode_settings, masks, "crc-masks", "LIST",
           "what that CRC may be XORed with, in hexadecimal: an RNTI, or 0000,ffff,5555 on the "
           "broadcast channel; it implies --crc",
           .parse = parse_masks),
    OPTION(decode_settings, soft, "soft", "FILE",
           "also write each block's K posterior LLRs, in the input's format and sign"),
    OPTION(decode_settings, report, "report", "FILE",
           "also write a line of JSON per block, with its quality and its CRC's remainder; it "
           "implies --crc, unless that is none. With --stream: per 16384 values, with the lock and "
           "the channel's error rate"),
    {0},
};

typedef struct {
    const conv_form *form;
    bool in_nats;
    output *report; /* or NULL */
    stream_start start;

    uint64_t blocks, untrusted;
    uint64_t failed, first_failed; /* by the CRC */
    uint32_t remainder;            /* of the first block that failed, or else of the last */
    double least_quality;
    uint64_t signs, wrong_signs;
} conv_review;

static void report_block(const conv_review *review, const block_result *result) {
    FILE *line = output_stream(review->report);
    fprintf(line, "{\"block\": %" PRIu64, review->blocks);
    if (review->start.checked)
        fprintf(line, ", \"crc_ok\": %s, \"crc_remainder\": %" PRIu32,
                result->crc_ok ? "true" : "false", result->crc_remainder);
    if (review->form->algorithm == CONV_VITERBI && result->signs > 0)
        fprintf(line, ", \"channel_ber\": %.5g", (double)result->wrong_signs / result->signs);
    fprintf(line, ", \"quality\": %.3f, \"trusted\": %s}\n", result->quality,
            result->trusted ? "true" : "false");
}

static bool review_conv_block(void *reviewer, const decoded_block *block) {
    conv_review *review = reviewer;
    const block_result *result = block->result;
    keep_block(&review->start, block->llr, review->in_nats);
    if (review->report)
        report_block(review, result);
    if (review->failed == 0) {
        review->first_failed = review->blocks;
        review->remainder = result->crc_remainder;
    }
    if (review->blocks == 0 || result->quality < review->least_quality)
        review->least_quality = result->quality;
    review->failed += review->start.checked && !result->crc_ok;
    review->untrusted += !result->trusted;
    review->signs += result->signs;
    review->wrong_signs += result->wrong_signs;
    review->blocks++;
    return true;
}

static json_t *totals(const block_stream *stream, const conv_settings *code,
                      const invocation *call) {
    const conv_review *review = stream->reviewer;
    const uint64_t doubtful = review->start.checked ? review->failed : review->untrusted;
    json_t *report = json_pack("{sI ss sI ss sf sf sI sI}", "blocks", (json_int_t)stream->blocks,
                               "code", choice_name(conv_choices, (int)code->name), "k",
                               (json_int_t)stream->codec.k, "isa", engine_name(call), "seconds",
                               stream->seconds, "quality", review->least_quality, "untrusted",
                               (json_int_t)review->untrusted, "doubtful", (json_int_t)doubtful);
    if (review->signs > 0)
        json_object_set_new(report, "channel_ber",
                            json_real((double)review->wrong_signs / (double)review->signs));
    if (review->start.checked) {
        json_object_set_new(report, "crc_ok", json_boolean(review->failed == 0));
        json_object_set_new(report, "crc_failures", json_integer((json_int_t)review->failed));
        json_object_set_new(report, "crc_remainder", json_integer(review->remainder));
    }
    return report;
}

static int verdict(block_stream *stream, const conv_review *review, const invocation *call) {
    if (review->start.checked && review->failed == 0)
        return EXIT_YES;
    outputs_flush();
    const phrase slip = find_conv_slip(&review->start, review->form, call);
    if (!review->start.checked)
        return unchecked_verdict(&stream->from, slip.text, review->untrusted, review->blocks,
                                 "the code, --k, --puncturing and --format");
    const phrase doubt = llr_take_doubt(&stream->from);
    phrase advice = {""};
    if (slip.text[0])
        phrase_add(&advice, "; the first block passes with %s", slip.text);
    else if (doubt.text[0])
        phrase_add(&advice, "; %s", doubt.text);
    notice("%s: %" PRIu64 " of %" PRIu64 " blocks failed %s, the first being block %" PRIu64
           " (counting from 0), whose remainder is %04" PRIx32 "%s",
           stream->from.file->name, review->failed, review->blocks,
           choice_name(crc_choices, (int)review->form->check), review->first_failed,
           review->remainder, advice.text);
    return EXIT_NO;
}

static int run(invocation *call) {
    conv_settings code = {0};
    conv_form form = {.algorithm = SOFTBIT_SCALED};
    decode_settings settings = {0};
    endless_settings endless = {0};
    llr_settings llrs = {0};
    bit_packing packing = BITS_AUTO;
    parse_arguments(call, GROUPS({conv_options, &code}, {conv_form_options, &form},
                                 {conv_algorithm_options, &form.algorithm},
                                 {decode_options, &settings}, {endless_options, &endless},
                                 {llr_options, &llrs}, {bit_output_options, &packing}));
    if (is_endless(&endless, call)) {
        form.check = settings.check;
        endless.report = settings.report;
        return decode_endless(&endless, &form, &code, llrs, packing, call);
    }
    if (settings.soft && form.algorithm == CONV_VITERBI)
        fail("--soft: --algorithm viterbi gives no soft output; maxlog does");
    const bool implied =
        settings.masks.count > 0 || (settings.report && !option_given(call, "crc"));
    form.check = settings.check == CHECK_NONE && implied ? CHECK_LTE16 : settings.check;
    form.masks = settings.masks.count > 0 ? settings.masks : (crc_masks){.count = 1};
    complete_conv_form(&form, &code, call);
    require_decodable(&form.code, form.algorithm);
    llrs.scaled_k = form.algorithm == SOFTBIT_LOGMAP ? 0 : form.k;

    block_stream stream = {.codec = conv_codec(&form), .review = review_conv_block};
    conv_review review = {.form = &form,
                          .in_nats = call->common.engine == ENGINE_REF,
                          .start = new_stream_start(&stream.codec, llrs, form.check != CHECK_NONE)};
    stream.reviewer = &review;
    stream.from = llr_reader_open(call, call->operands[0], llrs);
    keep_head(&review.start, &stream.from);
    stream.bits = bit_writer_open(call, call->common.output, packing);
    if (settings.soft)
        stream.soft = llr_writer_open(call, settings.soft, llrs);
    if (settings.report)
        review.report = output_open(call, settings.report);
    decode_stream(&stream, call);

    if (call->common.json)
        print_json(totals(&stream, &code, call));
    const int status = verdict(&stream, &review, call);
    llr_reader_close(&stream.from);
    release_start(&review.start);
    return status;
}

const command conv_decode_command = {
    .name = "conv-decode",
    .summary = "decode a convolutional code, in blocks or as an endless stream",
    .details = "IN has an LLR for each code bit that was sent. The output has K packed bits for "
               "each block. If a block fails its CRC, or if the blocks decode only with other "
               "options, the output is still written, and the exit "
               "status is 1. So it is if --stream never finds a lock, or --sync no frame.",
    .example =
        "softbit conv-decode pbch.llr -o mib.bits --code lte --k 40 --sent-bits 1920 "
        "--crc-masks 0000,ffff,5555\n"
        "softbit conv-decode - -o - --code ccsds --k 8920 --format int8 --algorithm viterbi\n"
        "softbit conv-decode pass.soft -o pass.cadu --code ccsds --format int8 --stream --sync "
        "--derandomise --cadu\n"
        "softbit conv-decode blocks.llr -o blocks.bits --generators 23,33 --feedback 23 "
        "--k 1024 --algorithm logmap",
    .operands = "IN",
    .min_operands = 1,
    .max_operands = 1,
    .common = NEEDS_OUTPUT | TAKES_ENGINE | TAKES_THREADS | TAKES_ISA | TAKES_JSON,
    .run = run,
};
