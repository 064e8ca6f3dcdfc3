/* Complex samples, from raw, .npy and text files. */
#ifndef SOFTBIT_IO_SAMPLE_FILE_H
#define SOFTBIT_IO_SAMPLE_FILE_H

#include <softbit/ref/core.h>

#include "io/numbers/reader.h"
#include "io/numbers/writer.h"

typedef enum {
    SAMPLES_UNSTATED, /* cf32, unless the bytes look like another format */
    SAMPLES_CF32,
    SAMPLES_CF64,
    SAMPLES_CI16,
    SAMPLES_CI8,
    SAMPLES_CU8
} sample_format;

/* {0} is the default. */
typedef struct {
    sample_format format; /* of a raw file */
    size_t channels;      /* samples taken at one instant, as by an array; 0 means 1 */
    bool may_be_real;     /* a vector of real numbers is a sample each, as for BPSK */
    bool is_table;        /* of gains or the like, which have no --sample-format */
} sample_settings;

/* --sample-format and --columns. */
extern const option sample_options[];
extern const table_headings sample_headings;

typedef struct {
    input *file;
    number_reader numbers; /* its type says whether the samples were integers */
    size_t channels;
    bool real;
    double zero;    /* what stands for 0 */
    double modulus; /* of two's complement that is written without a sign; or 0 */
    uint64_t count; /* instants read so far */
} sample_reader;

sample_reader sample_reader_open(const char *path, sample_settings settings);
/* The same for an open input, which the reader takes over. */
sample_reader sample_reader_on(input *file, sample_settings settings);
void sample_reader_close(sample_reader *from);

/* Before the first read of a radio's raw integers: the name of another integer format, if they
 * clearly fit that better than the stated one; or NULL. */
const char *likelier_integer_format(sample_reader *from);

/* Whether the headings of a text file say that its numbers are I and Q. */
bool samples_are_named_pairs(const sample_reader *from);

/* Reads up to `most` instants, channel by channel within each, and returns their number: 0 at the
 * end. Values are not scaled, but unsigned ones lose their offset. An empty file, a part of an
 * instant, a NaN or an infinity is a failure. */
size_t samples_read(sample_reader *from, softbit_cf32 *samples, size_t most);
/* All that is left, for free(). More than `limit` instants is a failure. */
softbit_cf32 *samples_read_all(sample_reader *from, size_t *count, size_t limit);

/* How many instants to ask for, 1 to `most`: see numbers_at_hand(). */
size_t samples_at_hand(sample_reader *from, size_t most);

/* For a reference. */
void samples_widen(softbit_cf64 *to, const softbit_cf32 *from, size_t count);

#endif
