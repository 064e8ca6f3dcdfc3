/* Runs the program's own code many times in one process, although it gives up on bad input by
 * exiting. The linker sends its exits and allocations here. */
#ifndef SOFTBIT_FUZZ_SANDBOX_H
#define SOFTBIT_FUZZ_SANDBOX_H

#include "fuzz/fuzz.h"

/* Makes a file in a scratch folder, which is also the working directory. */
void sandbox_write(const char *name, const void *bytes, size_t count);

/* Calls `work`, then releases whatever it has left open. False if it exited. */
bool sandbox_run(void (*work)(const void *), const void *argument);

#endif
