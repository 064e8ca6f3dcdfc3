#include <inttypes.h>
#include <math.h>
#include <softbit/llr.h>
#include <softbit/ref/llr.h>
#include <stdlib.h>
#include <string.h>

#include "base/command.h"
#include "base/common.h"
#include "io/llr_file.h"
#include "io/llr_signs.h"
#include "io/numbers/guess.h"

#define HARD_BIT_NATS 4.0 /* right for an error rate of 1.8% */
#define CERTAIN_NATS ((double)INT16_MAX / SOFTBIT_LLR_PER_NAT)

enum { ROUNDING_STRIDE = 61 }; /* a sample is enough to see that most values round to 0 */

/* ---- What the file holds ---- */

/* A format that the user has stated gets a hint at most. */
static void judge_raw_format(llr_reader *from, bool stated) {
    const uint8_t *bytes;
    const size_t count = min_size(input_peek(from->file, &bytes, 1), MOST_PREVIEW);
    const number_type assumed = from->numbers.type;
    double as_bytes[MOST_PREVIEW];
    type_to_doubles(as_bytes, bytes, count, TYPE_UINT8);
    if (!stated && look_like_bits(as_bytes, count) && assumed.bytes > 1 && count > 1) {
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
    if (!stated && guess_is_certain(likely, bytes, count))
        fail("%s: %s", from->file->name, from->doubt.text);
    from->numbers.advice = from->doubt;
    from->likely_type = likely;
}

static bool are_whole(const double *numbers, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (numbers[i] != floor(numbers[i]))
            return false;
    return true;
}

/* LLRs have both signs. Whole numbers without one are read only as --format says they were made. */
static void restore_signs(llr_reader *from, const double *first, size_t count, bool stated) {
    const int width = are_whole(first, count) ? unsigned_dump_width(first, count) : 0;
    if (width == 0)
        return;
    const number_type given = llr_format_type(from->settings.format);
    const bool describable =
        from->numbers.container != CONTAINER_RAW && (width == 8 || width == 16);
    if (!describable || !stated || 8 * given.bytes != width)
        fail("%s: found whole numbers from 0 to %.0f, like %d-bit LLRs that have lost their sign; "
             "%s",
             from->file->name, ldexp(1, width) - 1, width,
             !describable ? "write them as signed numbers"
             : width == 8 ? "give --format int8 for two's complement, or uint8 for offset binary"
                          : "give --format int16 for two's complement");
    from->unit = UNIT_EIGHTHS;
    from->zero = type_midpoint(given);
    from->modulus = given.kind == NUMBER_SIGNED ? ldexp(1, width) : 0;
}

static exact_type exact_type_of(const llr_reader *from) {
    const number_type type = from->numbers.type;
    if (from->unit == UNIT_BITS || from->modulus != 0 || from->zero != type_midpoint(type))
        return EXACT_DOUBLE;
    if (type.bytes == 1 || same_type(type, TYPE_INT16))
        return EXACT_LLR;
    return from->unit == UNIT_NATS && same_type(type, TYPE_FLOAT32) ? EXACT_FLOAT : EXACT_DOUBLE;
}

static void find_unit(llr_reader *from, bool format_stated) {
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
    if (from->unit != UNIT_BITS && from->zero == 0)
        restore_signs(from, first, count, format_stated);
    from->exact = exact_type_of(from);
}

llr_reader llr_reader_open(const invocation *call, const char *path, llr_settings settings) {
    input *file = input_open(path);
    const bool hard = settings.format == LLR_BITS || settings.format == LLR_UNPACKED;
    const text_form form = {.headings = llr_headings, .bits = hard};
    llr_reader from = {.file = file, .settings = settings, .backend = call->backend};
    from.numbers =
        numbers_open(file, container_of_input(file), llr_format_type(settings.format), &form);
    if (from.numbers.type.complex)
        fail("%s: found complex values, expected LLRs; 'softbit demap' makes those of symbols",
             file->name);
    const bool stated = option_given(call, "format");
    if (from.numbers.container == CONTAINER_RAW && !hard)
        judge_raw_format(&from, stated);
    find_unit(&from, stated);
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
    free(from->values.memory);
    free(from->staging.memory);
}

/* ---- The values, exactly ---- */

static void *reserve(struct llr_scratch *scratch, size_t bytes) {
    if (bytes > scratch->bytes) {
        free(scratch->memory);
        *scratch = (struct llr_scratch){allocate(bytes, 1), bytes};
    }
    return scratch->memory;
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
        if (from->modulus != 0 && (value < 0 || value >= from->modulus))
            refuse_value(from, i, value, "two's complement without a sign, like the first values");
        const double zero =
            from->modulus != 0 && 2 * value >= from->modulus ? from->modulus : from->zero;
        values[i] =
            from->unit == UNIT_BITS ? HARD_BIT_NATS * (1 - 2 * value) : (value - zero) * factor;
    }
}

static size_t read_integers(llr_reader *from, softbit_llr *llr, size_t length, size_t most) {
    const number_type type = from->numbers.type;
    uint8_t *bytes = type.bytes == 1 ? reserve(&from->staging, length * most) : (uint8_t *)llr;
    const size_t blocks = numbers_read_stored(&from->numbers, bytes, length, most);
    const size_t count = length * blocks;
    if (type.kind == NUMBER_UNSIGNED)
        for (size_t i = 0; i < count; i++)
            bytes[i] ^= 0x80;
    if (type.bytes == 1)
        softbit_llr_from_int8(from->backend, llr, (const int8_t *)bytes, count);
    if (from->settings.sign == POSITIVE_IS_ONE)
        negate_llrs(llr, NULL, count, false);
    return blocks;
}

/* Floats may still hold a NaN, which their conversion finds at no cost. */
static size_t read_exact(llr_reader *from, void *exact, size_t length, size_t most) {
    if (from->exact == EXACT_LLR)
        return read_integers(from, exact, length, most);
    if (from->exact == EXACT_FLOAT) {
        float *nats = exact;
        const size_t blocks = numbers_read_stored(&from->numbers, nats, length, most);
        if (from->settings.sign == POSITIVE_IS_ONE)
            for (size_t i = 0; i < length * blocks; i++)
                nats[i] = -nats[i];
        return blocks;
    }
    const size_t blocks = is_packed(from) ? read_packed(from, exact, length, most)
                                          : numbers_read(&from->numbers, exact, length, most);
    convert_to_nats(from, exact, length * blocks);
    return blocks;
}

static void refuse_nan(const llr_reader *from, const float *nats, size_t count) {
    unsigned found = 0;
    for (size_t i = 0; i < count; i++)
        found |= isnan(nats[i]) != 0;
    for (size_t i = 0; found && i < count; i++)
        if (isnan(nats[i]))
            refuse_value(from, i, NAN, "an LLR");
}

size_t llr_exact_bytes(const llr_reader *from) {
    return from->exact == EXACT_LLR     ? sizeof(softbit_llr)
           : from->exact == EXACT_FLOAT ? sizeof(float)
                                        : sizeof(double);
}

size_t llr_read_exact(llr_reader *from, void *exact, size_t most) {
    const size_t count = read_exact(from, exact, 1, most);
    if (from->exact == EXACT_FLOAT)
        refuse_nan(from, exact, count);
    from->count += count;
    return count;
}

/* ---- From there to a decoder's input ---- */

static int by_size(const void *a, const void *b) {
    const double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

static bool fits_a_float(double x) { return x == 0 || (fabs(x) >= 0x1p-100 && fabs(x) < 0x1p100); }

/* The exponent that brings a block of doubles within the range of floats: 0, unless the middle of
 * its distinct magnitudes is outside it. So known bits and placeholders count once each. Python's
 * _narrowed() has the same rule. */
static int narrowing_exponent(const double *nats, size_t length) {
    bool all_fit = true;
    for (size_t i = 0; i < length; i++)
        all_fit &= fits_a_float(nats[i]);
    if (all_fit)
        return 0;
    double *sizes = ALLOCATE(double, length);
    for (size_t i = 0; i < length; i++)
        sizes[i] = fabs(nats[i]);
    qsort(sizes, length, sizeof *sizes, by_size);
    size_t distinct = 0;
    for (size_t i = 0; i < length && isfinite(sizes[i]); i++)
        if (sizes[i] > (distinct > 0 ? sizes[distinct - 1] : 0))
            sizes[distinct++] = sizes[i];
    const bool fits = distinct == 0 || fits_a_float(sizes[(distinct - 1) / 2]) ||
                      fits_a_float(sizes[distinct / 2]);
    const int exponent = fits ? 0 : -ilogb(sizes[distinct / 2]);
    free(sizes);
    return exponent;
}

static softbit_status apply_gain(llr_reader *from, softbit_llr *llr, int *exponent,
                                 const void *exact, size_t length) {
    int narrowing = 0;
    if (from->exact == EXACT_DOUBLE) {
        const double *nats = exact;
        float *floats = reserve(&from->staging, length * sizeof *floats);
        narrowing = narrowing_exponent(nats, length);
        for (size_t i = 0; i < length; i++)
            floats[i] = (float)(narrowing != 0 ? ldexp(nats[i], narrowing) : nats[i]);
        exact = floats;
    }
    TRY(softbit_llr_from_float_block(from->backend, llr, exponent, exact, length,
                                     from->settings.scaled_k));
    *exponent += narrowing;
    return SOFTBIT_OK;
}

/* Values that are int16 already go to the decoder as they are, whatever file they came in. */
static bool needs_gain(const llr_reader *from, const void *exact, size_t length) {
    if (from->settings.scaled_k == 0 || from->unit == UNIT_BITS || from->exact == EXACT_LLR)
        return false;
    if (from->unit == UNIT_NATS || from->exact == EXACT_FLOAT)
        return true;
    for (size_t i = 0; i < length; i++)
        if (fabs(((const double *)exact)[i]) > CERTAIN_NATS + 1.0 / SOFTBIT_LLR_PER_NAT)
            return true;
    return false;
}

static double nats_at(const llr_reader *from, const void *exact, size_t i) {
    return from->exact == EXACT_LLR ? (double)((const softbit_llr *)exact)[i] / SOFTBIT_LLR_PER_NAT
           : from->exact == EXACT_FLOAT ? (double)((const float *)exact)[i]
                                        : ((const double *)exact)[i];
}

static softbit_status round_to_eighths(llr_reader *from, softbit_llr *llr, const void *exact,
                                       size_t length) {
    if (from->exact == EXACT_LLR) {
        memcpy(llr, exact, length * sizeof *llr);
        return SOFTBIT_OK;
    }
    TRY(from->exact == EXACT_FLOAT ? softbit_llr_from_float(from->backend, llr, exact, length)
                                   : softbit_ref_llr_from_nats(llr, exact, length));
    for (size_t i = 0; i < length; i += ROUNDING_STRIDE)
        if (llr[i] == 0 && nats_at(from, exact, i) != 0)
            from->rounded_away += min_size(ROUNDING_STRIDE, length - i);
    return SOFTBIT_OK;
}

static softbit_status convert_block(llr_reader *from, void *llr, int *exponent, const void *exact,
                                    size_t length, bool in_nats) {
    *exponent = 0;
    if (needs_gain(from, exact, length))
        TRY(apply_gain(from, llr, exponent, exact, length));
    else if (!in_nats)
        TRY(round_to_eighths(from, llr, exact, length));
    for (size_t i = 0; in_nats && i < length; i++) {
        const double nats = ldexp(nats_at(from, exact, i), *exponent);
        if (isnan(nats))
            return SOFTBIT_ERR_NAN;
        ((double *)llr)[i] = fmax(-CERTAIN_NATS, fmin(nats, CERTAIN_NATS));
    }
    return SOFTBIT_OK;
}

void llr_from_exact(llr_reader *from, void *llr, int *exponent, const void *exact, size_t length,
                    bool in_nats) {
    require_ok(convert_block(from, llr, exponent, exact, length, in_nats), from->file->name);
}

size_t llr_read_blocks(llr_reader *from, void *llr, int *exponents, size_t length, size_t most,
                       bool in_nats) {
    const bool direct = from->exact == EXACT_LLR && !in_nats;
    const size_t exact_bytes = llr_exact_bytes(from);
    const size_t value_bytes = in_nats ? sizeof(double) : sizeof(softbit_llr);
    char *exact = direct ? llr : reserve(&from->values, length * most * exact_bytes);
    const size_t blocks = read_exact(from, exact, length, most), count = length * blocks;
    if (exponents)
        memset(exponents, 0, blocks * sizeof *exponents);
    const size_t span = from->settings.scaled_k > 0 ? length : count;
    for (size_t first = 0, block = 0; !direct && first < count; first += span, block++) {
        int unwanted;
        if (convert_block(from, (char *)llr + first * value_bytes,
                          exponents ? &exponents[block] : &unwanted, exact + first * exact_bytes,
                          span, in_nats) != SOFTBIT_OK)
            refuse_nan(from, (const float *)(const void *)exact, count);
    }
    from->count += count;
    return blocks;
}

size_t llr_read(llr_reader *from, softbit_llr *llr, size_t length, size_t most) {
    return llr_read_blocks(from, llr, NULL, length, most, false);
}

size_t llr_read_nats(llr_reader *from, double *nats, size_t length, size_t most) {
    return llr_read_blocks(from, nats, NULL, length, most, true);
}

size_t llr_blocks_at_hand(llr_reader *from, size_t length, size_t most) {
    return numbers_at_hand(&from->numbers, is_packed(from) ? bytes_for_bits(length) : length, most);
}
