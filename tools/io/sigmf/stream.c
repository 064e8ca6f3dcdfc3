#include "io/sigmf/stream.h"

#include <inttypes.h>
#include <math.h>
#include <nettle/version.h>
#include <string.h>
#include <strings.h>

#include "base/common.h"
#include "io/sigmf/metadata.h"

/* ---- The layout ---- */

static void read_datatype(sigmf_reader *from) {
    sigmf_stream *stream = from->stream;
    const char *name = sigmf_text(from, "core:datatype");
    if (!name || !sigmf_datatype_named(&stream->type, name))
        sigmf_refuse(from, "core:datatype", json_object_get(from->global, "core:datatype"),
                     "complex samples: ci8, cu8, or cf32, cf64, ci16, cu16, ci32 or cu32 with _le "
                     "or _be");
    uint64_t channels = 1;
    sigmf_get_integer(from, &channels, "core:num_channels", 1, SIGMF_MOST_CHANNELS);
    from->channels = (uint32_t)channels;
    from->is_integer = stream->type.kind != 'f';
    stream->instant_bytes = 2 * stream->type.bytes * from->channels;
}

static uint64_t start_of(const sigmf_reader *from, const json_t *segment) {
    return sigmf_count_in(from, segment, "core:sample_start", 0);
}

static void read_captures(sigmf_reader *from) {
    sigmf_stream *stream = from->stream;
    stream->captures = sigmf_list(from, "captures");
    stream->offset = sigmf_count_in(from, from->global, "core:offset", 0);
    uint64_t previous = 0;
    for (size_t i = 0; i < json_array_size(stream->captures); i++) {
        const uint64_t start = start_of(from, json_array_get(stream->captures, i));
        if (start < previous)
            fail("%s: capture %zu starts before the one above it, expected them in order",
                 from->name, i);
        if (start < stream->offset) /* so this writer counts from the start of the file */
            stream->offset = 0;
        previous = start;
    }
}

/* Of the captures that start within so many bytes. Any others are to be ignored. */
static uint64_t header_bytes(const sigmf_reader *from, uint64_t bytes) {
    const sigmf_stream *stream = from->stream;
    uint64_t headers = 0;
    for (size_t i = 0; i < json_array_size(stream->captures) && headers < bytes; i++) {
        const json_t *capture = json_array_get(stream->captures, i);
        if (start_of(from, capture) - stream->offset <=
            (bytes - headers - 1) / stream->instant_bytes)
            headers += sigmf_count_in(from, capture, "core:header_bytes", 0);
    }
    return headers;
}

static void require_whole_instants(const sigmf_stream *stream, uint64_t bytes) {
    if (bytes % stream->instant_bytes != 0)
        fail("%s: truncated, or of another datatype: the last sample has %" PRIu64
             " bytes, expected %zu",
             stream->data_name, bytes % stream->instant_bytes, stream->instant_bytes);
}

void sigmf_start_stream(sigmf_reader *from) {
    sigmf_stream *stream = from->stream;
    read_datatype(from);
    read_captures(from);
    const uint64_t trailer = sigmf_count_in(from, from->global, "core:trailing_bytes", 0);
    stream->checksum = sigmf_text(from, "core:sha512");
    sha512_init(&stream->hash);
    stream->last = UINT64_MAX;
    stream->end = stream->archive ? archive_reader_size(stream->archive) : stream->file->size;
    if (stream->end == INPUT_SIZE_UNKNOWN) {
        if (trailer > 0)
            fail("%s: empty or of unknown size, expected a file that ends in core:trailing_bytes",
                 stream->data_name);
        return;
    }
    const uint64_t headers = header_bytes(from, stream->end - min_u64(trailer, stream->end));
    if (stream->end < headers + trailer)
        fail("%s: truncated: found %" PRIu64 " bytes, expected %" PRIu64
             " of core:header_bytes and core:trailing_bytes alone",
             stream->data_name, stream->end, headers + trailer);
    stream->end -= trailer;
    require_whole_instants(stream, stream->end - headers);
}

/* Where the capture that holds this sample ends, counting from 0; UINT64_MAX for the last. */
static uint64_t end_of_capture(const sigmf_reader *from, uint64_t sample) {
    const sigmf_stream *stream = from->stream;
    for (size_t i = 0; i < json_array_size(stream->captures); i++) {
        const uint64_t start = start_of(from, json_array_get(stream->captures, i));
        if (start > sample)
            return start - stream->offset;
    }
    return UINT64_MAX;
}

void sigmf_select(sigmf_reader *from, size_t annotation) {
    sigmf_stream *stream = from->stream;
    const json_t *annotations = sigmf_list(from, "annotations");
    from->selected = json_array_get(annotations, annotation);
    if (!from->selected)
        fail("%s: found %zu annotations, expected one numbered %zu (counting from 0)", from->name,
             json_array_size(annotations), annotation);
    const uint64_t start = start_of(from, from->selected);
    if (start < stream->offset)
        fail("%s: annotation %zu starts at %" PRIu64 ", expected core:offset or later", from->name,
             annotation, start);
    stream->first = start - stream->offset;
    const uint64_t count = sigmf_count_in(from, from->selected, "core:sample_count", UINT64_MAX);
    stream->counted = count != UINT64_MAX;
    stream->last = stream->counted ? stream->first + count : end_of_capture(from, start);
}

uint64_t sigmf_length(const sigmf_reader *from) {
    const sigmf_stream *stream = from->stream;
    if (stream->end == INPUT_SIZE_UNKNOWN)
        return INPUT_SIZE_UNKNOWN;
    const uint64_t all = (stream->end - header_bytes(from, stream->end)) / stream->instant_bytes;
    const uint64_t last = min_u64(all, stream->last);
    return last - min_u64(last, stream->first);
}

/* ---- Bytes ---- */

/* Into the buffer, and never more than it holds. */
static size_t take_bytes(sigmf_stream *stream, uint64_t most) {
    const size_t wanted = (size_t)min_u64(most, sizeof stream->buffer);
    const size_t count = stream->archive
                             ? archive_reader_read(stream->archive, stream->buffer, wanted)
                             : input_read(stream->file, stream->buffer, wanted);
    if (stream->checksum)
        sha512_update(&stream->hash, count, stream->buffer);
    stream->position += count;
    return count;
}

/* False if the dataset ends first. */
static bool skip_bytes(sigmf_stream *stream, uint64_t count) {
    for (size_t got = 1; got > 0 && count > 0; count -= got)
        got = take_bytes(stream, count);
    return count == 0;
}

static void verify_checksum(sigmf_stream *stream) {
    skip_bytes(stream, UINT64_MAX);
    uint8_t digest[SHA512_DIGEST_SIZE];
#if NETTLE_VERSION_MAJOR >= 4
    sha512_digest(&stream->hash, digest);
#else
    sha512_digest(&stream->hash, sizeof digest, digest);
#endif
    phrase found = {""};
    for (size_t i = 0; i < sizeof digest; i++)
        phrase_add(&found, "%02x", digest[i]);
    if (strcasecmp(found.text, stream->checksum) != 0)
        fail("%s: damaged or changed: its checksum is %.16s..., expected %.16s... (core:sha512)",
             stream->data_name, found.text, stream->checksum);
}

/* ---- Samples ---- */

/* Passes the headers that stand before the next instant, and returns the instants before another
 * capture starts. */
static uint64_t enter_capture(sigmf_reader *from) {
    sigmf_stream *stream = from->stream;
    for (; stream->next_capture < json_array_size(stream->captures); stream->next_capture++) {
        const json_t *capture = json_array_get(stream->captures, stream->next_capture);
        const uint64_t start = start_of(from, capture) - stream->offset;
        const uint64_t header = sigmf_count_in(from, capture, "core:header_bytes", 0);
        if (header > 0 && start > stream->instant)
            return start - stream->instant;
        const uint64_t before = stream->position;
        if (before < stream->end && !skip_bytes(stream, header) && stream->position > before)
            fail("%s: truncated within core:header_bytes", stream->data_name);
    }
    return UINT64_MAX;
}

/* Into the buffer: none only at the end. */
static size_t take_instants(sigmf_reader *from, uint64_t most) {
    sigmf_stream *stream = from->stream;
    most =
        min_u64(min_u64(most, enter_capture(from)), sizeof stream->buffer / stream->instant_bytes);
    const uint64_t left = stream->end - min_u64(stream->position, stream->end);
    const size_t bytes = take_bytes(stream, min_u64(most * stream->instant_bytes, left));
    require_whole_instants(stream, bytes);
    stream->instant += bytes / stream->instant_bytes;
    return bytes / stream->instant_bytes;
}

static void finish(sigmf_reader *from) {
    sigmf_stream *stream = from->stream;
    stream->finished = true;
    if (stream->counted && stream->instant < stream->last)
        fail("%s: truncated: found %" PRIu64 " samples, expected %" PRIu64 " for the annotation",
             stream->data_name, stream->instant, stream->last);
    if (stream->instant <= stream->first)
        fail("%s: empty%s, expected samples", stream->data_name,
             from->selected ? " within the annotation" : "");
    if (stream->checksum)
        verify_checksum(stream);
}

/* Of the parts of the instants that were just taken. */
static void refuse_nan(const sigmf_reader *from, const float *parts, size_t count) {
    int any = 0;
    for (size_t i = 0; i < count; i++)
        any |= isnan(parts[i]);
    const size_t width = 2 * (size_t)from->channels;
    for (size_t i = 0; any && i < count; i++)
        if (isnan(parts[i]))
            fail("%s: found NaN in sample %" PRIu64 " (counting from 0), expected a number",
                 from->stream->data_name, from->stream->instant - count / width + i / width);
}

size_t sigmf_read(sigmf_reader *from, softbit_cf32 *samples, size_t most) {
    sigmf_stream *stream = from->stream;
    size_t done = 0;
    while (done < most && !stream->finished) {
        const bool wanted = stream->instant >= stream->first;
        const size_t count =
            take_instants(from, wanted ? min_u64(most - done, stream->last - stream->instant)
                                       : stream->first - stream->instant);
        if (count == 0) {
            finish(from);
        } else if (wanted) {
            float *parts = (float *)(samples + done * from->channels);
            sigmf_convert(parts, stream->buffer, 2 * count * from->channels, stream->type);
            refuse_nan(from, parts, 2 * count * from->channels);
            done += count;
        }
    }
    return done;
}
