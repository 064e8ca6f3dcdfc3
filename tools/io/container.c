#include "io/container.h"

#include <ctype.h>
#include <string.h>

#include "base/common.h"
#include "base/error.h"
#include "base/names.h"

enum { LEAST_TEXT = 8, MOST_SAMPLE = 4096 };

typedef struct {
    const char *magic; /* '?' stands for any byte */
    const char *what;  /* NULL for .npy */
} signature;

static const signature signatures[] = {
    {"\x93NUMPY", NULL},
    {"PK\x03\x04", "a ZIP archive, such as .npz or .xlsx"},
    {"\x1F\x8B\x08\x08", "gzip data"},
    {"\xFD\x37zXZ", "xz data"},
    {"\x28\xB5\x2F\xFD", "Zstandard data"},
    {"BZh?1AY&SY", "bzip2 data"},
    {"MATLAB ?.? MAT-file", "a MAT-file"},
    {"Octave-1-", "an Octave binary file"},
    {"\x89HDF\r\n", "an HDF5 file"},
    {"RIFF????WAVE", "a WAV file"},
    {"\xD0\xCF\x11\xE0\xA1\xB1", "an Excel workbook"},
};

container container_of_name(const char *path) {
    if (has_extension(path, ".npy"))
        return CONTAINER_NPY;
    if (has_extension(path, ".txt") || has_extension(path, ".csv") || has_extension(path, ".tsv"))
        return CONTAINER_TEXT;
    return CONTAINER_RAW;
}

/* It waits for no more of a live source than it takes to tell. */
static bool has_at(input *file, size_t at, const char *magic) {
    const uint8_t *bytes;
    for (; *magic; magic++, at++)
        if (input_peek(file, &bytes, at + 1) <= at || (*magic != '?' && *magic != (char)bytes[at]))
            return false;
    return true;
}

static bool starts_with(input *file, const char *magic) { return has_at(file, 0, magic); }

static bool is_one_of(const char *set, uint8_t byte) { return byte && strchr(set, byte); }

static bool is_control(uint8_t byte) { return byte < ' ' && !is_one_of("\t\r\n", byte); }

/* Binary values can all be printable, as those of an int8 block of one sign are. So text must also
 * be made of words that look like numbers: past a possible title, most of them. */
static bool reads_as_numbers(const uint8_t *text, size_t count) {
    size_t numbers = 0, others = 0, separators = 0, high = 0;
    for (size_t i = count / 2, start = i; i <= count; i++) {
        if (i < count && !is_one_of(" ,;\t\r\n", text[i])) {
            high += text[i] > '~';
            continue;
        }
        bool digit = false, stray = false;
        for (size_t j = start; j < i; j++) {
            digit |= isdigit(text[j]) != 0;
            stray |= !isdigit(text[j]) && text[j] <= '~' && !is_one_of("+-.eEij\"()[]", text[j]);
            stray |= j > start && text[j] == text[j - 1] && is_one_of("+-.", text[j]);
        }
        numbers += digit && !stray;
        others += stray;
        separators += i < count;
        start = i + 1;
    }
    return separators > 0 && numbers > others && high <= count / 8;
}

/* The first characters, or none if the file is not text. UTF-16 counts only with its byte-order
 * mark. */
static size_t sample_text(input *file, uint8_t text[MOST_SAMPLE], bool ascii_only) {
    const bool little = starts_with(file, "\xFF\xFE");
    const bool wide = little || starts_with(file, "\xFE\xFF");
    const size_t first = little ? 2 : wide || starts_with(file, "\xEF\xBB\xBF") ? 3 : 0;
    size_t count = 0;
    const uint8_t *bytes;
    for (size_t at = first; count < MOST_SAMPLE && input_peek(file, &bytes, at + 1) > at;
         at += 1 + wide) {
        if (is_control(bytes[at]) || (ascii_only && bytes[at] > '~'))
            return 0;
        text[count++] = bytes[at];
    }
    return count;
}

static bool looks_like_text(input *file) {
    uint8_t text[MOST_SAMPLE];
    const size_t count = sample_text(file, text, false);
    return count >= LEAST_TEXT && reads_as_numbers(text, count);
}

static bool looks_like_text_of_bits(input *file) {
    uint8_t text[MOST_SAMPLE];
    const size_t count = sample_text(file, text, true);
    size_t digits = 0;
    for (size_t i = count / 2; i < count; i++) {
        if (!is_one_of("01 ,;.e+[]\"\t\r\n", text[i]))
            return false;
        digits += isdigit(text[i]) != 0;
    }
    return count >= 2 * LEAST_TEXT && digits > 0 && memcmp(text, text + 1, count - 1) != 0;
}

container container_of_bits(input *file, bool packed) {
    if (starts_with(file, signatures[0].magic))
        return CONTAINER_NPY;
    if (packed)
        return CONTAINER_RAW;
    if (container_of_name(file->name) != CONTAINER_RAW)
        return container_of_input(file);
    return looks_like_text_of_bits(file) ? CONTAINER_TEXT : CONTAINER_RAW;
}

/* The index of the first byte from `at` on that is not white space. */
static size_t after_space(input *file, size_t at) {
    const uint8_t *bytes;
    while (at < MOST_SAMPLE && input_peek(file, &bytes, at + 1) > at && isspace(bytes[at]))
        at++;
    return at;
}

static bool looks_like_sigmf_json(input *file) {
    static const char *const keys[] = {"\"global\"", "\"captures\"", "\"annotations\"",
                                       "\"collection\""};
    const size_t brace = after_space(file, starts_with(file, "\xEF\xBB\xBF") ? 3 : 0);
    for (size_t i = 0; i < COUNT_OF(keys) && has_at(file, brace, "{"); i++)
        if (has_at(file, after_space(file, brace + 1), keys[i]))
            return true;
    return false;
}

container container_of_input(input *file) {
    if (looks_like_sigmf_json(file))
        fail("%s: found SigMF metadata or a collection, expected values; name a recording as "
             "NAME.sigmf-meta",
             file->name);
    for (size_t i = 0; i < COUNT_OF(signatures); i++) {
        if (!starts_with(file, signatures[i].magic))
            continue;
        if (signatures[i].what)
            fail("%s: found %s, expected raw binary values, .npy or text", file->name,
                 signatures[i].what);
        return CONTAINER_NPY;
    }
    if (has_extension(file->name, ".gz"))
        fail("%s: found gzip data, expected raw binary values, .npy or text", file->name);
    const container named = container_of_name(file->name);
    return named == CONTAINER_RAW && looks_like_text(file) ? CONTAINER_TEXT : named;
}
