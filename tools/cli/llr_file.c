#include "cli/llr_file.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <softbit/llr.h>
#include <softbit/ref/llr.h>
#include <stdlib.h>

#include "cli/container.h"
#include "core/common.h"

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "LLR files are read and written in the CPU's byte order, which must be little-endian"
#endif

enum { CHUNK = 2048 }; /* values converted at a time, on the stack */

const choice llr_format_choices[] = {
    {"int16", LLR_INT16}, {"int8", LLR_INT8},   {"uint8", LLR_UINT8},   {"float32", LLR_FLOAT32},
    {"i16", LLR_INT16},   {"s16", LLR_INT16},   {"i8", LLR_INT8},       {"s8", LLR_INT8},
    {"u8", LLR_UINT8},    {"f32", LLR_FLOAT32}, {"float", LLR_FLOAT32}, {0},
};

static const choice sign_choices[] = {
    {"positive-is-zero", POSITIVE_IS_ZERO},
    {"positive-is-one", POSITIVE_IS_ONE},
    {0},
};

const option llr_options[] = {
    OPTION(llr_settings, format, "format", "NAME",
           "how LLR files hold a value (integers in eighths of a nat, uint8 offset by 128, floats "
           "in nats)",
           .choices = llr_format_choices),
    OPTION(llr_settings, sign, "llr-sign", "NAME", "the sign of LLRs in files",
           .choices = sign_choices),
    {0},
};

static size_t value_bytes(llr_format format) {
    return format == LLR_FLOAT32 ? sizeof(float) : format == LLR_INT16 ? sizeof(int16_t) : 1;
}

static void negate(softbit_llr *negated, const softbit_llr *llr, size_t count) {
    for (size_t i = 0; i < count; i++)
        negated[i] = (softbit_llr) - (llr[i] < -INT16_MAX ? -INT16_MAX : llr[i]);
}

/* From uint8 to int8, or back. */
static void toggle_offset(uint8_t *bytes, size_t count) {
    for (size_t i = 0; i < count; i++)
        bytes[i] ^= 0x80;
}

/* ---- Reading ---- */

llr_reader llr_reader_open(const invocation *call, const char *path, llr_settings settings) {
    input *file = input_open(path);
    require_raw(container_of_input(file), file->name);
    return (llr_reader){.file = file, .settings = settings, .backend = call->backend};
}

void llr_reader_close(llr_reader *from) {
    input_close(from->file);
    free(from->raw);
}

static void *raw_buffer(llr_reader *from, size_t values) {
    const size_t bytes = values * value_bytes(from->settings.format);
    if (bytes > from->raw_bytes) {
        free(from->raw);
        from->raw = allocate(bytes, 1);
        from->raw_bytes = bytes;
    }
    return from->raw;
}

/* The one place where values leave a file: it returns their number, in the reader's format. */
static size_t read_values(llr_reader *from, void *values, size_t length, size_t most) {
    const size_t block_bytes = length * value_bytes(from->settings.format);
    const size_t count = length * input_read_blocks(from->file, values, block_bytes, most);
    from->count += count;
    return count;
}

/* `nats` are the values last read. */
static void refuse_nan(const llr_reader *from, const float *nats, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (isnan(nats[i]))
            fail("%s: found NaN at value %" PRIu64 " (counting from 0), expected a float32 LLR",
                 from->file->name, from->count - count + i);
}

size_t llr_read(llr_reader *from, softbit_llr *llr, size_t length, size_t most) {
    const llr_format format = from->settings.format;
    void *values = format == LLR_INT16 ? llr : raw_buffer(from, length * most);
    const size_t count = read_values(from, values, length, most);
    if (format == LLR_UINT8)
        toggle_offset(values, count);
    if (format == LLR_UINT8 || format == LLR_INT8)
        softbit_llr_from_int8(from->backend, llr, values, count);
    if (format == LLR_FLOAT32 &&
        softbit_llr_from_float(from->backend, llr, values, count) != SOFTBIT_OK)
        refuse_nan(from, values, count);
    if (from->settings.sign == POSITIVE_IS_ONE)
        negate(llr, llr, count);
    return count / length;
}

size_t llr_read_nats(llr_reader *from, double *nats, size_t length, size_t most) {
    if (from->settings.format != LLR_FLOAT32) {
        softbit_llr *llr = ALLOCATE(softbit_llr, length * most);
        const size_t blocks = llr_read(from, llr, length, most);
        softbit_ref_llr_to_nats(nats, llr, blocks * length);
        free(llr);
        return blocks;
    }
    float *values = raw_buffer(from, length * most);
    const size_t count = read_values(from, values, length, most);
    refuse_nan(from, values, count);
    const double certain = (double)INT16_MAX / SOFTBIT_LLR_PER_NAT;
    for (size_t i = 0; i < count; i++) {
        const double limited = fmax(-certain, fmin(certain, values[i]));
        nats[i] = from->settings.sign == POSITIVE_IS_ONE ? -limited : limited;
    }
    return count / length;
}

size_t llr_blocks_at_hand(llr_reader *from, size_t length, size_t most) {
    if (from->file->size != INPUT_SIZE_UNKNOWN)
        return most;
    const size_t block_bytes = length * value_bytes(from->settings.format);
    const uint8_t *bytes;
    return max_size(1, min_size(most, input_peek(from->file, &bytes, 1) / block_bytes));
}

/* ---- Writing ---- */

llr_writer llr_writer_open(const invocation *call, const char *path, llr_settings settings) {
    require_raw(container_of_name(path), path);
    return (llr_writer){output_open(call, path), settings, call->backend};
}

/* The one place where values enter a file, in the writer's format. */
static void write_values(const llr_writer *to, const void *values, size_t count) {
    output_write(to->file, values, count * value_bytes(to->settings.format));
}

static void write_chunk(const llr_writer *to, const softbit_llr *llr, size_t count) {
    softbit_llr negated[CHUNK];
    if (to->settings.sign == POSITIVE_IS_ONE) {
        negate(negated, llr, count);
        llr = negated;
    }
    if (to->settings.format == LLR_INT16) {
        write_values(to, llr, count);
    } else if (to->settings.format == LLR_FLOAT32) {
        float nats[CHUNK];
        softbit_llr_to_float(to->backend, nats, llr, count);
        write_values(to, nats, count);
    } else {
        int8_t narrow[CHUNK];
        softbit_llr_to_int8(to->backend, narrow, llr, count);
        if (to->settings.format == LLR_UINT8)
            toggle_offset((uint8_t *)narrow, count);
        write_values(to, narrow, count);
    }
}

void llr_write(const llr_writer *to, const softbit_llr *llr, size_t count) {
    for (size_t done = 0; done < count; done += CHUNK)
        write_chunk(to, llr + done, min_size(CHUNK, count - done));
}

static void write_chunk_of_nats(const llr_writer *to, const double *nats, size_t count) {
    if (to->settings.format == LLR_FLOAT32) {
        const double sign = to->settings.sign == POSITIVE_IS_ONE ? -1 : 1;
        float values[CHUNK];
        for (size_t i = 0; i < count; i++)
            values[i] = (float)(sign * fmax(-FLT_MAX, fmin(FLT_MAX, nats[i])));
        write_values(to, values, count);
    } else {
        softbit_llr llr[CHUNK];
        require_ok(softbit_ref_llr_from_nats(llr, nats, count), "an LLR to be written");
        write_chunk(to, llr, count);
    }
}

void llr_write_nats(const llr_writer *to, const double *nats, size_t count) {
    for (size_t done = 0; done < count; done += CHUNK)
        write_chunk_of_nats(to, nats + done, min_size(CHUNK, count - done));
}
