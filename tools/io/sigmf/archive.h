/* The files in a tar or zip archive, perhaps compressed, read without unpacking it. */
#ifndef SOFTBIT_IO_SIGMF_ARCHIVE_H
#define SOFTBIT_IO_SIGMF_ARCHIVE_H

#include "io/input.h"

typedef struct archive_reader archive_reader;

/* The input stays the caller's, and must outlive the reader. */
archive_reader *archive_reader_open(input *file);
void archive_reader_close(archive_reader *from);

/* Goes to the next regular file, and returns its path, which lasts until the next call. After the
 * last it returns NULL, and starts again. */
const char *archive_reader_next(archive_reader *from);
/* False if there is no file of this path. */
bool archive_reader_find(archive_reader *from, const char *path);

/* Of the current file. */
uint64_t archive_reader_size(const archive_reader *from);
/* Returns fewer than `count` bytes only at its end. */
size_t archive_reader_read(archive_reader *from, void *bytes, size_t count);

#endif
