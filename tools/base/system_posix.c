/* NOLINTBEGIN: the C libraries choose these names */
#define _GNU_SOURCE
#define _DARWIN_C_SOURCE
/* NOLINTEND */
#include "base/system.h"

#ifndef _WIN32

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#ifdef __APPLE__
#include <mach-o/dyld.h>
#endif
#ifdef __linux__
#include <linux/perf_event.h>
#include <sys/syscall.h>
#endif

#include "base/common.h"

/* ---- The process ---- */

void system_prepare(void) {
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    /* Otherwise the next file opened would take a closed standard stream's descriptor. */
    for (int number = STDIN_FILENO; number <= STDERR_FILENO; number++)
        if (fcntl(number, F_GETFD) < 0)
            open("/dev/null", number == STDIN_FILENO ? O_WRONLY : O_RDONLY);
}

static const int interruptions[] = {SIGINT, SIGTERM, SIGHUP};
static const int fatal_signals[] = {SIGHUP,  SIGINT,  SIGQUIT, SIGTERM, SIGALRM,
                                    SIGXCPU, SIGUSR1, SIGUSR2, SIGABRT};

void system_catch_fatal_signals(void (*handler)(int)) {
    for (size_t i = 0; i < COUNT_OF(fatal_signals); i++) {
        struct sigaction before;
        sigaction(fatal_signals[i], NULL, &before);
        if (before.sa_handler == SIG_DFL)
            sigaction(fatal_signals[i], &(struct sigaction){.sa_handler = handler}, NULL);
    }
}

void system_catch_interruptions(void (*handler)(int)) {
    for (size_t i = 0; i < COUNT_OF(interruptions); i++) {
        struct sigaction before;
        sigaction(interruptions[i], NULL, &before);
        if (before.sa_handler != SIG_IGN)
            sigaction(interruptions[i],
                      &(struct sigaction){.sa_handler = handler, .sa_flags = SA_RESTART}, NULL);
    }
}

static _Thread_local sigset_t held_before;

void system_hold_signals(void) {
    sigset_t held;
    sigemptyset(&held);
    for (size_t i = 0; i < COUNT_OF(fatal_signals); i++)
        sigaddset(&held, fatal_signals[i]);
    pthread_sigmask(SIG_BLOCK, &held, &held_before);
}

void system_release_signals(void) { pthread_sigmask(SIG_SETMASK, &held_before, NULL); }

unsigned system_cores(unsigned processes) {
    const long online = sysconf(_SC_NPROCESSORS_ONLN);
    size_t cores = online > 0 ? (size_t)online / processes : 1;
#ifdef CPU_COUNT
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        cores = min_size(cores, (size_t)CPU_COUNT(&allowed));
#endif
    return (unsigned)max_size(cores, 1);
}

/* ---- The CPU ---- */

/* Only Linux has these files. */
void system_cpu_name(char name[CPU_NAME_BYTES]) {
    FILE *file = fopen("/proc/cpuinfo", "r");
    name[0] = '\0';
    for (char line[256]; file && !name[0] && fgets(line, sizeof line, file);)
        sscanf(line, "model name : %127[^\n]", name);
    if (file)
        fclose(file);
}

size_t system_cache_bytes(void) {
    for (size_t index = 0, largest = 0;; index++) {
        char path[80], kibibytes[32];
        snprintf(path, sizeof path, "/sys/devices/system/cpu/cpu0/cache/index%zu/size", index);
        FILE *file = fopen(path, "r");
        if (!file)
            return largest;
        if (fgets(kibibytes, sizeof kibibytes, file))
            largest = max_size(largest, strtoul(kibibytes, NULL, 10) << 10);
        fclose(file);
    }
}

static int core_counter = -1;
static bool counting;

const char *system_start_cycles(void) {
    counting = true;
#ifdef __linux__
    struct perf_event_attr cycles = {.type = PERF_TYPE_HARDWARE,
                                     .size = sizeof cycles,
                                     .config = PERF_COUNT_HW_CPU_CYCLES,
                                     .pinned = 1, /* a shared counter would miss some */
                                     .exclude_kernel = 1,
                                     .exclude_hv = 1};
    core_counter = (int)syscall(SYS_perf_event_open, &cycles, 0, -1, -1, 0);
    if (core_counter >= 0)
        return "core";
#endif
#ifdef __x86_64__
    return "tsc";
#else
    return NULL;
#endif
}

uint64_t system_cycles(void) {
    uint64_t count = 0;
    if (core_counter >= 0)
        return read(core_counter, &count, sizeof count) == sizeof count ? count : 0;
#ifdef __x86_64__
    count = __builtin_ia32_rdtsc();
#endif
    return counting ? count : 0;
}

/* ---- Files ---- */

bool system_identify(file_identity *identity, int descriptor) {
    struct stat status;
    if (fstat(descriptor, &status) != 0)
        return false;
    *identity = (file_identity){(uint64_t)status.st_dev, status.st_ino};
    return true;
}

bool system_identify_path(file_identity *identity, const char *path) {
    struct stat status;
    if (stat(path, &status) != 0)
        return false;
    *identity = (file_identity){(uint64_t)status.st_dev, status.st_ino};
    return true;
}

static char *last_part(char *path) {
    char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

/* Ends `path` in `text`, from the place `at` in it. */
static bool put(const char *path, char *at, const char *text) {
    if ((size_t)(at - path) + strlen(text) >= PATH_BYTES) {
        errno = ENAMETOOLONG;
        return false;
    }
    memcpy(at, text, strlen(text) + 1);
    return true;
}

/* realpath() needs a file that exists, so it gets only the folder. */
bool system_resolve(char resolved[PATH_BYTES], const char *path) {
    enum { MOST_LINKS = 40 };
    char followed[PATH_BYTES], link[PATH_BYTES], name[PATH_BYTES];
    if (!put(followed, followed, path))
        return false;
    ssize_t length;
    for (int i = 0; i < MOST_LINKS && (length = readlink(followed, link, PATH_BYTES - 1)) > 0;
         i++) {
        link[length] = '\0';
        if (!put(followed, link[0] == '/' ? followed : last_part(followed), link))
            return false;
    }
    return put(name, name, last_part(followed)) && put(followed, last_part(followed), ".") &&
           realpath(followed, resolved) && put(resolved, strchr(resolved, '\0'), "/") &&
           put(resolved, strchr(resolved, '\0'), name);
}

bool system_make_folder(const char *path) { return mkdir(path, 0777) == 0; }

bool system_replace(const char *from, const char *to) { return rename(from, to) == 0; }

void system_abandon(const char *path, int descriptor) {
    (void)descriptor;
    unlink(path);
}

void system_set_permissions(int descriptor, unsigned mode) { fchmod(descriptor, (mode_t)mode); }

int64_t system_read_at(int descriptor, void *bytes, size_t count, uint64_t offset) {
    return pread(descriptor, bytes, count, (off_t)offset);
}

FILE *system_temporary_file(void) { return tmpfile(); }

int system_lock(const char *path) {
    for (;;) {
        const int descriptor = open(path, O_RDWR | O_CREAT | O_NOFOLLOW, 0666);
        if (descriptor < 0)
            return -1;
        if (fcntl(descriptor, F_SETLK, &(struct flock){.l_type = F_WRLCK}) != 0) {
            const bool held = errno == EAGAIN || errno == EACCES;
            if (!held)
                unlink(path);
            close(descriptor);
            errno = held ? EAGAIN : ENOLCK;
            return -1;
        }
        /* The last holder may have removed the file between the opening and the locking. */
        file_identity locked, named;
        if (!system_identify(&locked, descriptor) ||
            (system_identify_path(&named, path) && same_file(locked, named)))
            return descriptor;
        close(descriptor);
    }
}

void system_unlock(const char *path, int descriptor) {
    unlink(path);
    close(descriptor);
}

/* ---- Shared libraries ---- */

void *system_load_module(const char *path) { return dlopen(path, RTLD_NOW | RTLD_GLOBAL); }

#ifdef __APPLE__

bool system_program_path(char path[PATH_BYTES]) {
    char started[PATH_BYTES];
    return _NSGetExecutablePath(started, &(uint32_t){PATH_BYTES}) == 0 && realpath(started, path);
}

/* The loader does not search where Homebrew, on Arm and on x86, and MacPorts keep a library. */
void *system_load_library(const char *name, int interface_number) {
    char folders[][128] = {"", "", "", "/opt/local/lib/"}, path[PATH_BYTES];
    snprintf(folders[1], sizeof *folders, "/opt/homebrew/opt/lib%s/lib/", name);
    snprintf(folders[2], sizeof *folders, "/usr/local/opt/lib%s/lib/", name);
    void *library = NULL;
    for (size_t i = 0; i < COUNT_OF(folders) && !library; i++) {
        snprintf(path, sizeof path, "%slib%s.%d.dylib", folders[i], name, interface_number);
        library = dlopen(path, RTLD_LAZY);
    }
    return library;
}

#else

bool system_program_path(char path[PATH_BYTES]) { return realpath("/proc/self/exe", path) != NULL; }

void *system_load_library(const char *name, int interface_number) {
    char file[PATH_BYTES];
    snprintf(file, sizeof file, "lib%s.so.%d", name, interface_number);
    return dlopen(file, RTLD_LAZY);
}

#endif

bool system_find_function(void *pointer, void *library, const char *symbol) {
    void *address = library ? dlsym(library, symbol) : NULL;
    memcpy(pointer, &address, sizeof address);
    return address != NULL;
}

bool system_find_own_function(void *pointer, void *library, const char *symbol) {
    const void *address = dlsym(library, symbol);
    Dl_info place;
    void *owner = address && dladdr(address, &place) ? dlopen(place.dli_fname, RTLD_LAZY) : NULL;
    if (owner)
        dlclose(owner);
    return owner == library && system_find_function(pointer, library, symbol);
}

const char *system_library_error(void) { return dlerror(); }

#endif
