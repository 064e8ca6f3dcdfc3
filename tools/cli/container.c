#include "cli/container.h"

#include <ctype.h>
#include <string.h>

#include "cli/error.h"
#include "cli/names.h"
#include "core/common.h"

enum { LEAST_SAMPLE = 64, MOST_SAMPLE = 4096 };

container container_of_name(const char *path) {
    if (has_extension(path, ".npy"))
        return CONTAINER_NPY;
    if (has_extension(path, ".txt") || has_extension(path, ".csv") || has_extension(path, ".tsv"))
        return CONTAINER_TEXT;
    return CONTAINER_RAW;
}

static bool is_one_of(const char *set, uint8_t byte) { return byte && strchr(set, byte); }

/* Past a possible title, text is digits and separators, with signs only where a number or its
 * exponent starts. Binary int8 values that all lie near '0' fail on the signs. */
static bool looks_like_text(const uint8_t *bytes, size_t count) {
    size_t digits = 0, separators = 0;
    for (size_t i = count / 2; i < count; i++) {
        if (isdigit(bytes[i]))
            digits++;
        else if (is_one_of(" ,;\t\r\n", bytes[i]))
            separators++;
        else if (is_one_of("+-", bytes[i]) ? is_one_of("+-.", bytes[i - (i > 0)])
                                           : !is_one_of(".eEijnNaAfFI\"()[]", bytes[i]))
            return false;
    }
    return count >= LEAST_SAMPLE && digits > 0 && separators > 0;
}

container container_of_input(input *file) {
    static const char npy_magic[] = "\x93NUMPY";
    const container named = container_of_name(file->name);
    if (named != CONTAINER_RAW)
        return named;
    const uint8_t *bytes;
    const size_t count = min_size(input_peek(file, &bytes, LEAST_SAMPLE), MOST_SAMPLE);
    if (count >= strlen(npy_magic) && memcmp(bytes, npy_magic, strlen(npy_magic)) == 0)
        return CONTAINER_NPY;
    return looks_like_text(bytes, count) ? CONTAINER_TEXT : CONTAINER_RAW;
}

void require_raw(container kind, const char *name) {
    if (kind != CONTAINER_RAW)
        fail("%s: %s files are not supported, expected headerless binary values", name,
             kind == CONTAINER_NPY ? "NumPy .npy" : "text");
}
