/* Complex samples from a SigMF recording or from any other file of them. */
#ifndef SOFTBIT_IO_SAMPLE_SOURCE_H
#define SOFTBIT_IO_SAMPLE_SOURCE_H

#include "io/sample_file.h"
#include "io/sigmf/sigmf.h"

typedef struct {
    const char *name;
    sigmf_reader *recording; /* or NULL */
    sample_reader plain;
    bool is_integer;
} sample_source;

/* A recording has its own count of channels, which the caller must check. */
sample_source source_open(const char *path, sample_settings settings);
void source_close(sample_source *from);

/* Reads `most` instants, and returns how many: fewer only at the end. */
size_t source_read(sample_source *from, softbit_cf32 *samples, size_t most);

/* How many instants to ask for, 1 to `most`, so as not to hold back those of a live source. */
size_t source_at_hand(sample_source *from, size_t most);

#endif
