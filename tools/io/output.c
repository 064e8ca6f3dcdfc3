#include "io/output.h"

#include <errno.h>
#include <inttypes.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/digest.h"
#include "base/system.h"
#include "io/input.h"

enum { BUFFER_BYTES = 1 << 16 };

struct output {
    output *older;
    FILE *stream;
    int descriptor; /* of the temporary */
    void *state;
    void (*finish)(void *state);
    char name[PATH_BYTES];      /* for messages */
    char target[PATH_BYTES];    /* the path with its links followed */
    char temporary[PATH_BYTES]; /* beside the target; empty if the output is written directly */
    char buffer[BUFFER_BYTES];
};

/* Changed only while signals are held, since their handler reads it. */
static output *volatile open_outputs;

/* The first that was made, and the latest inside it. */
static char made_folders[2][PATH_BYTES];

/* The lock is a file beside the claimed one, which is itself replaced whenever it is written. */
static char lock_path[PATH_BYTES];
static volatile sig_atomic_t lock_descriptor = -1;

static void unlock(void) {
    if (lock_descriptor >= 0)
        system_unlock(lock_path, lock_descriptor);
    lock_descriptor = -1;
}

static void remove_temporaries(void) {
    unlock();
    for (const output *each = open_outputs; each; each = each->older)
        if (each->temporary[0])
            system_abandon(each->temporary, each->descriptor);
    for (int i = 1; i >= 0; i--)
        if (made_folders[i][0])
            rmdir(made_folders[i]);
}

static void die_cleanly(int number) {
    remove_temporaries();
    signal(number, SIG_DFL);
    raise(number);
}

void outputs_prepare(void) {
    system_prepare();
    on_failure(remove_temporaries);
    atexit(remove_temporaries);
    system_catch_fatal_signals(die_cleanly);
}

static _Noreturn void fail_on(const output *to) { fail("%s: %s", to->name, strerror(errno)); }

/* Sets `path` to `name` in the target's folder. */
static void place_beside(const output *to, char path[PATH_BYTES], const char *name) {
    const int folder = (int)(strrchr(to->target, '/') + 1 - to->target);
    if (snprintf(path, PATH_BYTES, "%.*s%s", folder, to->target, name) >= PATH_BYTES)
        fail("%s: %s", to->name, strerror(ENAMETOOLONG));
}

static mode_t mode_of_new_files(void) {
    const mode_t mask = umask(0);
    umask(mask);
    return 0666 & ~mask;
}

/* `existing` is NULL for a new file. */
static void open_temporary(output *to, const char *path, const struct stat *existing) {
    if (existing && was_input(path))
        fail("%s: is also an input, expected another file", path);
    if ((existing && access(path, W_OK) != 0) || !system_resolve(to->target, path))
        fail_on(to);
    for (const output *other = to->older; other; other = other->older)
        if (strcmp(other->target, to->target) == 0)
            fail("%s: is named for two outputs, expected a file for each", path);

    char temporary[PATH_BYTES];
    place_beside(to, temporary, ".softbit-XXXXXX");
    system_hold_signals();
    to->descriptor = mkstemp(temporary);
    if (to->descriptor < 0)
        fail_on(to);
    memcpy(to->temporary, temporary, strlen(temporary) + 1);
    system_release_signals();
    system_set_permissions(to->descriptor,
                           existing ? existing->st_mode & 0777 : mode_of_new_files());
    to->stream = fdopen(to->descriptor, "wb");
}

/* True for /dev/stdout and the like, when that is a pipe or a file. */
static bool is_standard_output(const char *path, const struct stat *status) {
    file_identity file, standard;
    return !S_ISCHR(status->st_mode) && system_identify_path(&file, path) &&
           system_identify(&standard, STDOUT_FILENO) && same_file(file, standard);
}

bool outputs_use_standard_output(void) {
    for (const output *each = open_outputs; each; each = each->older)
        if (each->stream == stdout)
            return true;
    return false;
}

output *output_open(const invocation *call, const char *path) {
    output *to = ALLOCATE(output, 1);
    const bool dash = strcmp(path, "-") == 0;
    snprintf(to->name, sizeof to->name, "%s", dash ? "standard output" : path);
    system_hold_signals();
    to->older = open_outputs;
    open_outputs = to;
    system_release_signals();

    struct stat existing;
    const bool exists = !dash && stat(path, &existing) == 0;
    if (!dash && !exists && errno != ENOENT)
        fail_on(to);
    if (dash || (exists && is_standard_output(path, &existing))) {
        if (call->common.json)
            fail("--json: standard output is taken by the output '%s', expected a file", path);
        if (outputs_use_standard_output())
            fail("standard output: is named for two outputs, expected a file for one of them");
        to->stream = stdout;
        return to;
    }
    if (exists && (!S_ISREG(existing.st_mode) || existing.st_nlink == 0))
        to->stream = fopen(path, "wb");
    else
        open_temporary(to, path, exists ? &existing : NULL);
    if (!to->stream)
        fail_on(to);
    setvbuf(to->stream, to->buffer, _IOFBF, sizeof to->buffer);
    return to;
}

void output_make_folder(const char *path) {
    if (is_folder(path))
        return;
    system_hold_signals();
    snprintf(made_folders[made_folders[0][0] != 0], PATH_BYTES, "%s", path);
    system_release_signals();
    if (!system_make_folder(path))
        fail("%s: %s", path, errno == EEXIST ? "found a file, expected a folder" : strerror(errno));
}

void output_claim(const output *to) {
    if (!to->temporary[0])
        return;
    /* The file's own name may leave no room for an ending. */
    const char *name = strrchr(to->target, '/') + 1;
    phrase lock = {""};
    phrase_add(&lock, ".softbit-%016" PRIx64 ".lock", digest_add(EMPTY_DIGEST, name, strlen(name)));
    place_beside(to, lock_path, lock.text);
    system_hold_signals();
    lock_descriptor = system_lock(lock_path);
    const int error = lock_descriptor < 0 ? errno : 0;
    system_release_signals();
    if (error == EAGAIN)
        fail("%s: is in use by another run; wait for it, or name another file", to->name);
    if (error == ENOLCK)
        notice("%s: this file system has no locks, so start no other run on the file", to->name);
    else if (error)
        fail("%s: its lock %s: %s", to->name, lock_path, strerror(error));
}

void outputs_release(void) {
    system_hold_signals();
    unlock();
    system_release_signals();
}

void output_write(output *to, const void *bytes, size_t count) {
    if (fwrite(bytes, 1, count, to->stream) != count)
        fail_on(to);
}

FILE *output_stream(output *to) { return to->stream; }

void output_own(output *to, void *state, void (*finish)(void *state)) {
    if (finish && (to->stream == stdout || fseek(to->stream, 0, SEEK_CUR) != 0))
        fail("%s: found a pipe, expected a file, since its header is written last", to->name);
    to->state = state;
    to->finish = finish;
}

void outputs_flush(void) {
    for (const output *each = open_outputs; each; each = each->older) {
        if (fflush(each->stream) != 0)
            fail_on(each);
        if (ferror(each->stream))
            fail("%s: a write failed", each->name);
    }
}

static void forget(output *gone) {
    output *volatile *link = &open_outputs;
    while (*link != gone)
        link = &(*link)->older;
    *link = gone->older;
    free(gone->state);
    free(gone);
}

void output_discard(output *to) {
    if (to->stream && to->stream != stdout)
        fclose(to->stream);
    system_hold_signals();
    if (to->temporary[0])
        unlink(to->temporary);
    forget(to);
    system_release_signals();
}

void outputs_discard(void) {
    while (open_outputs)
        output_discard(open_outputs);
    outputs_release();
}

void outputs_commit(void) {
    outputs_flush();
    for (const output *each = open_outputs; each; each = each->older)
        if (each->finish) {
            rewind(each->stream);
            each->finish(each->state);
        }
    for (const output *each = open_outputs; each; each = each->older)
        if (each->stream != stdout && fclose(each->stream) != 0)
            fail_on(each);
    system_hold_signals();
    while (open_outputs) {
        output *newest = open_outputs;
        if (newest->temporary[0] && !system_replace(newest->temporary, newest->target))
            fail_on(newest);
        forget(newest);
    }
    system_release_signals();
}
