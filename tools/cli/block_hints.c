#include "cli/block_hints.h"

#include <inttypes.h>
#include <math.h>
#include <softbit/ref/llr.h>
#include <stdlib.h>
#include <string.h>

#include "base/common.h"
#include "io/llr_signs.h"

/* Without a CRC: noise can pass for codewords of fewer bits in all. */
enum { FEWEST_BITS_JUDGED = 256 };
enum { BITS_TRIED = 1024, BLOCKS_TRIED = 4, MOST_VALUES_TRIED = 1 << 17 };

stream_start new_stream_start(const block_codec *codec, llr_settings read_as, bool checked) {
    const size_t wanted = checked ? 1 : max_size(divide_up(BITS_TRIED, codec->k), BLOCKS_TRIED);
    return (stream_start){.read_as = read_as,
                          .checked = checked,
                          .k = codec->k,
                          .length = codec->code_bits,
                          .wanted = min_size(wanted, MOST_VALUES_TRIED / codec->code_bits)};
}

void release_start(stream_start *start) {
    free(start->head);
    free(start->llr);
}

void keep_head(stream_start *start, llr_reader *from) {
    if (from->numbers.container != CONTAINER_RAW || from->unit != UNIT_EIGHTHS)
        return;
    start->likely_type = from->likely_type;
    const size_t wanted = start->wanted * start->length * sizeof(int16_t);
    start->head = ALLOCATE(uint8_t, wanted);
    if (from->file->size != INPUT_SIZE_UNKNOWN) {
        start->head_bytes = input_read_ahead(from->file, start->head, wanted, 0);
    } else {
        const uint8_t *bytes;
        start->head_bytes = min_size(input_peek(from->file, &bytes, 1), wanted);
        memcpy(start->head, bytes, start->head_bytes);
    }
}

void keep_block(stream_start *start, const void *llr, bool in_nats) {
    if (start->blocks == start->wanted)
        return;
    if (!start->llr)
        start->llr = ALLOCATE(softbit_llr, start->wanted * start->length);
    softbit_llr *kept = start->llr + start->blocks++ * start->length;
    if (in_nats)
        softbit_ref_llr_from_nats(kept, llr, start->length);
    else
        memcpy(kept, llr, start->length * sizeof(softbit_llr));
}

double mean_nats(const stream_start *start) {
    double sum = 0;
    size_t received = 0;
    for (size_t i = 0; i < start->blocks * start->length; i++) {
        sum += abs(start->llr[i]);
        received += start->llr[i] != 0;
    }
    return sum / (double)max_size(received, 1) / SOFTBIT_LLR_PER_NAT;
}

/* ---- One trial ---- */

typedef struct {
    const block_reading *reading;
    llr_format format;
    bool other_sign;

    size_t blocks; /* tried */
    bool decodes;  /* at least half of them pass */
    double values; /* that count */
    double errors; /* how many of them, at the mean magnitude, contradict the decisions */
} trial;

/* Returns how many blocks there are in that format. */
static size_t read_again(softbit_llr *llr, const stream_start *start, const trial *guess) {
    bool negated = guess->other_sign;
    size_t blocks = start->blocks;
    if (guess->format == start->read_as.format) {
        memcpy(llr, start->llr, blocks * start->length * sizeof *llr);
    } else {
        const number_type type = llr_format_type(guess->format);
        blocks = min_size(blocks, start->head_bytes / type.bytes / start->length);
        for (size_t i = 0; i < blocks * start->length; i++) {
            double value;
            type_to_doubles(&value, start->head + i * type.bytes, 1, type);
            llr[i] = (softbit_llr)(value - type_midpoint(type));
        }
        negated ^= start->read_as.sign == POSITIVE_IS_ONE;
    }
    if (negated)
        negate_llrs(llr, NULL, blocks * start->length, false);
    return blocks;
}

/* A constant is close to a codeword in some format, and the all-zero block has its CRC. */
static bool is_constant(const void *values, size_t count, size_t size) {
    return count > 1 && memcmp(values, (const char *)values + size, (count - 1) * size) == 0;
}

/* With `enough`, it stops once the fewest blocks that can be judged have all passed. */
static trial run_trial(trial guess, const stream_start *start, const invocation *call,
                       bool enough) {
    const block_codec *codec = &guess.reading->codec;
    softbit_llr *llr = ALLOCATE(softbit_llr, start->blocks * start->length);
    const size_t blocks = read_again(llr, start, &guess);
    if (blocks > 0 && (start->checked || blocks * start->k >= FEWEST_BITS_JUDGED)) {
        uint8_t *bits = ALLOCATE(uint8_t, bytes_for_bits(start->k));
        void *state = codec->open(codec->settings, call, 1);
        size_t passed = 0;
        for (size_t i = 0;
             i < blocks && !(enough && i * start->k >= FEWEST_BITS_JUDGED && passed == i); i++) {
            block_result result = {0};
            require_ok(codec->decode(state, bits, NULL, &result, llr + i * start->length, 1),
                       "decoding");
            passed += (start->checked ? result.crc_ok : result.trusted) &&
                      !is_constant(bits, bytes_for_bits(start->k), 1);
            guess.values += result.received;
            guess.errors += result.received * (1 - result.quality) / 2;
            guess.decodes = 2 * passed >= ++guess.blocks;
        }
        codec->close(state);
        free(bits);
    }
    free(llr);
    return guess;
}

static double error_rate(const trial *tried) { return tried->errors / fmax(tried->values, 1); }

/* Without a CRC, one of many readings of noise may pass by chance. But its errors are then not
 * many standard deviations fewer than those of the given reading. */
static bool is_shown(const trial *guess, const trial *given, bool checked) {
    if (!guess->decodes || checked)
        return guess->decodes;
    const double expected = error_rate(given) * guess->values;
    return expected - guess->errors > 2 * sqrt(expected + guess->errors);
}

/* Another format changes the magnitudes, and with them how well noise can fit. So without a CRC,
 * the statistics of the bytes must speak for it too. */
static bool is_worth_trying(const stream_start *start, llr_format other) {
    return other != start->read_as.format &&
           (start->checked || same_type(llr_format_type(other), start->likely_type));
}

/* The wrong sign costs a transparent code about five errors at each end of a block. */
static bool ends_show_the_sign(const trial *negated, const trial *given) {
    return negated->decodes &&
           given->errors - negated->errors >= fmax(5, 2.5 * (double)given->blocks);
}

static phrase describe(const stream_start *start, const trial *guess) {
    phrase options = {""}, text = {""};
    if (guess->format != start->read_as.format)
        phrase_add(&options, " --format %s", choice_name(llr_format_choices, (int)guess->format));
    if (guess->other_sign)
        phrase_add(&options, " --llr-sign positive-is-%s",
                   start->read_as.sign == POSITIVE_IS_ONE ? "zero" : "one");
    phrase_add(&options, "%s", guess->reading->options.text);
    phrase_add(&text, "%s", options.text + (options.text[0] == ' '));
    return text;
}

phrase find_slip(const stream_start *start, const block_reading *readings, size_t count,
                 bool transparent, const invocation *call) {
    const llr_format format = start->read_as.format;
    const llr_format formats[] = {format, LLR_INT8, LLR_UINT8, LLR_INT16};
    if (start->blocks == 0 ||
        is_constant(start->llr, start->blocks * start->length, sizeof(softbit_llr)))
        return (phrase){""};
    invocation fixed = *call;
    fixed.common.engine = ENGINE_FIXED;
    fixed.arithmetic = NULL;
    const trial plain = {.reading = readings, .format = format};
    const trial given = run_trial(plain, start, &fixed, !transparent);
    if (given.decodes && (start->checked || !transparent))
        return (phrase){""};
    if (given.decodes) {
        const trial negated =
            run_trial((trial){readings, format, .other_sign = true}, start, &fixed, false);
        return describe(start, ends_show_the_sign(&negated, &given) ? &negated : &plain);
    }
    /* A strong signal can pass in more ways than one: offset binary read as int8 is its own
     * negative, with the magnitudes wrong. */
    trial best = plain;
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        if (i > 0 && !is_worth_trying(start, formats[i]))
            continue;
        for (size_t way = i == 0; way < 2 * count; way++) {
            const bool other_sign = way >= count;
            trial guess = {&readings[other_sign ? way - count : way], formats[i],
                           .other_sign = other_sign};
            guess = run_trial(guess, start, &fixed, false);
            if (is_shown(&guess, &given, start->checked) &&
                (!best.decodes || error_rate(&guess) < error_rate(&best)))
                best = guess;
        }
    }
    return describe(start, &best);
}

int unchecked_verdict(llr_reader *from, const char *slip, uint64_t doubtful, uint64_t blocks,
                      const char *to_check) {
    const char *name = from->file->name;
    if (!slip[0] && doubtful == 0)
        return EXIT_YES;
    const phrase doubt = llr_take_doubt(from);
    if (doubt.text[0])
        notice("%s: %s", name, doubt.text);
    if (slip[0]) {
        notice("%s: the first block is no codeword, but it is one with %s", name, slip);
        return EXIT_NO;
    }
    phrase advice = {""};
    if (2 * doubtful > blocks && !doubt.text[0])
        phrase_add(&advice, "; if the signal is good, check %s", to_check);
    notice("%s: %" PRIu64 " of %" PRIu64 " blocks are doubtful, as their decisions fit the input "
           "poorly%s",
           name, doubtful, blocks, advice.text);
    return EXIT_YES;
}
