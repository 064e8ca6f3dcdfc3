/* The C side of softbit_pkg.sv. Only scalars and strings cross, so it needs no simulator's header.
 * A function that returns text returns why it failed, or "". */
#ifndef SOFTBIT_DPI_H
#define SOFTBIT_DPI_H

#include <softbit/core.h>

/* `*handle` must be closed even if this fails. */
SOFTBIT_API const char *softbit_dpi_open(void **handle, const char *arithmetic_file,
                                         const char *kind, int size, int rows, int fillers);
SOFTBIT_API void softbit_dpi_close(void *handle);

/* Adds a value to the input of the next call that takes any. */
SOFTBIT_API void softbit_dpi_put(void *handle, double value);

/* Takes so many words of each kind, in this order. */
SOFTBIT_API const char *softbit_dpi_constituent(void *handle, int systematic, int prior, int parity,
                                                int tail);
/* Takes a codeword's LLRs. */
SOFTBIT_API const char *softbit_dpi_start(void *handle);
SOFTBIT_API const char *softbit_dpi_step(void *handle);
/* Takes the real and the imaginary part of each symbol. */
SOFTBIT_API const char *softbit_dpi_demap(void *handle, double noise_variance);

SOFTBIT_API const char *softbit_dpi_read(void *handle, const char *stage, int *count);
/* Of the stage that was just read; 0 past its ends. */
SOFTBIT_API int softbit_dpi_word(void *handle, int index);

#endif
