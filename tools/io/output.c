#include "io/output.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/common.h"
#include "io/input.h"

enum { MOST_LINKS = 40, BUFFER_BYTES = 1 << 16 };

struct output {
    output *older;
    FILE *stream;
    void *state;
    void (*finish)(void *state);
    char name[PATH_MAX];      /* for messages */
    char target[PATH_MAX];    /* the path with its links followed */
    char temporary[PATH_MAX]; /* beside the target; empty if the output is written directly */
    char buffer[BUFFER_BYTES];
};

/* Changed only while signals are held, since their handler reads it. */
static output *volatile open_outputs;

static const char *volatile made_folder;

static const int fatal_signals[] = {SIGHUP,  SIGINT,  SIGQUIT, SIGTERM, SIGALRM,
                                    SIGXCPU, SIGUSR1, SIGUSR2, SIGABRT};

static sigset_t hold_signals(void) {
    sigset_t held, before;
    sigemptyset(&held);
    for (size_t i = 0; i < COUNT_OF(fatal_signals); i++)
        sigaddset(&held, fatal_signals[i]);
    pthread_sigmask(SIG_BLOCK, &held, &before);
    return before;
}

static void release_signals(sigset_t before) { pthread_sigmask(SIG_SETMASK, &before, NULL); }

static void remove_temporaries(void) {
    for (const output *each = open_outputs; each; each = each->older)
        if (each->temporary[0])
            unlink(each->temporary);
    if (made_folder)
        rmdir(made_folder);
}

static void die_cleanly(int number) {
    remove_temporaries();
    signal(number, SIG_DFL);
    raise(number);
}

void outputs_prepare(void) {
    on_failure(remove_temporaries);
    atexit(remove_temporaries);
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    for (size_t i = 0; i < COUNT_OF(fatal_signals); i++) {
        struct sigaction action;
        sigaction(fatal_signals[i], NULL, &action);
        if (action.sa_handler == SIG_DFL) /* a signal that nohup ignores stays ignored */
            sigaction(fatal_signals[i], &(struct sigaction){.sa_handler = die_cleanly}, NULL);
    }
    /* Otherwise the next file opened would take a closed standard stream's descriptor. */
    for (int number = STDIN_FILENO; number <= STDERR_FILENO; number++)
        if (fcntl(number, F_GETFD) < 0)
            open("/dev/null", number == STDIN_FILENO ? O_WRONLY : O_RDONLY);
}

static _Noreturn void fail_on(const output *to) { fail("%s: %s", to->name, strerror(errno)); }

/* Sets `path` to `name` in the directory of `sibling`. */
static void place_beside(const output *to, char *path, const char *sibling, const char *name) {
    const char *slash = strrchr(sibling, '/');
    const size_t kept = slash && name[0] != '/' ? (size_t)(slash + 1 - sibling) : 0;
    if (kept + strlen(name) >= PATH_MAX)
        fail("%s: %s", to->name, strerror(ENAMETOOLONG));
    memmove(path, sibling, kept);
    memcpy(path + kept, name, strlen(name) + 1);
}

/* The target need not exist yet, which rules out realpath() on the whole of it. */
static void find_target(output *to, const char *path) {
    char followed[PATH_MAX], link[PATH_MAX];
    place_beside(to, followed, "", path);
    ssize_t length;
    for (int i = 0; i < MOST_LINKS && (length = readlink(followed, link, PATH_MAX - 1)) > 0; i++) {
        link[length] = '\0';
        place_beside(to, followed, followed, link);
    }
    char directory[PATH_MAX + 1];
    place_beside(to, link, followed, ".");
    if (!realpath(link, directory))
        fail_on(to);
    memcpy(directory + strlen(directory), "/", 2);
    const char *slash = strrchr(followed, '/');
    place_beside(to, to->target, directory, slash ? slash + 1 : followed);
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
    if (existing && access(path, W_OK) != 0)
        fail_on(to);
    find_target(to, path);
    for (const output *other = to->older; other; other = other->older)
        if (strcmp(other->target, to->target) == 0)
            fail("%s: is named for two outputs, expected a file for each", path);

    char temporary[PATH_MAX];
    place_beside(to, temporary, to->target, ".softbit-XXXXXX");
    const sigset_t before = hold_signals();
    const int descriptor = mkstemp(temporary);
    if (descriptor < 0)
        fail_on(to);
    memcpy(to->temporary, temporary, strlen(temporary) + 1);
    release_signals(before);
    fchmod(descriptor, existing ? existing->st_mode & 0777 : mode_of_new_files());
    to->stream = fdopen(descriptor, "wb");
}

/* True for /dev/stdout and the like, when that is a pipe or a file. */
static bool is_standard_output(const struct stat *file) {
    struct stat standard;
    return !S_ISCHR(file->st_mode) && fstat(STDOUT_FILENO, &standard) == 0 &&
           standard.st_dev == file->st_dev && standard.st_ino == file->st_ino;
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
    const sigset_t before = hold_signals();
    to->older = open_outputs;
    open_outputs = to;
    release_signals(before);

    struct stat existing;
    const bool exists = !dash && stat(path, &existing) == 0;
    if (!dash && !exists && errno != ENOENT)
        fail_on(to);
    if (dash || (exists && is_standard_output(&existing))) {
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
    made_folder = path;
    if (mkdir(path, 0777) != 0)
        fail("%s: %s", path, errno == EEXIST ? "found a file, expected a folder" : strerror(errno));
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
    const sigset_t before = hold_signals();
    if (to->temporary[0])
        unlink(to->temporary);
    forget(to);
    release_signals(before);
}

void outputs_discard(void) {
    while (open_outputs)
        output_discard(open_outputs);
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
    const sigset_t before = hold_signals();
    while (open_outputs) {
        output *newest = open_outputs;
        if (newest->temporary[0] && rename(newest->temporary, newest->target) != 0)
            fail_on(newest);
        forget(newest);
    }
    release_signals(before);
}
