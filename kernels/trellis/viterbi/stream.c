/* Gathers a stream's values into segments, so that the cuts between calls leave no trace. */
#include <softbit/llr.h>

#include "core/config.h"
#include "transport/shared_sums.h"
#include "trellis/viterbi/segment.h"

typedef segment_values value_reader(const softbit_viterbi_stream *stream);

struct softbit_viterbi_stream {
    segment_decoder segments;
    /* A swap of I and Q reads the value before a segment and the one after, so the buffer has:
     *     | the last value taken | `held` values, up to `capacity` | */
    uint8_t *buffer;
    size_t held, capacity, value_bytes;
    value_reader *read;     /* NULL until a stream starts. Firmware links only the one it uses. */
    softbit_llr *converted; /* the buffer's floats */
};

softbit_status softbit_viterbi_stream_build(arena *memory, const void *code, const void *given) {
    softbit_viterbi_stream made = {0};
    viterbi_engine *engine = &made.segments.engine;
    softbit_viterbi_stream_config config;
    puncturing pattern;
    TRY(READ_CONFIG(config, given));
    TRY(softbit_viterbi_read_code(&engine->taps, code));
    TRY(softbit_viterbi_read_puncturing(&pattern, &engine->taps, &config));
    TRY(softbit_backend_get(&engine->backend, config.isa));
    softbit_viterbi_stream *stream = ARENA_TAKE(memory, softbit_viterbi_stream, 1);
    softbit_segments_lay_out(&made.segments, memory, &pattern);
    made.capacity = values_per_segment(&made.segments) + 1;
    made.buffer = arena_take_padded(memory, made.capacity + 2, sizeof(float), WIDEST_VECTOR);
    made.converted =
        arena_take_padded(memory, made.capacity + 2, sizeof(softbit_llr), WIDEST_VECTOR);
    if (!stream)
        return SOFTBIT_OK;
    *stream = made;
    softbit_segments_restart(&stream->segments);
    return SOFTBIT_OK;
}

softbit_status softbit_viterbi_stream_size(size_t *bytes, const softbit_conv_code *code,
                                           const softbit_viterbi_stream_config *config) {
    return object_size(softbit_viterbi_stream_build, bytes, code, config);
}

softbit_status softbit_viterbi_stream_init(softbit_viterbi_stream **stream, void *memory,
                                           size_t bytes, const softbit_conv_code *code,
                                           const softbit_viterbi_stream_config *config) {
    return object_init(softbit_viterbi_stream_build, stream, memory, bytes, code, config);
}

static segment_values read_llrs(const softbit_viterbi_stream *stream) {
    return (segment_values){(const softbit_llr *)stream->buffer + 1, stream->held, 0};
}

static segment_values read_floats(const softbit_viterbi_stream *stream) {
    const segment_decoder *segments = &stream->segments;
    segment_values values = {stream->converted + 1, stream->held, 0};
    softbit_llr_from_float_block(segments->engine.backend, stream->converted, &values.exponent,
                                 (const float *)stream->buffer, stream->held + 2,
                                 bits_in_values(segments, stream->held));
    return values;
}

static void decode_held(softbit_viterbi_stream *stream, uint8_t *bits, size_t *bit_count,
                        bool last) {
    const size_t size = stream->value_bytes;
    memset(stream->buffer + (1 + stream->held) * size, 0, size);
    size_t settled;
    const size_t taken = softbit_segments_decode(&stream->segments, bits + *bit_count / 8, &settled,
                                                 stream->read(stream), last);
    *bit_count += settled;
    stream->held -= taken;
    memmove(stream->buffer, stream->buffer + taken * size, (1 + stream->held) * size);
}

static softbit_status take(softbit_viterbi_stream *stream, uint8_t *bits, size_t *bit_count,
                           const void *values, size_t count, size_t size, value_reader *read) {
    if (!stream || !bits || !bit_count || !values)
        return SOFTBIT_ERR_NULL;
    *bit_count = 0;
    if (stream->read && stream->read != read)
        return SOFTBIT_ERR_STREAM_FORMAT;
    if (!stream->read && count > 0) {
        softbit_segments_restart(&stream->segments);
        memset(stream->buffer, 0, size);
        stream->read = read;
        stream->value_bytes = size;
    }
    for (size_t done = 0; done < count;) {
        const size_t more = min_size(count - done, stream->capacity - stream->held);
        memcpy(stream->buffer + (1 + stream->held) * size, (const char *)values + done * size,
               more * size);
        stream->held += more;
        done += more;
        if (stream->held == stream->capacity)
            decode_held(stream, bits, bit_count, false);
    }
    return SOFTBIT_OK;
}

softbit_status softbit_viterbi_stream_decode(softbit_viterbi_stream *stream, uint8_t *bits,
                                             size_t *bit_count, const softbit_llr *llr,
                                             size_t count) {
    return take(stream, bits, bit_count, llr, count, sizeof *llr, read_llrs);
}

softbit_status softbit_viterbi_stream_decode_float(softbit_viterbi_stream *stream, uint8_t *bits,
                                                   size_t *bit_count, const float *values,
                                                   size_t count) {
    if (stream && values &&
        SIMD_PICK(input_kernels, stream->segments.engine.backend)->has_nan(values, count))
        return SOFTBIT_ERR_NAN;
    return take(stream, bits, bit_count, values, count, sizeof *values, read_floats);
}

softbit_status softbit_viterbi_stream_finish(softbit_viterbi_stream *stream, uint8_t *bits,
                                             size_t *bit_count) {
    if (!stream || !bits || !bit_count)
        return SOFTBIT_ERR_NULL;
    *bit_count = 0;
    while (stream->held > 0)
        decode_held(stream, bits, bit_count, true);
    stream->read = NULL;
    return SOFTBIT_OK;
}

softbit_status softbit_viterbi_stream_get_state(const softbit_viterbi_stream *stream,
                                                softbit_viterbi_stream_state *state) {
    if (!stream || !state)
        return SOFTBIT_ERR_NULL;
    const uint32_t size = state->size;
    if (size < sizeof size)
        return SOFTBIT_ERR_CONFIG_SIZE;
    memset(state, 0, size);
    memcpy(state, &stream->segments.state, min_size(size, sizeof *state));
    state->size = size;
    return SOFTBIT_OK;
}
