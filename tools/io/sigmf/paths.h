/* The names of a recording's files. */
#ifndef SOFTBIT_IO_SIGMF_PATHS_H
#define SOFTBIT_IO_SIGMF_PATHS_H

#include <stdbool.h>
#include <stddef.h>

#define SIGMF_META ".sigmf-meta"
#define SIGMF_DATA ".sigmf-data"
#define SIGMF_COLLECTION ".sigmf-collection"

/* The version of the "softbit:" fields. A later first number would change their meaning. */
#define SIGMF_EXTENSION_VERSION "1.1.0"
/* Only a recording with this key has names that the first version lacks. */
#define SIGMF_LINK_KEY "softbit:link"
#define SIGMF_FIRST_EXTENSION_VERSION "1.0.0"

/* Each of these is for free(). */

/* The path, with this extension in place of SIGMF_META or SIGMF_DATA if it has one. */
char *sigmf_path_with(const char *path, const char *extension);
/* A file in the same directory. */
char *sigmf_path_beside(const char *path, const char *name);
/* "ARCHIVE:MEMBER". */
char *sigmf_path_within(const char *archive, const char *member);

/* The length of the archive's own path in "ARCHIVE" or "ARCHIVE:RECORDING"; otherwise 0. */
size_t sigmf_archive_length(const char *path);

const char *sigmf_file_name(const char *path);

#endif
