#include "base/system.h"

#ifdef _WIN32

#define WIN32_LEAN_AND_MEAN
#include <direct.h>
#include <errno.h>
#include <fcntl.h>
#include <io.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <windows.h>

/* ---- The process ---- */

void system_prepare(void) {
    _fmode = _O_BINARY;
    _setmode(_fileno(stdin), _O_BINARY);
    _setmode(_fileno(stdout), _O_BINARY);
}

/* Ctrl-C arrives on a thread of its own, so a lock holds it back. */
static SRWLOCK signals_held = SRWLOCK_INIT;
static void (*volatile signal_handler)(int);

void system_hold_signals(void) { AcquireSRWLockExclusive(&signals_held); }

void system_release_signals(void) { ReleaseSRWLockExclusive(&signals_held); }

static void on_signal(int number) {
    signal(number, on_signal); /* each delivery restores the default */
    system_hold_signals();
    signal_handler(number);
    system_release_signals();
}

void system_catch_interruptions(void (*handler)(int)) {
    signal_handler = handler;
    signal(SIGINT, on_signal);
    signal(SIGBREAK, on_signal);
    signal(SIGTERM, on_signal);
}

void system_catch_fatal_signals(void (*handler)(int)) { system_catch_interruptions(handler); }

unsigned system_cores(unsigned processes) {
    SYSTEM_INFO machine;
    GetSystemInfo(&machine);
    return machine.dwNumberOfProcessors > processes ? machine.dwNumberOfProcessors / processes : 1;
}

/* ---- The CPU ---- */

void system_cpu_name(char name[CPU_NAME_BYTES]) {
    const char *identifier = getenv("PROCESSOR_IDENTIFIER");
    snprintf(name, CPU_NAME_BYTES, "%s", identifier ? identifier : "");
}

size_t system_cache_bytes(void) { return 0; }

static bool counting;

const char *system_start_cycles(void) {
    counting = true;
    return "tsc";
}

/* Windows charges each thread the ticks of the time-stamp counter. */
uint64_t system_cycles(void) {
    ULONG64 count;
    return counting && QueryThreadCycleTime(GetCurrentThread(), &count) ? count : 0;
}

/* ---- Files ---- */

static void set_errno(void) {
    const DWORD error = GetLastError();
    errno = error == ERROR_FILE_NOT_FOUND || error == ERROR_PATH_NOT_FOUND ? ENOENT
            : error == ERROR_SHARING_VIOLATION                             ? EAGAIN
            : error == ERROR_ACCESS_DENIED                                 ? EACCES
                                                                           : EIO;
}

/* The C library's stat() gives every file the number 0. */
static bool identify(file_identity *identity, HANDLE file) {
    BY_HANDLE_FILE_INFORMATION facts;
    if (file == INVALID_HANDLE_VALUE || !GetFileInformationByHandle(file, &facts)) {
        set_errno();
        return false;
    }
    *identity = (file_identity){facts.dwVolumeSerialNumber,
                                (uint64_t)facts.nFileIndexHigh << 32 | facts.nFileIndexLow};
    return true;
}

bool system_identify(file_identity *identity, int descriptor) {
    return identify(identity, (HANDLE)_get_osfhandle(descriptor));
}

bool system_identify_path(file_identity *identity, const char *path) {
    const DWORD sharing = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;
    const HANDLE file = CreateFileA(path, 0, sharing, NULL, OPEN_EXISTING, 0, NULL);
    const bool known = identify(identity, file);
    if (file != INVALID_HANDLE_VALUE)
        CloseHandle(file);
    return known;
}

/* Links are not followed here. */
bool system_resolve(char resolved[PATH_BYTES], const char *path) {
    if (!_fullpath(resolved, path, PATH_BYTES))
        return false;
    for (char *separator; (separator = strchr(resolved, '\\'));)
        *separator = '/';
    return true;
}

bool system_make_folder(const char *path) { return _mkdir(path) == 0; }

bool system_replace(const char *from, const char *to) {
    if (MoveFileExA(from, to, MOVEFILE_REPLACE_EXISTING))
        return true;
    set_errno();
    return false;
}

void system_abandon(const char *path, int descriptor) {
    _close(descriptor);
    _unlink(path);
}

/* A new file inherits those of its folder. */
void system_set_permissions(int descriptor, unsigned mode) { (void)descriptor, (void)mode; }

int64_t system_read_at(int descriptor, void *bytes, size_t count, uint64_t offset) {
    const int64_t here = _telli64(descriptor);
    if (here < 0 || _lseeki64(descriptor, (int64_t)offset, SEEK_SET) < 0)
        return -1;
    const int got = _read(descriptor, bytes, (unsigned)count);
    return _lseeki64(descriptor, here, SEEK_SET) < 0 ? -1 : got;
}

/* tmpfile() would put it in the drive's root, where a user may not write. */
FILE *system_temporary_file(void) {
    char folder[MAX_PATH + 1], path[MAX_PATH];
    if (GetTempPathA(sizeof folder, folder) && GetTempFileNameA(folder, "sft", 0, path))
        return fopen(path, "w+bD");
    set_errno();
    return NULL;
}

int system_lock(const char *path) {
    const HANDLE file =
        CreateFileA(path, GENERIC_WRITE, 0, NULL, OPEN_ALWAYS, FILE_FLAG_DELETE_ON_CLOSE, NULL);
    if (file != INVALID_HANDLE_VALUE)
        return _open_osfhandle((intptr_t)file, 0);
    set_errno();
    return -1;
}

void system_unlock(const char *path, int descriptor) {
    (void)path;
    _close(descriptor);
}

/* ---- Shared libraries ---- */

bool system_program_path(char path[PATH_BYTES]) {
    char started[PATH_BYTES];
    return GetModuleFileNameA(NULL, started, sizeof started) && system_resolve(path, started);
}

void *system_load_module(const char *path) { return LoadLibraryA(path); }

void *system_load_library(const char *name, int interface_number) {
    char file[MAX_PATH];
    snprintf(file, sizeof file, "lib%s-%d.dll", name, interface_number);
    return LoadLibraryA(file);
}

bool system_find_function(void *pointer, void *library, const char *symbol) {
    const FARPROC address = library ? GetProcAddress(library, symbol) : NULL;
    memcpy(pointer, &address, sizeof address);
    return address != NULL;
}

bool system_find_own_function(void *pointer, void *library, const char *symbol) {
    return system_find_function(pointer, library, symbol);
}

const char *system_library_error(void) {
    static char text[32];
    snprintf(text, sizeof text, "Windows error %lu", GetLastError());
    return text;
}

#endif
