/* Linked with --wrap=main, it prints on a last line how many bytes of stack a program used. */
#include <stdint.h>
#include <stdio.h>

enum { PAINT = 0xA5 };

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker and its script choose these names. */
extern uint8_t __heap_end[]; /* from picolibc's linker script: where the stack ends */
int __real_main(void);
int __wrap_main(void);

int __wrap_main(void) {
    volatile uint8_t *top = __builtin_frame_address(0);
    size_t depth = 0;
    while (top - depth > __heap_end)
        *(top - ++depth) = PAINT;
    const int status = __real_main();
    while (*(top - depth) == PAINT)
        depth--;
    for (size_t unit = 1000; unit > 0; unit /= 10)
        putchar((int)('0' + depth / unit % 10));
    return status;
}
/* NOLINTEND(bugprone-reserved-identifier) */
