#include "io/input.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/common.h"
#include "base/digest.h"
#include "base/error.h"
#include "base/system.h"

enum {
    BUFFER_BYTES = 1 << 16,
    DIRECT_BYTES = 1 << 13, /* from here, a system call costs less than a second copy */
};

typedef struct opened_file {
    struct opened_file *older;
    file_identity identity;
} opened_file;

static opened_file *opened_files;

static struct {
    input_watcher *tell;
    void *context;
} watch;

void inputs_watch(input_watcher *watcher, void *context) {
    watch.tell = watcher;
    watch.context = context;
}

bool was_input(const char *path) {
    file_identity identity;
    if (system_identify_path(&identity, path))
        for (const opened_file *file = opened_files; file; file = file->older)
            if (same_file(file->identity, identity))
                return true;
    return false;
}

void inputs_forget(void) {
    for (opened_file *file; (file = opened_files); free(file))
        opened_files = file->older;
    inputs_watch(NULL, NULL);
}

uint64_t size_of_file(const char *path) {
    struct stat status;
    const bool regular = stat(path, &status) == 0 && S_ISREG(status.st_mode);
    return regular ? (uint64_t)status.st_size : INPUT_SIZE_UNKNOWN;
}

bool is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static void note_regular_file(input *from, const struct stat *status) {
    opened_file *file = ALLOCATE(opened_file, 1);
    file->older = opened_files;
    system_identify(&file->identity, from->descriptor);
    opened_files = file;
    /* Standard input may be a file that is already partly read. Files in /proc claim size 0. */
    const off_t offset = lseek(from->descriptor, 0, SEEK_CUR);
    if (offset >= 0 && offset < status->st_size)
        from->size = (uint64_t)(status->st_size - offset);
}

input *input_open(const char *path) {
    const bool standard = strcmp(path, "-") == 0;
    input *from = ALLOCATE(input, 1);
    *from = (input){.name = standard ? "standard input" : path,
                    .size = INPUT_SIZE_UNKNOWN,
                    .buffer = ALLOCATE(uint8_t, BUFFER_BYTES),
                    .digest = EMPTY_DIGEST};
    from->descriptor = standard ? dup(STDIN_FILENO) : open(path, O_RDONLY);
    struct stat status;
    if (from->descriptor < 0 || fstat(from->descriptor, &status) != 0)
        fail("%s: %s", from->name, strerror(errno));
    if (S_ISDIR(status.st_mode))
        fail("%s: found a directory, expected a file", from->name);
    if (S_ISREG(status.st_mode))
        note_regular_file(from, &status);
    return from;
}

void input_close(input *from) {
    if (watch.tell) {
        input_skip(from, UINT64_MAX);
        watch.tell(watch.context, from->name, from->digest);
    }
    close(from->descriptor);
    free(from->buffer);
    free(from);
}

static size_t read_some(input *from, uint8_t *bytes, size_t most) {
    for (;;) {
        const ssize_t count = read(from->descriptor, bytes, most);
        if (count > 0 && watch.tell)
            from->digest = digest_add(from->digest, bytes, (size_t)count);
        if (count >= 0)
            return (size_t)count;
        if (errno != EINTR)
            fail("%s: %s", from->name, strerror(errno));
    }
}

size_t input_peek(input *from, const uint8_t **bytes, size_t at_least) {
    at_least = min_size(at_least, BUFFER_BYTES);
    if (from->end - from->start < at_least) {
        memmove(from->buffer, from->buffer + from->start, from->end - from->start);
        from->end -= from->start;
        from->start = 0;
        for (size_t got = 1; got > 0 && from->end < at_least; from->end += got)
            got = read_some(from, from->buffer + from->end, BUFFER_BYTES - from->end);
    }
    *bytes = from->buffer + from->start;
    return from->end - from->start;
}

bool input_may_wait(const input *from, size_t count) {
    return from->size == INPUT_SIZE_UNKNOWN && from->end - from->start < count;
}

/* Consumes up to `most` bytes through the buffer: none only at the end. */
static size_t take_buffered(input *from, const uint8_t **bytes, uint64_t most) {
    const size_t held = input_peek(from, bytes, 1), count = most < held ? (size_t)most : held;
    from->start += count;
    return count;
}

size_t input_read(input *from, void *bytes, size_t count) {
    size_t done = 0;
    for (size_t got = 1; got > 0 && done < count; done += got) {
        uint8_t *to = (uint8_t *)bytes + done;
        if (from->start == from->end && count - done >= DIRECT_BYTES) {
            got = read_some(from, to, count - done);
        } else {
            const uint8_t *held;
            got = take_buffered(from, &held, count - done);
            memcpy(to, held, got);
        }
    }
    from->position += done;
    return done;
}

uint64_t input_skip(input *from, uint64_t count) {
    uint64_t done = 0;
    const uint8_t *ignored;
    for (size_t got = 1; got > 0 && done < count; done += got)
        got = take_buffered(from, &ignored, count - done);
    from->position += done;
    return done;
}

void input_make_seekable(input *from) {
    if (from->size != INPUT_SIZE_UNKNOWN)
        return;
    FILE *copy = system_temporary_file();
    from->size = from->position;
    const uint8_t *bytes;
    for (size_t count;
         copy && !ferror(copy) && (count = take_buffered(from, &bytes, BUFFER_BYTES));)
        from->size += fwrite(bytes, 1, count, copy);
    if (!copy || ferror(copy) || fflush(copy) != 0 || dup2(fileno(copy), from->descriptor) < 0)
        fail("%s: cannot be copied to a temporary file: %s", from->name, strerror(errno));
    fclose(copy);
    lseek(from->descriptor, 0, SEEK_SET);
}

size_t input_read_ahead(input *from, void *bytes, size_t count, uint64_t offset) {
    const off_t here = lseek(from->descriptor, 0, SEEK_CUR) - (off_t)(from->end - from->start);
    const int64_t got = system_read_at(from->descriptor, bytes, count, (uint64_t)here + offset);
    if (got < 0)
        fail("%s: %s", from->name, strerror(errno));
    return (size_t)got;
}

uint8_t *input_read_all(input *from, size_t *count, size_t limit) {
    if (from->size != INPUT_SIZE_UNKNOWN && from->size - from->position > limit)
        fail("%s: too large, expected at most %zu bytes", from->name, limit);
    uint8_t *bytes = NULL;
    *count = 0;
    for (size_t room = BUFFER_BYTES;; room *= 2) {
        room = min_size(room, limit + 1);
        bytes = reallocate(bytes, room, 1);
        *count += input_read(from, bytes + *count, room - *count);
        if (*count > limit)
            fail("%s: too large, expected at most %zu bytes", from->name, limit);
        if (*count < room)
            break;
    }
    bytes[*count] = 0;
    return bytes;
}
