#include "io/sigmf/paths.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/common.h"
#include "base/error.h"
#include "base/names.h"

static char *joined(const char *first, size_t length, const char *between, const char *last) {
    const size_t bytes = length + strlen(between) + strlen(last) + 1;
    char *path = ALLOCATE(char, bytes);
    snprintf(path, bytes, "%.*s%s%s", (int)length, first, between, last);
    return path;
}

char *sigmf_path_with(const char *path, const char *extension) {
    if (has_extension(path, extension) && extension[0])
        return joined(path, strlen(path), "", "");
    const bool has_one = has_extension(path, SIGMF_META) || has_extension(path, SIGMF_DATA);
    return joined(path, strlen(path) - (has_one ? strlen(SIGMF_META) : 0), "", extension);
}

const char *sigmf_file_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

char *sigmf_path_beside(const char *path, const char *name) {
    return joined(path, (size_t)(sigmf_file_name(path) - path), "", name);
}

char *sigmf_path_within(const char *archive, const char *member) {
    return joined(archive, strlen(archive), ":", member);
}

size_t sigmf_archive_length(const char *path) {
    static const char *const extensions[] = {".sigmf", ".sigmf.gz", ".sigmf.xz", ".sigmf.zip"};
    for (const char *dot = strchr(path, '.'); dot; dot = strchr(dot + 1, '.'))
        for (size_t i = 0; i < COUNT_OF(extensions); i++) {
            const size_t length = strlen(extensions[i]);
            if (strncasecmp(dot, extensions[i], length) == 0 &&
                (!dot[length] || dot[length] == ':'))
                return (size_t)(dot - path) + length;
        }
    return 0;
}
