/* QEMU's Cortex-M55 board, for picolibc. It boots from address 0, where it has only 512 KiB, so
 * everything but the interrupt vectors lies in its DRAM. */
__flash = 0x60000000;
__flash_size = 0x1000000;
__ram = 0x61000000;
__ram_size = 0x4000000;
__stack_size = 0x80000;

PHDRS { vectors PT_LOAD; }
SECTIONS { .vectors 0 : { KEEP(*(.data.init.enter)) } :vectors }

INCLUDE picolibc.ld
