/* Output files that appear whole or not at all.
 *
 * A command opens its outputs and writes to them. When it returns, main() puts them all in place;
 * after fail() or a signal none appears, and existing files are as they were. Standard output,
 * devices and FIFOs cannot be taken back, so they are written directly. */
#ifndef SOFTBIT_IO_OUTPUT_H
#define SOFTBIT_IO_OUTPUT_H

#include <stdio.h>

#include "base/command.h"

typedef struct output output;

/* "-" is standard output, which is refused beside --json. A symbolic link is followed. Open the
 * inputs first: a path that is one of them is refused. */
output *output_open(const invocation *call, const char *path);

/* Makes a folder for outputs, unless it exists. If no output appears in it, it goes again. */
void output_make_folder(const char *path);

/* Makes this run the owner of the output's file until outputs_release() or its end, however often
 * it replaces the file. Fails if another run is. A run owns one file at most. */
void output_claim(const output *to);
void outputs_release(void);

void output_write(output *to, const void *bytes, size_t count);
/* For fprintf() and the like. A write that fails is reported when the output is flushed. */
FILE *output_stream(output *to);

/* For a header that depends on what follows it. When the output is complete, `finish` is called
 * with the stream back at its start; `state` is then freed. Fails on a pipe if `finish` is set. */
void output_own(output *to, void *state, void (*finish)(void *state));

/* Drops what was written, for a command whose answer is no. */
void output_discard(output *to);
void outputs_discard(void);

/* Fails unless all that was written so far has reached its file. */
void outputs_flush(void);
/* Puts every open output in place, and frees it. */
void outputs_commit(void);

/* True if an open output is standard output. */
bool outputs_use_standard_output(void);

/* For main(): arranges the clean-up, and makes an error of a closed pipe or a file size limit. */
void outputs_prepare(void);

#endif
