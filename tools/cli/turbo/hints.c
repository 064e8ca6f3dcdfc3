#include "cli/turbo/hints.h"

#include <math.h>
#include <softbit/ref/llr.h>
#include <stdlib.h>
#include <string.h>

#include "base/common.h"
#include "io/llr_signs.h"

/* Without a CRC: noise can pass for codewords of fewer bits in all. */
enum { FEWEST_BITS_JUDGED = 256 };
enum { LONGEST_TRIED = 1 << 17, MOST_ITERATIONS = 10 };

size_t blocks_to_try(const turbo_settings *settings) {
    return settings->check == CHECK_NONE ? divide_up(FEWEST_BITS_JUDGED, settings->code.k) : 1;
}

void keep_head(stream_start *start, llr_reader *from, size_t length) {
    /* In another format, short blocks pass by chance. */
    if (from->numbers.container != CONTAINER_RAW || length > LONGEST_TRIED || start->wanted > 1)
        return;
    const size_t wanted = length * sizeof(int16_t);
    start->head = ALLOCATE(uint8_t, wanted);
    if (from->file->size != INPUT_SIZE_UNKNOWN) {
        start->head_bytes = input_read_ahead(from->file, start->head, wanted, 0);
    } else {
        const uint8_t *bytes;
        start->head_bytes = min_size(input_peek(from->file, &bytes, 1), wanted);
        memcpy(start->head, bytes, start->head_bytes);
    }
}

void keep_block(stream_start *start, const void *llr, size_t length, bool in_nats) {
    if (start->blocks == start->wanted || length > LONGEST_TRIED)
        return;
    if (!start->llr)
        start->llr = ALLOCATE(softbit_llr, start->wanted * length);
    softbit_llr *kept = start->llr + start->blocks++ * length;
    if (in_nats)
        softbit_ref_llr_from_nats(kept, llr, length);
    else
        memcpy(kept, llr, length * sizeof(softbit_llr));
}

void release_start(stream_start *start) {
    free(start->head);
    free(start->llr);
}

double mean_nats(const stream_start *start, size_t length) {
    double sum = 0;
    size_t received = 0;
    for (size_t i = 0; i < start->blocks * length; i++) {
        sum += abs(start->llr[i]);
        received += start->llr[i] != 0;
    }
    return sum / (double)max_size(received, 1) / SOFTBIT_LLR_PER_NAT;
}

typedef struct {
    llr_format format;
    bool other_sign, other_form; /* the form is the layout, or the randomiser */
} slip;

/* False if too little of the file was kept. */
static bool read_again(softbit_llr *llr, const stream_start *start, size_t length, slip guess) {
    bool negated = guess.other_sign;
    if (guess.format == start->read_as.format) {
        memcpy(llr, start->llr, length * sizeof *llr);
    } else {
        const number_type type = llr_format_type(guess.format);
        if (start->head_bytes < length * type.bytes)
            return false;
        for (size_t i = 0; i < length; i++) {
            double value;
            type_to_doubles(&value, start->head + i * type.bytes, 1, type);
            llr[i] = (softbit_llr)(value - type_midpoint(type));
        }
        negated ^= start->read_as.sign == POSITIVE_IS_ONE;
    }
    if (negated)
        negate_llrs(llr, NULL, length, false);
    return true;
}

static turbo_settings settings_under(turbo_settings settings, slip guess) {
    if (guess.other_form && has_layouts(&settings.code))
        settings.layout =
            settings.layout == LAYOUT_INTERLEAVED ? LAYOUT_SEQUENTIAL : LAYOUT_INTERLEAVED;
    else if (guess.other_form)
        settings.randomised = !settings.randomised;
    settings.judged = settings.single = true;
    settings.options.algorithm = SOFTBIT_SCALED;
    settings.options.iterations = MOST_ITERATIONS;
    if (settings.options.stop == SOFTBIT_STOP_NEVER)
        settings.options.stop = SOFTBIT_STOP_AGREEMENT;
    return settings;
}

/* A constant is close to a codeword in some format, and the all-zero block has its CRC. */
static bool is_constant(const void *values, size_t count, size_t size) {
    return memcmp(values, (const char *)values + size, (count - 1) * size) == 0;
}

/* The lowest quality of the first blocks; 0 if one does not pass. */
static double quality_under(const stream_start *start, const turbo_settings *given,
                            const invocation *call, slip guess) {
    const turbo_settings settings = settings_under(*given, guess);
    const block_codec codec = turbo_codec(&settings);
    softbit_llr *llr = ALLOCATE(softbit_llr, start->blocks * codec.code_bits);
    double quality = 0;
    if (read_again(llr, start, start->blocks * codec.code_bits, guess)) {
        uint8_t *bits = ALLOCATE(uint8_t, bytes_for_bits(codec.k));
        void *state = codec.open(&settings, call, 1);
        quality = 1;
        for (size_t i = 0; i < start->blocks && quality > 0; i++) {
            block_result result = {0};
            require_ok(codec.decode(state, bits, NULL, &result, llr + i * codec.code_bits, 1),
                       "decoding");
            const bool passes = settings.check == CHECK_NONE ? result.trusted : result.crc_ok;
            const bool counts = passes && !is_constant(bits, bytes_for_bits(codec.k), 1);
            quality = counts ? fmin(quality, result.quality) : 0;
        }
        codec.close(state);
        free(bits);
    }
    free(llr);
    return quality;
}

static phrase describe(const stream_start *start, const turbo_settings *settings, slip guess) {
    const turbo_settings better = settings_under(*settings, guess);
    phrase options = {""};
    if (guess.format != start->read_as.format)
        phrase_add(&options, " --format %s", choice_name(llr_format_choices, (int)guess.format));
    if (guess.other_sign)
        phrase_add(&options, " --llr-sign positive-is-%s",
                   start->read_as.sign == POSITIVE_IS_ONE ? "zero" : "one");
    if (better.layout != settings->layout)
        phrase_add(&options, " --layout %s", choice_name(layout_choices, (int)better.layout));
    if (better.randomised != settings->randomised)
        phrase_add(&options, better.randomised ? " --derandomise" : " no --derandomise");
    phrase text = {""};
    phrase_add(&text, "%s", options.text + (options.text[0] == ' '));
    return text;
}

phrase find_turbo_slip(const stream_start *start, const turbo_settings *settings,
                       const invocation *call) {
    const llr_format given = start->read_as.format;
    const llr_format formats[] = {given, LLR_INT8, LLR_UINT8, LLR_INT16};
    const int forms = has_layouts(&settings->code) || is_ccsds(&settings->code) ? 2 : 1;
    if (start->blocks < start->wanted ||
        is_constant(start->llr, turbo_codec(settings).code_bits, sizeof(softbit_llr)))
        return (phrase){""};
    invocation fixed = *call;
    fixed.common.engine = ENGINE_FIXED;
    slip best = {.format = given};
    double best_quality = quality_under(start, settings, &fixed, best);
    if (best_quality > 0)
        return (phrase){""};
    /* A strong signal can pass in more ways than one: offset binary read as int8 is its own
     * negative, with the magnitudes wrong. */
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        for (int way = i == 0; way < 2 * forms && (i == 0 || formats[i] != given); way++) {
            const slip guess = {formats[i], way % 2, way / 2};
            const double quality = quality_under(start, settings, &fixed, guess);
            if (quality > best_quality) {
                best = guess;
                best_quality = quality;
            }
        }
    return describe(start, settings, best);
}
