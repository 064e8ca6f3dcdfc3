#include "fuzz/sandbox.h"

#include <dirent.h>
#include <jansson.h>
#include <setjmp.h>
#include <unistd.h>

#include "io/output.h"
#include "io/sigmf/archive.h"

enum { MOST_LIVE = 1 << 18, MOST_BYTES = 1 << 28, MOST_DESCRIPTORS = 16 };

static jmp_buf escape;
static bool running;
static void *live[MOST_LIVE];
static size_t live_count;
static archive_reader *open_archive; /* its memory is libarchive's, which the linker does not see */
static char folder[] = "softbit-fuzz-XXXXXX";

static void *remember(void *memory) {
    if (running && memory) {
        MUST(live_count < MOST_LIVE);
        live[live_count++] = memory;
    }
    return memory;
}

static void forget(const void *memory) {
    for (size_t i = live_count; running && memory && i-- > 0;)
        if (live[i] == memory) {
            live[i] = live[--live_count];
            return;
        }
}

/* NOLINTBEGIN: the linker chooses these names */
#define WRAP(type, name, ...)                                                                      \
    type __real_##name(__VA_ARGS__);                                                               \
    type __wrap_##name(__VA_ARGS__);                                                               \
    type __wrap_##name(__VA_ARGS__)

WRAP(void *, malloc, size_t bytes) { return remember(__real_malloc(bytes)); }

WRAP(void *, calloc, size_t count, size_t size) {
    return running && size && count > MOST_BYTES / size ? NULL
                                                        : remember(__real_calloc(count, size));
}

WRAP(void *, realloc, void *memory, size_t bytes) {
    forget(memory);
    return remember(__real_realloc(memory, bytes));
}

WRAP(void, free, void *memory) {
    forget(memory);
    __real_free(memory);
}

WRAP(void, _Exit, int status) {
    if (running)
        longjmp(escape, 1);
    __real__Exit(status);
}

WRAP(archive_reader *, archive_reader_open, input *file) {
    return open_archive = __real_archive_reader_open(file);
}

WRAP(void, archive_reader_close, archive_reader *archive) {
    open_archive = NULL;
    __real_archive_reader_close(archive);
}
/* NOLINTEND */

static void remove_folder(void) {
    DIR *listing = opendir(".");
    for (const struct dirent *entry; listing && (entry = readdir(listing));)
        unlink(entry->d_name);
    if (listing)
        closedir(listing);
    if (chdir("..") == 0)
        rmdir(folder);
}

static void enter_folder(void) {
    static bool entered;
    if (entered)
        return;
    const char *parent = getenv("TMPDIR");
    MUST(chdir(parent ? parent : "/tmp") == 0 && mkdtemp(folder) && chdir(folder) == 0);
    atexit(remove_folder);
    json_set_alloc_funcs(malloc, free);
    entered = true;
}

void sandbox_write(const char *name, const void *bytes, size_t count) {
    enter_folder();
    unlink(name); /* some file systems flush a file that is truncated */
    FILE *file = fopen(name, "wb");
    MUST(file && fwrite(bytes, 1, count, file) == count && fclose(file) == 0);
}

bool sandbox_run(void (*work)(const void *), const void *argument) {
    enter_folder();
    const int first_unused = dup(STDERR_FILENO);
    close(first_unused);
    volatile bool finished = false;
    running = true;
    if (setjmp(escape) == 0) {
        work(argument);
        finished = true;
    }
    if (open_archive)
        archive_reader_close(open_archive);
    outputs_discard();
    inputs_forget();
    running = false;
    while (live_count > 0)
        free(live[--live_count]);
    for (int i = 0; i < MOST_DESCRIPTORS; i++)
        close(first_unused + i);
    return finished;
}
