/* What the program needs of the operating system, where systems differ: system_posix.c serves Linux
 * and macOS, and system_windows.c serves MinGW-w64. A function that fails sets errno. */
#ifndef SOFTBIT_BASE_SYSTEM_H
#define SOFTBIT_BASE_SYSTEM_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

/* To MinGW's GCC, plain `printf` means Microsoft's, which has no %zu and is not the one in use. */
#ifdef __MINGW_PRINTF_FORMAT
#define PRINTF_DIALECT __MINGW_PRINTF_FORMAT
#else
#define PRINTF_DIALECT printf
#endif
#define PRINTF_LIKE(position) __attribute__((format(PRINTF_DIALECT, position, (position) + 1)))

enum { PATH_BYTES = 4096 };

/* ---- The process ---- */

/* For main(). Files and the standard streams then carry bytes as they are, and a closed pipe or a
 * file size limit is an error of the write. */
void system_prepare(void);

/* Neither catches a signal that is ignored, as under nohup. An interruption is Ctrl-C, a request to
 * end, or the loss of the terminal. */
void system_catch_fatal_signals(void (*handler)(int number));
void system_catch_interruptions(void (*handler)(int number));
/* No handler runs between these two. They do not nest. */
void system_hold_signals(void);
void system_release_signals(void);

/* This process's share of the cores, if so many processes share the machine. At least 1. */
unsigned system_cores(unsigned processes);

/* ---- The CPU ---- */

enum { CPU_NAME_BYTES = 128 };

/* Empty if it is not known. */
void system_cpu_name(char name[CPU_NAME_BYTES]);
/* Of the last level; 0 if it is not known. */
size_t system_cache_bytes(void);

/* Starts to count for this thread. Returns "core" for the core's own cycles, "tsc" for x86's
 * time-stamp counter, or NULL if there is no counter. */
const char *system_start_cycles(void);
/* It stands still unless a counter was started. */
uint64_t system_cycles(void);

/* ---- Files ---- */

/* The same for every name of one file. */
typedef struct {
    uint64_t device, number;
} file_identity;

bool system_identify(file_identity *identity, int descriptor);
bool system_identify_path(file_identity *identity, const char *path);

static inline bool same_file(file_identity a, file_identity b) {
    return a.device == b.device && a.number == b.number;
}

/* The absolute path, with links followed and '/' between its parts. The file need not exist. */
bool system_resolve(char resolved[PATH_BYTES], const char *path);

bool system_make_folder(const char *path);
/* Renames a file, over any that has the new name. */
bool system_replace(const char *from, const char *to);
/* For a process that is about to end: removes a file that it may still have open. */
void system_abandon(const char *path, int descriptor);
void system_set_permissions(int descriptor, unsigned mode);

/* Reads at an offset, and leaves the descriptor's own position. Returns the count, or -1. */
int64_t system_read_at(int descriptor, void *bytes, size_t count, uint64_t offset);
/* An empty file to write and read, which goes when it is closed; or NULL. */
FILE *system_temporary_file(void);

/* Makes a file that one process holds at a time, until it unlocks it or ends. Returns a descriptor,
 * or -1: with EAGAIN if another holds it, and with ENOLCK if the file system has no locks. */
int system_lock(const char *path);
/* Removes the file too. */
void system_unlock(const char *path, int descriptor);

/* ---- Shared libraries ---- */

bool system_program_path(char path[PATH_BYTES]);

/* Each returns NULL if it fails. A module's symbols also serve whatever it loads itself. */
void *system_load_module(const char *path);
/* Finds a library by the name that the linker's -l takes, and the number of its interface. */
void *system_load_library(const char *name, int interface_number);
/* Sets the function pointer at `pointer`. False if `library` is NULL, or lacks the symbol. */
bool system_find_function(void *pointer, void *library, const char *symbol);
/* The same, but not among the libraries that `library` links to. */
bool system_find_own_function(void *pointer, void *library, const char *symbol);
/* Why one of those failed. */
const char *system_library_error(void);

#endif
