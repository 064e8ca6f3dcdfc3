/* libarchive is loaded when an archive is met. Linked, it and the 13 libraries that it brings would
 * add 2 ms to every start of the program, which is more than most blocks take to decode. */
#include "io/sigmf/archive.h"

#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.h"
#include "base/system.h"

enum { LIBARCHIVE_INTERFACE = 13, BLOCK_BYTES = 1 << 16 };

/* Each is libarchive's function archive_NAME. */
/* clang-format off */
#define FUNCTIONS(EACH)                                                                            \
    EACH(read_new) EACH(read_open_fd) EACH(read_next_header) EACH(read_data) EACH(read_free)       \
    EACH(read_support_format_tar) EACH(read_support_format_zip)                                    \
    EACH(read_support_filter_gzip) EACH(read_support_filter_xz)                                    \
    EACH(entry_pathname) EACH(entry_filetype) EACH(entry_size) EACH(error_string)
/* clang-format on */

/* NOLINTNEXTLINE(bugprone-macro-parentheses): a field is being declared. */
#define POINTER_TO(function) __typeof__(archive_##function) *function;
typedef struct {
    FUNCTIONS(POINTER_TO)
} libarchive;

struct archive_reader {
    libarchive library;
    const char *name;
    FILE *copy; /* of an input that cannot go back to its start */
    int descriptor;
    struct archive *pass; /* NULL between passes */
    struct archive_entry *entry;
};

static void look_up(void *function, void *handle, const char *symbol, const char *name) {
    if (!system_find_function(function, handle, symbol))
        fail("%s: reading an archive needs libarchive (%s); install it, or unpack the archive",
             name, system_library_error());
}

static void load(libarchive *library, const char *name) {
    void *handle = system_load_library("archive", LIBARCHIVE_INTERFACE);
#define LOOK_UP(function) look_up(&library->function, handle, "archive_" #function, name);
    FUNCTIONS(LOOK_UP)
}

static FILE *temporary_copy(input *file) {
    FILE *copy = system_temporary_file();
    uint8_t block[BLOCK_BYTES];
    bool written = copy != NULL;
    for (size_t count; written && (count = input_read(file, block, sizeof block)) > 0;)
        written = fwrite(block, 1, count, copy) == count;
    if (!written || fflush(copy) != 0)
        fail("%s: a temporary copy of the archive: %s", file->name, strerror(errno));
    return copy;
}

/* libarchive gives a member's name in the locale's encoding, and none if that cannot hold it.
 * Systems differ in what they call a locale of UTF-8. */
static void ask_for_utf8_names(void) {
    static const char *const locales[] = {"C.UTF-8", "en_US.UTF-8", "UTF-8", ".UTF-8", "", NULL};
    const char *const *locale = locales;
    while (*locale && !setlocale(LC_CTYPE, *locale))
        locale++;
}

archive_reader *archive_reader_open(input *file) {
    archive_reader *from = ALLOCATE(archive_reader, 1);
    from->name = file->name;
    ask_for_utf8_names();
    load(&from->library, file->name);
    struct stat status;
    if (fstat(file->descriptor, &status) != 0 || (uint64_t)status.st_size != file->size)
        from->copy = temporary_copy(file);
    from->descriptor = from->copy ? fileno(from->copy) : file->descriptor;
    return from;
}

static void end_pass(archive_reader *from) {
    if (from->pass)
        from->library.read_free(from->pass);
    from->pass = NULL;
}

void archive_reader_close(archive_reader *from) {
    end_pass(from);
    if (from->copy)
        fclose(from->copy);
    free(from);
}

static _Noreturn void fail_as_damaged(const archive_reader *from) {
    const char *cause = from->library.error_string(from->pass);
    fail("%s: truncated or damaged (%s), expected a whole tar or zip archive", from->name,
         cause ? cause : "no cause given");
}

static void begin_pass(archive_reader *from) {
    const libarchive *library = &from->library;
    from->pass = library->read_new();
    if (!from->pass || lseek(from->descriptor, 0, SEEK_SET) != 0)
        fail("%s: %s", from->name, strerror(errno));
    library->read_support_format_tar(from->pass);
    library->read_support_format_zip(from->pass);
    library->read_support_filter_gzip(from->pass);
    library->read_support_filter_xz(from->pass);
    if (library->read_open_fd(from->pass, from->descriptor, BLOCK_BYTES) != ARCHIVE_OK)
        fail_as_damaged(from);
}

const char *archive_reader_next(archive_reader *from) {
    if (!from->pass)
        begin_pass(from);
    for (;;) {
        const int status = from->library.read_next_header(from->pass, &from->entry);
        if (status == ARCHIVE_EOF) {
            end_pass(from);
            return NULL;
        }
        if (status != ARCHIVE_OK &&
            status != ARCHIVE_WARN) /* a warning: a name outside the locale */
            fail_as_damaged(from);
        const char *path = from->library.entry_pathname(from->entry);
        if (path && S_ISREG(from->library.entry_filetype(from->entry)))
            return path;
    }
}

bool archive_reader_find(archive_reader *from, const char *path) {
    end_pass(from);
    for (const char *member; (member = archive_reader_next(from));)
        if (strcmp(member, path) == 0)
            return true;
    return false;
}

uint64_t archive_reader_size(const archive_reader *from) {
    const int64_t size = from->library.entry_size(from->entry);
    return size > 0 ? (uint64_t)size : INPUT_SIZE_UNKNOWN;
}

size_t archive_reader_read(archive_reader *from, void *bytes, size_t count) {
    size_t done = 0;
    for (ssize_t got = 1; got > 0 && done < count; done += (size_t)got)
        if ((got = from->library.read_data(from->pass, (uint8_t *)bytes + done, count - done)) < 0)
            fail_as_damaged(from);
    return done;
}
