#include <float.h>
#include <math.h>
#include <softbit/llr.h>
#include <softbit/ref/llr.h>
#include <string.h>

#include "base/common.h"
#include "io/llr_file.h"

enum { CHUNK = 2048 }; /* values converted at a time, on the stack */

llr_writer llr_writer_open(const invocation *call, const char *path, llr_settings settings) {
    if (settings.format == LLR_BITS)
        fail("%s: LLRs cannot be written with --format bits; 'unpacked' writes their signs", path);
    number_writer *numbers = numbers_create(call, path, llr_format_type(settings.format));
    return (llr_writer){numbers->file, settings, call->backend, numbers};
}

static void write_floats(const llr_writer *to, const double *nats, size_t count) {
    const double sign = to->settings.sign == POSITIVE_IS_ONE ? -1 : 1;
    double wide[CHUNK];
    float narrow[CHUNK];
    for (size_t i = 0; i < count; i++) {
        wide[i] = sign * nats[i];
        narrow[i] = (float)fmax(-FLT_MAX, fmin(FLT_MAX, wide[i]));
    }
    numbers_write(to->numbers, to->settings.format == LLR_FLOAT64 ? (void *)wide : narrow, count);
}

static void write_chunk(const llr_writer *to, const softbit_llr *llr, size_t count) {
    const llr_format format = to->settings.format;
    union {
        uint8_t bytes[CHUNK];
        int8_t narrow[CHUNK];
        float floats[CHUNK];
        double doubles[CHUNK];
    } stored;
    softbit_llr negated[CHUNK];
    if (to->settings.sign == POSITIVE_IS_ONE && format != LLR_UNPACKED) {
        for (size_t i = 0; i < count; i++)
            negated[i] = negated_llr(llr[i]);
        llr = negated;
    }
    if (format == LLR_FLOAT32)
        softbit_llr_to_float(to->backend, stored.floats, llr, count);
    if (format == LLR_FLOAT64)
        softbit_ref_llr_to_nats(stored.doubles, llr, count);
    if (format == LLR_INT8 || format == LLR_UINT8)
        softbit_llr_to_int8(to->backend, stored.narrow, llr, count);
    if (format == LLR_UINT8 || format == LLR_UNPACKED)
        for (size_t i = 0; i < count; i++)
            stored.bytes[i] = format == LLR_UINT8 ? stored.bytes[i] ^ 0x80 : llr[i] < 0;
    numbers_write(to->numbers, format == LLR_INT16 ? (const void *)llr : &stored, count);
}

void llr_write(const llr_writer *to, const softbit_llr *llr, size_t count) {
    for (size_t done = 0; done < count; done += CHUNK)
        write_chunk(to, llr + done, min_size(CHUNK, count - done));
}

void llr_write_nats(const llr_writer *to, const double *nats, size_t count) {
    for (size_t done = 0; done < count; done += CHUNK) {
        const size_t part = min_size(CHUNK, count - done);
        if (to->numbers->type.kind == NUMBER_FLOAT) {
            write_floats(to, nats + done, part);
        } else {
            softbit_llr llr[CHUNK];
            require_ok(softbit_ref_llr_from_nats(llr, nats + done, part), "an LLR to be written");
            write_chunk(to, llr, part);
        }
    }
}

void llr_write_scaled(const llr_writer *to, const void *llr, size_t count, int exponent,
                      bool in_nats) {
    if (exponent == 0 && !in_nats) {
        llr_write(to, llr, count);
        return;
    }
    for (size_t done = 0; done < count; done += CHUNK) {
        const size_t part = min_size(CHUNK, count - done);
        double nats[CHUNK];
        if (in_nats)
            memcpy(nats, (const double *)llr + done, part * sizeof *nats);
        else
            softbit_ref_llr_to_nats(nats, (const softbit_llr *)llr + done, part);
        for (size_t i = 0; exponent != 0 && i < part; i++)
            nats[i] = ldexp(nats[i], -exponent);
        llr_write_nats(to, nats, part);
    }
}
