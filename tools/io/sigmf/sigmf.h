/* SigMF recordings of complex samples, read and written as streams. Every fault is a failure that
 * names the file. docs/sigmf.md lists the forms and the limits. */
#ifndef SOFTBIT_IO_SIGMF_SIGMF_H
#define SOFTBIT_IO_SIGMF_SIGMF_H

#include <jansson.h>

#include "io/input.h"
#include "io/output.h"

enum { SIGMF_MOST_CHANNELS = 4096 };

/* ---- Reading ---- */

typedef struct {
    const char *name;  /* of the metadata, for messages */
    json_t *metadata;  /* all of it */
    json_t *global;    /* its "global" object */
    json_t *selected;  /* the annotation of sigmf_select(), or NULL */
    uint32_t channels; /* core:num_channels */
    bool is_integer;   /* its scale is then arbitrary: see symbol_gain.h */
    struct sigmf_stream *stream;
} sigmf_reader;

/* True for NAME.sigmf-meta, NAME.sigmf-data and archives, and for a NAME that is no file itself but
 * has a recording. */
bool sigmf_is_named(const char *path);
sigmf_reader *sigmf_open(const char *path);

/* For an archive without a telling name, as on standard input. The reader takes the input over. */
bool sigmf_is_archive(input *file);
sigmf_reader *sigmf_open_archive(input *file);

void sigmf_close(sigmf_reader *from);

/* Fails unless the recording has exactly this many channels. */
void sigmf_require_channels(const sigmf_reader *from, uint32_t channels);

/* Before the first read: keeps to the samples of one annotation, whose fields then come first. */
void sigmf_select(sigmf_reader *from, size_t annotation);

/* The instants that there are to read in all; INPUT_SIZE_UNKNOWN for a pipe. */
uint64_t sigmf_length(const sigmf_reader *from);

/* Reads `most` instants of `channels` samples each, and returns how many: fewer only at the end,
 * which is when the checksum is tested. Integers are scaled to +-1. An empty recording, a part of
 * an instant or a NaN is a failure. */
size_t sigmf_read(sigmf_reader *from, softbit_cf32 *samples, size_t most);

/* A field of "global", such as "softbit:tbs"; or NULL. */
const json_t *sigmf_field(const sigmf_reader *from, const char *key);
/* The same, checked. False, and the value untouched, if it is absent; a
 * failure if it has another type or lies outside the inclusive range. */
bool sigmf_get_integer(const sigmf_reader *from, uint64_t *value, const char *key, uint64_t min,
                       uint64_t max);
bool sigmf_get_real(const sigmf_reader *from, double *value, const char *key, double min,
                    double max);
bool sigmf_get_choice(const sigmf_reader *from, int *value, const char *key, const choice *choices);

/* ---- Writing ---- */

/* Writes NAME.sigmf-meta, for cf32_le samples, and returns the output NAME.sigmf-data. `fields` go
 * into "global", and are released; they may be NULL. */
output *sigmf_create(const invocation *call, const char *name, uint32_t channels, json_t *fields);

/* `count` counts the samples of all channels, which take turns. */
void sigmf_write(output *data, const softbit_cf32 *samples, size_t count);

#endif
