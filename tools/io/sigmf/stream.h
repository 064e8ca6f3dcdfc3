/* A recording's dataset: its bytes, and which of them are samples. */
#ifndef SOFTBIT_IO_SIGMF_STREAM_H
#define SOFTBIT_IO_SIGMF_STREAM_H

#include <nettle/sha2.h>

#include "io/sigmf/archive.h"
#include "io/sigmf/datatype.h"
#include "io/sigmf/sigmf.h"

enum { SIGMF_BUFFER_BYTES = SIGMF_MOST_CHANNELS * 2 * sizeof(double) };

typedef struct sigmf_stream {
    /* Set by whoever opens the files. */
    char *archive_name, *metadata_name, *data_name;
    input *file;             /* the dataset, or the archive */
    archive_reader *archive; /* at the dataset; or NULL */

    sigmf_datatype type;
    size_t instant_bytes;
    uint64_t position, end; /* in bytes. The end is that of the samples, or INPUT_SIZE_UNKNOWN */
    uint64_t offset;        /* the index that the metadata gives to the first instant */
    uint64_t instant;       /* the next in the dataset, counting from 0 */
    uint64_t first, last;   /* of those wanted; `last` is one past, or UINT64_MAX */
    bool counted;           /* the dataset must reach `last` */
    json_t *captures;
    size_t next_capture;  /* the first whose header is still to come */
    const char *checksum; /* or NULL */
    struct sha512_ctx hash;
    bool finished;
    uint8_t buffer[SIGMF_BUFFER_BYTES];
} sigmf_stream;

/* With the metadata parsed and the dataset open. */
void sigmf_start_stream(sigmf_reader *from);

#endif
