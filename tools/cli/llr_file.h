/* LLR files in any format and sign, as streams of the kernels' LLRs or the references' nats. */
#ifndef SOFTBIT_CLI_LLR_FILE_H
#define SOFTBIT_CLI_LLR_FILE_H

#include "cli/input.h"
#include "cli/output.h"

typedef enum { LLR_INT16, LLR_INT8, LLR_UINT8, LLR_FLOAT32 } llr_format;
typedef enum { POSITIVE_IS_ZERO, POSITIVE_IS_ONE } llr_sign;

/* {0} is the default. */
typedef struct {
    llr_format format;
    llr_sign sign;
} llr_settings;

/* --format and --llr-sign. */
extern const option llr_options[];
extern const choice llr_format_choices[];

typedef struct {
    input *file;
    llr_settings settings;
    const softbit_backend *backend;
    uint64_t count; /* values read so far */
    void *raw;
    size_t raw_bytes;
} llr_reader;

llr_reader llr_reader_open(const invocation *call, const char *path, llr_settings settings);
void llr_reader_close(llr_reader *from);

/* Read up to `most` blocks of `length` values, and return their number: 0 at the end. For a plain
 * stream of values, `length` is 1. An empty file, a part of a block or a NaN is a failure.
 * Infinities saturate. */
size_t llr_read(llr_reader *from, softbit_llr *llr, size_t length, size_t most);
size_t llr_read_nats(llr_reader *from, double *nats, size_t length, size_t most);

/* How many blocks to ask for, 1 to `most`, so as not to hold back those that a live source has
 * already sent. */
size_t llr_blocks_at_hand(llr_reader *from, size_t length, size_t most);

/* It needs no closing: see output.h. */
typedef struct {
    output *file;
    llr_settings settings;
    const softbit_backend *backend;
} llr_writer;

llr_writer llr_writer_open(const invocation *call, const char *path, llr_settings settings);

/* Values saturate at the format's limits. As float32, nats are not rounded to eighths. */
void llr_write(const llr_writer *to, const softbit_llr *llr, size_t count);
void llr_write_nats(const llr_writer *to, const double *nats, size_t count);

#endif
