#include <inttypes.h>
#include <math.h>
#include <softbit/llr.h>
#include <softbit/ref/llr.h>
#include <stdlib.h>

#include "base/common.h"
#include "io/llr_file.h"
#include "io/numbers/guess.h"

#define HARD_BIT_NATS 4.0 /* right for an error rate of 1.8% */
#define CERTAIN_NATS ((double)INT16_MAX / SOFTBIT_LLR_PER_NAT)

enum { SCALE_SAMPLES = 64, LEAST_SCALE_SAMPLES = 12 };

static const char *const headings[] = {"llr|llrs|soft|softbit|softbits|softvalue|value", NULL};

/* ---- What the file holds ---- */

static void judge_raw_format(llr_reader *from) {
    const uint8_t *bytes;
    const size_t count = min_size(input_peek(from->file, &bytes, 1), MOST_PREVIEW);
    const number_type assumed = from->numbers.type;
    double as_bytes[MOST_PREVIEW];
    type_to_doubles(as_bytes, bytes, count, TYPE_UINT8);
    if (look_like_bits(as_bytes, count) && assumed.bytes > 1 && count > 1) {
        size_t odd_ones = 0; /* int16 values of 0 and 1 have none */
        for (size_t i = 1; i < count; i += 2)
            odd_ones += bytes[i];
        if (odd_ones > 0)
            fail("%s: found only the bytes 0 and 1; for hard bits, give --format unpacked",
                 from->file->name);
    }
    number_type likely;
    if (!guess_type(&likely, bytes, count) || same_type(likely, assumed))
        return;
    const phrase name = type_name(likely), other = type_name(assumed);
    phrase_add(&from->doubt, "the values look like %s%s, not %s: try --format %s",
               likely.kind == NUMBER_UNSIGNED ? "offset-binary " : "", name.text, other.text,
               name.text);
    if (guess_is_certain(likely, bytes, count))
        fail("%s: %s", from->file->name, from->doubt.text);
    from->numbers.advice = from->doubt;
}

static bool are_whole(const double *numbers, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (numbers[i] != floor(numbers[i]))
            return false;
    return true;
}

static void find_unit(llr_reader *from) {
    const llr_format format = from->settings.format;
    const number_type type = from->numbers.type;
    double first[MOST_PREVIEW];
    const size_t count = numbers_preview(&from->numbers, first);
    if (format == LLR_BITS || format == LLR_UNPACKED || type.kind == NUMBER_BOOL ||
        look_like_bits(first, count)) {
        from->unit = UNIT_BITS;
    } else if (!from->numbers.text) {
        from->unit = type.kind == NUMBER_FLOAT ? UNIT_NATS : UNIT_EIGHTHS;
        from->zero = type_midpoint(type);
    } else if (llr_format_type(format).kind == NUMBER_FLOAT || !are_whole(first, count)) {
        from->unit = UNIT_NATS;
    } else {
        from->zero = type_midpoint(llr_format_type(format));
    }
}

llr_reader llr_reader_open(const invocation *call, const char *path, llr_settings settings) {
    input *file = input_open(path);
    const bool hard = settings.format == LLR_BITS || settings.format == LLR_UNPACKED;
    const text_form form = {.headings = headings, .bits = hard};
    llr_reader from = {.file = file, .settings = settings, .backend = call->backend};
    from.numbers =
        numbers_open(file, container_of_input(file), llr_format_type(settings.format), &form);
    if (from.numbers.type.complex)
        fail("%s: found complex values, expected LLRs; 'softbit demap' makes those of symbols",
             file->name);
    if (from.numbers.container == CONTAINER_RAW && !hard)
        judge_raw_format(&from);
    find_unit(&from);
    return from;
}

phrase llr_take_doubt(llr_reader *from) {
    phrase doubt = from->doubt;
    if (!doubt.text[0] && from->rounded_away > from->count / 2)
        phrase_add(&doubt, "most values round to 0, as LLRs are kept in eighths of a nat");
    from->rounded_away = 0;
    from->doubt.text[0] = '\0';
    return doubt;
}

void llr_reader_close(llr_reader *from) {
    const phrase doubt = llr_take_doubt(from);
    if (doubt.text[0])
        notice("%s: %s", from->file->name, doubt.text);
    numbers_close(&from->numbers);
    free(from->scratch);
}

/* ---- Any file, as nats ---- */

static void *scratch(llr_reader *from, size_t bytes) {
    if (bytes > from->scratch_bytes) {
        free(from->scratch);
        from->scratch = allocate(bytes, 1);
        from->scratch_bytes = bytes;
    }
    return from->scratch;
}

static bool is_packed(const llr_reader *from) {
    return from->settings.format == LLR_BITS && from->numbers.container == CONTAINER_RAW;
}

/* A block is padded to a whole byte, but a plain stream is not. */
static size_t read_packed(llr_reader *from, double *bits, size_t length, size_t most) {
    size_t count = 0;
    for (; count < length * most; count++) {
        if (length > 1 && count % length == 0)
            from->spare_bits = 0;
        if (from->spare_bits == 0) {
            if (!numbers_read_stored(&from->numbers, &from->spare_byte, 1, 1))
                break;
            from->spare_bits = 8;
        }
        bits[count] = from->spare_byte >> --from->spare_bits & 1;
    }
    if (count % length != 0)
        fail("%s: truncated, or of another block size: the last block has %zu bits, expected %zu",
             from->file->name, count % length, length);
    return count / length;
}

static _Noreturn void refuse_value(const llr_reader *from, size_t index, double value,
                                   const char *expected) {
    phrase found = {""};
    phrase_add(&found, "%g", value);
    fail("%s: found %s at value %" PRIu64 " (counting from 0), expected %s%s%s", from->file->name,
         isnan(value) ? "NaN" : found.text, from->count + index, expected,
         from->doubt.text[0] ? "; " : "", from->doubt.text);
}

static void convert_to_nats(const llr_reader *from, double *values, size_t count) {
    const double sign = from->settings.sign == POSITIVE_IS_ONE ? -1 : 1;
    const double factor = from->unit == UNIT_NATS ? sign : sign / SOFTBIT_LLR_PER_NAT;
    for (size_t i = 0; i < count; i++) {
        const double value = values[i];
        if (isnan(value))
            refuse_value(from, i, value, "an LLR");
        if (from->unit == UNIT_BITS && value != 0 && value != 1)
            refuse_value(from, i, value, "a hard bit, 0 or 1");
        if (from->unit == UNIT_EIGHTHS && from->numbers.text && value != floor(value))
            refuse_value(from, i, value,
                         "a whole number like the first; for nats, give --format float32");
        values[i] = from->unit == UNIT_BITS ? HARD_BIT_NATS * (1 - 2 * value)
                                            : (value - from->zero) * factor;
    }
}

/* The power of two that brings a block's typical value to 4 nats; or 1, if that is from 1/4 to 512
 * nats already; or 0 for silence. It goes by exponents, so that a few known bits do not count. */
static double gain_for(const void *values, size_t count, bool wide) {
    const size_t samples = min_size(SCALE_SAMPLES, LEAST_SCALE_SAMPLES + count / 256);
    const size_t stride = count / samples | 1;
    int exponents = 0, seen = 0;
    for (size_t i = 0; i < count; i += stride) {
        const double value = wide ? ((const double *)values)[i] : ((const float *)values)[i];
        if (isnormal(value))
            exponents += ilogb(value), seen++;
    }
    if (seen == 0)
        return 0;
    const int typical = exponents / seen;
    return typical >= -2 && typical < 9 ? 1 : ldexp(1, 2 - typical);
}

static bool is_well_scaled(double gain) { return gain == 0 || gain == 1; }

static void rescale(llr_reader *from, double *nats, size_t length, size_t blocks) {
    const size_t span = length > 1 ? length : blocks;
    for (double *block = nats; block < nats + length * blocks; block += span) {
        const bool settled = length == 1 && from->stream_gain != 0;
        const double gain = settled ? from->stream_gain : gain_for(block, span, true);
        from->stream_gain = gain;
        if (!is_well_scaled(gain))
            for (size_t i = 0; i < span; i++)
                block[i] *= gain;
    }
}

static void finish_nats(llr_reader *from, double *nats, size_t length, size_t blocks) {
    const size_t count = length * blocks;
    convert_to_nats(from, nats, count);
    if (from->settings.any_scale && from->unit != UNIT_BITS &&
        (from->unit == UNIT_NATS || from->numbers.type.bytes > sizeof(softbit_llr)))
        rescale(from, nats, length, blocks);
    for (size_t i = 0; i < count; i++)
        nats[i] = nats[i] < -CERTAIN_NATS  ? -CERTAIN_NATS
                  : nats[i] > CERTAIN_NATS ? CERTAIN_NATS
                                           : nats[i];
    from->count += count;
}

size_t llr_read_nats(llr_reader *from, double *nats, size_t length, size_t most) {
    const size_t blocks = is_packed(from) ? read_packed(from, nats, length, most)
                                          : numbers_read(&from->numbers, nats, length, most);
    finish_nats(from, nats, length, blocks);
    return blocks;
}

/* ---- The common types, straight to the kernels' LLRs ---- */

static void round_nats(llr_reader *from, softbit_llr *llr, const double *nats, size_t count) {
    softbit_ref_llr_from_nats(llr, nats, count);
    for (size_t i = 0; i < count; i++)
        from->rounded_away += llr[i] == 0 && nats[i] != 0;
}

/* False if the values need the slower way. */
static bool convert_floats(llr_reader *from, softbit_llr *llr, const float *nats, size_t length,
                           size_t blocks) {
    const size_t count = length * blocks,
                 span = length > 1 && from->settings.any_scale ? length : count;
    if (length == 1 && from->stream_gain == 0)
        from->stream_gain = gain_for(nats, count, false);
    for (size_t start = 0; start < count; start += span)
        if (!is_well_scaled(length == 1 ? from->stream_gain : gain_for(nats + start, span, false)))
            return false;
    return softbit_llr_from_float(from->backend, llr, nats, count) == SOFTBIT_OK;
}

static size_t read_common_type(llr_reader *from, softbit_llr *llr, size_t length, size_t most) {
    const number_type type = from->numbers.type;
    void *stored = type.bytes == sizeof *llr ? llr : scratch(from, length * most * type.bytes);
    const size_t blocks = numbers_read_stored(&from->numbers, stored, length, most);
    const size_t count = length * blocks;
    if (type.kind == NUMBER_UNSIGNED)
        for (size_t i = 0; i < count; i++)
            ((uint8_t *)stored)[i] ^= 0x80;
    if (type.bytes == 1)
        softbit_llr_from_int8(from->backend, llr, stored, count);
    if (type.kind == NUMBER_FLOAT && !convert_floats(from, llr, stored, length, blocks)) {
        double *nats = ALLOCATE(double, count);
        type_to_doubles(nats, stored, count, type);
        finish_nats(from, nats, length, blocks);
        round_nats(from, llr, nats, count);
        free(nats);
        return blocks;
    }
    if (from->settings.sign == POSITIVE_IS_ONE)
        for (size_t i = 0; i < count; i++)
            llr[i] = negated_llr(llr[i]);
    from->count += count;
    return blocks;
}

size_t llr_read(llr_reader *from, softbit_llr *llr, size_t length, size_t most) {
    const number_type type = from->numbers.type;
    if (from->unit != UNIT_BITS &&
        (type.bytes == 1 || same_type(type, TYPE_INT16) || same_type(type, TYPE_FLOAT32)))
        return read_common_type(from, llr, length, most);
    double *nats = scratch(from, length * most * sizeof *nats);
    const size_t blocks = llr_read_nats(from, nats, length, most);
    round_nats(from, llr, nats, length * blocks);
    return blocks;
}

size_t llr_blocks_at_hand(llr_reader *from, size_t length, size_t most) {
    return numbers_at_hand(&from->numbers, is_packed(from) ? bytes_for_bits(length) : length, most);
}
