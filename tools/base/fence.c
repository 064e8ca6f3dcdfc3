#define _DEFAULT_SOURCE /* NOLINT: for MAP_ANONYMOUS */
#include "base/fence.h"

#include "base/sanitizer.h"

#if (defined(__unix__) || defined(__APPLE__)) && !ADDRESS_SANITIZER

#include <setjmp.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

typedef struct fence_plot {
    struct fence_plot *older;
    uint8_t *start;
    size_t bytes;
    bool taken;
} fence_plot;

static size_t page_bytes(void) { return (size_t)sysconf(_SC_PAGESIZE); }

static fence_plot *map_plot(fence *from, size_t bytes) {
    const size_t page = page_bytes();
    uint8_t *pages = mmap(NULL, bytes + 2 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (pages == MAP_FAILED)
        return NULL;
    fence_plot *plot = malloc(sizeof *plot);
    if (!plot || mprotect(pages + page, bytes, PROT_READ | PROT_WRITE) != 0) {
        munmap(pages, bytes + 2 * page);
        free(plot);
        return NULL;
    }
    *plot = (fence_plot){from->plots, pages + page, bytes, false};
    return from->plots = plot;
}

bool fence_take(fence *from, uint8_t **start, uint8_t **end, size_t bytes) {
    size_t size = page_bytes();
    while (size < bytes)
        size *= 2;
    fence_plot *plot = from->plots;
    while (plot && (plot->taken || plot->bytes != size))
        plot = plot->older;
    if (!plot && !(plot = map_plot(from, size)))
        return false;
    plot->taken = true;
    *start = plot->start;
    *end = plot->start + size;
    return true;
}

void fence_reset(fence *all) {
    for (fence_plot *plot = all->plots; plot; plot = plot->older)
        plot->taken = false;
}

void fence_destroy(fence *all) {
    for (fence_plot *plot; (plot = all->plots); free(plot)) {
        all->plots = plot->older;
        munmap(plot->start - page_bytes(), plot->bytes + 2 * page_bytes());
    }
}

static sigjmp_buf escape;

static void on_stray_access(int number) {
    (void)number;
    siglongjmp(escape, 1);
}

bool fence_survives(void (*work)(void *), void *argument) {
    const struct sigaction trap = {.sa_handler = on_stray_access};
    struct sigaction segv, bus;
    sigaction(SIGSEGV, &trap, &segv);
    sigaction(SIGBUS, &trap, &bus);
    volatile bool survived = false;
    if (sigsetjmp(escape, 1) == 0) {
        work(argument);
        survived = true;
    }
    sigaction(SIGSEGV, &segv, NULL);
    sigaction(SIGBUS, &bus, NULL);
    return survived;
}

#else

bool fence_take(fence *from, uint8_t **start, uint8_t **end, size_t bytes) {
    (void)from, (void)start, (void)end, (void)bytes;
    return false;
}

void fence_reset(fence *all) { (void)all; }

void fence_destroy(fence *all) { (void)all; }

bool fence_survives(void (*work)(void *), void *argument) {
    work(argument);
    return true;
}

#endif
