#include "io/sample_file.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "base/common.h"
#include "io/numbers/guess.h"

static const choice format_choices[] = {
    {"cf32", SAMPLES_CF32},
    {"cf64", SAMPLES_CF64},
    {"ci16", SAMPLES_CI16},
    {"ci8", SAMPLES_CI8},
    {"cu8", SAMPLES_CU8},
    /* clang-format off */
    {"cf32_le", SAMPLES_CF32}, {"complex64", SAMPLES_CF32}, {"fc32", SAMPLES_CF32},
    {"cf64_le", SAMPLES_CF64}, {"complex128", SAMPLES_CF64}, {"ci16_le", SAMPLES_CI16},
    {"cs16", SAMPLES_CI16}, {"sc16", SAMPLES_CI16}, {"cs8", SAMPLES_CI8}, {"sc8", SAMPLES_CI8}, {0},
    /* clang-format on */
};

const option sample_options[] = {
    OPTION(sample_settings, format, "sample-format", "NAME",
           "how a raw file holds I and Q (little-endian floats or integers; default: cf32)",
           .choices = format_choices),
    COLUMNS_OPTION,
    {0},
};

static const char *const heading_sets[] = {REAL_NAMES " " IMAGINARY_NAMES, COMPLEX_NAMES, NULL};
const table_headings sample_headings = {.sets = heading_sets,
                                        .foreign = POLAR_NAMES,
                                        .expected = "complex values, or columns headed I and Q"};

static number_type type_of(sample_format format) {
    const number_type parts[] = {TYPE_FLOAT32, TYPE_FLOAT64, TYPE_INT16, TYPE_INT8, TYPE_UINT8};
    number_type type = parts[format == SAMPLES_UNSTATED ? 0 : format - SAMPLES_CF32];
    type.complex = true;
    return type;
}

/* Integers and doubles, read as floats, are spread over hundreds of octaves. */
static bool are_plausible_floats(number_reader *numbers) {
    double first[MOST_PREVIEW];
    const size_t count = numbers_preview(numbers, first);
    size_t wild = 0;
    for (size_t i = 0; i < count; i++)
        wild += first[i] != 0 && !(fabs(first[i]) > 1e-30 && fabs(first[i]) < 1e20);
    return count < 32 || wild * 16 < count;
}

static void judge_raw_format(sample_reader *from, sample_settings settings) {
    const sample_format format = settings.format;
    const uint8_t *bytes;
    const size_t count = min_size(input_peek(from->file, &bytes, 1), MOST_PREVIEW);
    number_type likely;
    const bool guessed = guess_type(&likely, bytes, count);
    likely.complex = true;
    if (guessed && same_type(likely, from->numbers.type))
        return;
    const bool implausible =
        from->numbers.type.kind == NUMBER_FLOAT && !are_plausible_floats(&from->numbers);
    if (!implausible && !(guessed && guess_is_certain(likely, bytes, count)))
        return;
    if (settings.is_table)
        fail("%s: the values do not look like cf32, expected that, text or .npy", from->file->name);
    sample_format other = SAMPLES_CF32;
    while (guessed && !same_type(type_of(other), likely))
        other++;
    (format == SAMPLES_UNSTATED ? fail : notice)(
        "%s: the values do not look like %s: try --sample-format %s", from->file->name,
        choice_name(format_choices, format == SAMPLES_UNSTATED ? SAMPLES_CF32 : (int)format),
        guessed ? choice_name(format_choices, (int)other) : "ci16, ci8 or cu8");
}

/* A radio's values gather around zero. The low bytes of int16 are then spread evenly where the top
 * ones are not, or the top ones hold little but a sign. Bytes are small either with a sign or with
 * an offset; clipping piles them up at the other format's zero, so neither zero counts. */
static sample_format integer_format_of(const uint8_t *bytes, size_t count) {
    const double even_spread = 256.0 * 256 / 12, clearly = 1.25, least_values = 2000;
    double low = 0, top = 0, pairs = 0, with_sign = 0, with_offset = 0, unclipped = 0;
    for (size_t i = 0; i + 1 < count; i += 2, pairs++) {
        const double first = (int8_t)bytes[i], second = (int8_t)bytes[i + 1];
        low += first * first;
        top += second * second;
        if ((bytes[i + 1] + 1) % 128 > 1) {
            with_sign += second * second;
            with_offset += (128 - fabs(second)) * (128 - fabs(second));
            unclipped++;
        }
    }
    const bool low_is_even = fabs(low - pairs * even_spread) < 0.1 * low;
    if (pairs >= least_values && (low_is_even ? low > clearly * top || top > clearly * low
                                              : top < 4 * pairs && low > 8 * top))
        return SAMPLES_CI16;
    return unclipped < least_values            ? SAMPLES_UNSTATED
           : with_sign > clearly * with_offset ? SAMPLES_CU8
           : with_offset > clearly * with_sign ? SAMPLES_CI8
                                               : SAMPLES_UNSTATED;
}

const char *likelier_integer_format(sample_reader *from) {
    enum { MOST_BYTES = 65536 };
    if (from->numbers.container != CONTAINER_RAW || from->numbers.type.kind == NUMBER_FLOAT)
        return NULL;
    const uint8_t *bytes;
    const size_t count = min_size(input_peek(from->file, &bytes, MOST_BYTES), MOST_BYTES);
    number_type guessed;
    if (guess_type(&guessed, bytes, min_size(count, MOST_PREVIEW)) && guessed.kind == NUMBER_FLOAT)
        return NULL; /* judge_raw_format() has said so */
    const sample_format likely = integer_format_of(bytes, count);
    return likely == SAMPLES_UNSTATED || same_type(type_of(likely), from->numbers.type)
               ? NULL
               : choice_name(format_choices, (int)likely);
}

/* A dump of a converter's words has no signs, and only --sample-format can say what it means. */
static void judge_unsigned_text(sample_reader *from, sample_format format) {
    double first[MOST_PREVIEW], largest = 0;
    const size_t count = numbers_preview(&from->numbers, first);
    for (size_t i = 0; i < count; i++) {
        if (first[i] < 0 || first[i] != floor(first[i]))
            return;
        largest = fmax(largest, first[i]);
    }
    if (format == SAMPLES_UNSTATED && count >= 32 && largest > INT8_MAX)
        fail("%s: found only whole numbers from 0 to %g; give --sample-format ci8 or ci16 for "
             "two's complement, cu8 for offset binary, or cf32 to take them as they are",
             from->file->name, largest);
    const number_type type = type_of(format);
    from->zero = type_midpoint(type);
    if (type.kind == NUMBER_SIGNED)
        from->modulus = ldexp(1, 8 * type.bytes);
}

bool samples_are_named_pairs(const sample_reader *from) {
    const text_reader *text = from->numbers.text;
    return text && (text->layout.heading == 0 || text->layout.pairs_in_series);
}

/* Real numbers are I and Q only where the file's shape or its headings say so. */
static bool holds_real_samples(const sample_reader *from, sample_settings settings) {
    const number_reader *numbers = &from->numbers;
    const uint64_t columns = numbers_columns(numbers);
    if (numbers->type.complex || columns == 2 * from->channels || (columns == 2 && !numbers->text))
        return false;
    if (settings.may_be_real && samples_are_named_pairs(from))
        return false;
    if (!settings.may_be_real)
        fail("%s: found real numbers in %" PRIu64 " column%s, expected complex values, or %zu "
             "columns of I and Q",
             from->file->name, columns, columns == 1 ? "" : "s", 2 * from->channels);
    return true;
}

sample_reader sample_reader_open(const char *path, sample_settings settings) {
    return sample_reader_on(input_open(path), settings);
}

sample_reader sample_reader_on(input *file, sample_settings settings) {
    sample_reader from = {.file = file, .channels = max_size(1, settings.channels)};
    const text_form form = {.headings = sample_headings, .pairs = !settings.may_be_real};
    from.numbers = numbers_open(file, container_of_input(file), type_of(settings.format), &form);
    if (from.numbers.container == CONTAINER_RAW)
        judge_raw_format(&from, settings);
    const text_reader *text = from.numbers.text;
    from.zero = type_midpoint(from.numbers.type);
    if (text && !settings.is_table)
        judge_unsigned_text(&from, settings.format);
    if (text && text->layout.complex && text->layout.heading == 0)
        fail("%s: found complex values under the headings of I and Q, expected real ones",
             file->name);
    from.real = holds_real_samples(&from, settings);
    return from;
}

void sample_reader_close(sample_reader *from) { numbers_close(&from->numbers); }

static size_t numbers_per_instant(const sample_reader *from) {
    return from->real ? from->channels : 2 * from->channels;
}

static size_t read_converted(sample_reader *from, softbit_cf32 *samples, size_t most) {
    const size_t length = numbers_per_instant(from);
    const double zero = from->zero, modulus = from->modulus;
    double *parts = ALLOCATE(double, length *most);
    const size_t instants = numbers_read(&from->numbers, parts, length, most);
    for (size_t i = 0; modulus > 0 && i < instants * length; i++)
        if (parts[i] >= modulus / 2 && parts[i] < modulus)
            parts[i] -= modulus;
    for (size_t i = 0; i < instants * from->channels; i++)
        samples[i] = from->real ? (softbit_cf32){(float)(parts[i] - zero), 0}
                                : (softbit_cf32){(float)(parts[2 * i] - zero),
                                                 (float)(parts[2 * i + 1] - zero)};
    free(parts);
    return instants;
}

static void require_finite(const sample_reader *from, const softbit_cf32 *samples, size_t count) {
    int finite = 1;
    for (size_t i = 0; i < count; i++)
        finite &= (fabsf(samples[i].re) <= FLT_MAX) & (fabsf(samples[i].im) <= FLT_MAX);
    if (finite)
        return;
    for (size_t i = 0; i < count; i++)
        if (!isfinite(samples[i].re) || !isfinite(samples[i].im))
            fail("%s: found %s at sample %" PRIu64 " (counting from 0), expected a finite number",
                 from->file->name,
                 isnan(samples[i].re) || isnan(samples[i].im) ? "NaN" : "an infinity",
                 from->count + i / from->channels);
}

size_t samples_read(sample_reader *from, softbit_cf32 *samples, size_t most) {
    const size_t instants =
        same_type(from->numbers.type, type_of(SAMPLES_CF32))
            ? numbers_read_stored(&from->numbers, samples, numbers_per_instant(from), most)
            : read_converted(from, samples, most);
    require_finite(from, samples, instants * from->channels);
    from->count += instants;
    return instants;
}

softbit_cf32 *samples_read_all(sample_reader *from, size_t *count, size_t limit) {
    const uint64_t total = from->numbers.total;
    bool too_many = total != INPUT_SIZE_UNKNOWN && total / numbers_per_instant(from) > limit;
    softbit_cf32 *samples = NULL;
    *count = 0;
    for (size_t room = 0; !too_many && *count == room; too_many = *count > limit) {
        room = min_size(max_size(2 * room, 4096), limit + 1);
        samples = reallocate(samples, room * from->channels, sizeof *samples);
        *count += samples_read(from, samples + *count * from->channels, room - *count);
    }
    if (too_many)
        fail("%s: too large, expected at most %zu samples", from->file->name, limit);
    return samples;
}

size_t samples_at_hand(sample_reader *from, size_t most) {
    return numbers_at_hand(&from->numbers, numbers_per_instant(from), most);
}

void samples_widen(softbit_cf64 *to, const softbit_cf32 *from, size_t count) {
    for (size_t i = 0; i < count; i++)
        to[i] = (softbit_cf64){from[i].re, from[i].im};
}
