/* LLR files in any format and sign, as streams of the kernels' LLRs or the references' nats. */
#ifndef SOFTBIT_IO_LLR_FILE_H
#define SOFTBIT_IO_LLR_FILE_H

#include "io/numbers/reader.h"
#include "io/numbers/writer.h"

typedef enum {
    LLR_INT16,
    LLR_INT8,
    LLR_UINT8,
    LLR_FLOAT32,
    LLR_FLOAT64,
    LLR_BITS,     /* hard decisions, packed */
    LLR_UNPACKED, /* hard decisions, one a byte */
} llr_format;
typedef enum { POSITIVE_IS_ZERO, POSITIVE_IS_ONE } llr_sign;

/* {0} is the default. */
typedef struct {
    llr_format format;
    llr_sign sign;
    /* For a command to set if its decoder is blind to scale, as Max-Log is: the information bits in
     * a block. Each block of floats then gets the gain of softbit_llr_from_float_block(). */
    size_t scaled_k;
} llr_settings;

/* --format and --llr-sign. */
extern const option llr_options[];
extern const choice llr_format_choices[];
extern const table_headings llr_headings;

/* The stored type of a raw file. */
number_type llr_format_type(llr_format format);

static inline softbit_llr negated_llr(softbit_llr llr) {
    return (softbit_llr)(llr == INT16_MIN ? INT16_MAX : -llr);
}

/* What holds a file's values without loss: softbit_llr, or nats as float or as double. */
typedef enum { EXACT_LLR, EXACT_FLOAT, EXACT_DOUBLE } exact_type;

typedef struct {
    input *file;
    llr_settings settings;
    const softbit_backend *backend;
    uint64_t count; /* values read so far */
    exact_type exact;

    number_reader numbers;
    enum { UNIT_EIGHTHS, UNIT_NATS, UNIT_BITS } unit;
    double zero;    /* what stands for 0 */
    double modulus; /* of two's complement that was written without a sign; or 0 */
    uint8_t spare_byte, spare_bits;
    uint64_t rounded_away;
    phrase doubt;
    number_type likely_type; /* of a raw file that seems to be of another; else of 0 bytes */
    struct llr_scratch {
        void *memory;
        size_t bytes;
    } values, staging;
} llr_reader;

llr_reader llr_reader_open(const invocation *call, const char *path, llr_settings settings);
/* It prints the doubt, unless that was taken. */
void llr_reader_close(llr_reader *from);

/* For the message of a run that did not decode: why the file seems to be of another format, as
 * "the values look like uint8: try --format uint8". Empty if it does not. */
phrase llr_take_doubt(llr_reader *from);

/* Read up to `most` blocks of `length` values, and return their number: 0 at the end. For a plain
 * stream of values, `length` is 1. An empty file, a part of a block or a NaN is a failure.
 * Infinities saturate. */
size_t llr_read(llr_reader *from, softbit_llr *llr, size_t length, size_t most);
size_t llr_read_nats(llr_reader *from, double *nats, size_t length, size_t most);

/* Either of those. Each block is the file's times 2^exponent. */
size_t llr_read_blocks(llr_reader *from, void *llr, int *exponents, size_t length, size_t most,
                       bool in_nats);

/* The same in two steps, for a stream whose blocks are yet to be found. */
size_t llr_exact_bytes(const llr_reader *from);
size_t llr_read_exact(llr_reader *from, void *exact, size_t most);
void llr_from_exact(llr_reader *from, void *llr, int *exponent, const void *exact, size_t length,
                    bool in_nats);

/* How many blocks to ask for, 1 to `most`, so as not to hold back those that a live source has
 * already sent. */
size_t llr_blocks_at_hand(llr_reader *from, size_t length, size_t most);

/* It needs no closing: see output.h. */
typedef struct {
    output *file;
    llr_settings settings;
    const softbit_backend *backend;
    number_writer *numbers; /* its row_length may be set */
} llr_writer;

llr_writer llr_writer_open(const invocation *call, const char *path, llr_settings settings);

/* Values saturate at the format's limits. As floats, nats are not rounded to eighths. */
void llr_write(const llr_writer *to, const softbit_llr *llr, size_t count);
void llr_write_nats(const llr_writer *to, const double *nats, size_t count);
/* Writes values of either type times 2^-exponent. */
void llr_write_scaled(const llr_writer *to, const void *llr, size_t count, int exponent,
                      bool in_nats);

#endif
