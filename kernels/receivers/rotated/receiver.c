#include "receivers/rotated/filter.h"
#include "receivers/rotated/rotation.h"
#include "spec/rotated/options.h"

struct softbit_rotated_receiver {
    const softbit_backend *backend;
    const rotated_decoder_kernels *kernels;
    rotated_shape shape;
    softbit_equaliser equaliser;
    softbit_cf32 *rotation;
    rotated_decoder decoder;
    rotated_filter filter; /* or the demapper */
    rotated_demapper demapper;
    rotated_group group; /* the frames being decoded */
    /* With 8-bit metrics the decoder takes two groups at once, and this holds the second. */
    softbit_rotated_receiver *twin;
};

static bool is_exact(const softbit_rotated_receiver *self) {
    return self->equaliser == SOFTBIT_EQUALISER_EXACT;
}

/* ---- The object ---- */

/* Everything after the object itself. */
static softbit_status lay_out(softbit_rotated_receiver *self, arena *from) {
    const rotated_shape *shape = &self->shape;
    const size_t lanes = self->kernels->lanes, row = lanes * sizeof(int16_t);
    self->rotation = ARENA_TAKE(from, softbit_cf32, shape->blocks * shape->blocks);
    rotated_decoder *decoder = &self->decoder;
    decoder->shape = shape;
    decoder->row_of_code_bit = ARENA_TAKE(from, uint32_t, shape->length);
    decoder->row_of_sent_bit = ARENA_TAKE(from, uint32_t, shape->length);
    decoder->to_code = ARENA_TAKE(from, uint32_t, code_rows(shape, lanes) * lanes);
    decoder->from_code = ARENA_TAKE(from, uint32_t, stream_rows(shape, lanes) * lanes);
    decoder->channel = arena_take(from, shape->length, row);
    decoder->messages = arena_take(from, shape->length, row);
    decoder->before = arena_take(from, shape->length + shape->blocks, row);
    decoder->behind = arena_take(from, shape->length, row);
    decoder->alpha = arena_take(from, shape->steps << shape->memory, row);
    decoder->posterior = arena_take(from, shape->k, row);
    if (!is_exact(self)) {
        self->filter =
            (rotated_filter){.backend = self->backend,
                             .shape = shape,
                             .rotation = self->rotation,
                             .widely_linear = self->equaliser == SOFTBIT_EQUALISER_WIDELY_LINEAR};
        return softbit_rotated_filter_lay_out(&self->filter, from, lanes);
    }
    rotated_demapper *demapper = &self->demapper;
    demapper->rotation = self->rotation;
    demapper->points = ARENA_TAKE(from, softbit_cf32, (size_t)1 << shape->symbol_bits);
    demapper->energies = ARENA_TAKE(from, float, label_count(shape) * shape->blocks);
    demapper->matched = arena_take(from, 2 * shape->symbols, 2 * row);
    demapper->stream_snrs = arena_take(from, shape->blocks, 2 * row);
    demapper->received_energy = arena_take(from, 2 * label_count(shape), row);
    demapper->costs = arena_take(from, label_count(shape), row);
    return SOFTBIT_OK;
}

static softbit_status find_rows(const rotated_decoder *decoder, const softbit_rotated_code *code) {
    const rotated_shape *shape = decoder->shape;
    uint32_t *permutation = decoder->interleaver;
    for (size_t b = 0; b < shape->blocks; b++) {
        TRY(stream_interleaver(permutation, permutation + shape->stream_length, code, shape, b));
        for (size_t i = 0; i < shape->stream_length; i++) {
            const uint32_t row = (uint32_t)(i * shape->blocks + b);
            decoder->row_of_code_bit[permutation[i] * shape->blocks + b] = row;
            decoder->row_of_sent_bit[sent_position(shape, b, i)] = row;
        }
    }
    return SOFTBIT_OK;
}

static void fill_demapper_tables(const softbit_rotated_receiver *self) {
    const rotated_shape *shape = &self->shape;
    const rotated_demapper *demapper = &self->demapper;
    const size_t blocks = shape->blocks, points = (size_t)1 << shape->symbol_bits;
    for (size_t label = 0; label < points; label++)
        demapper->points[label] = softbit_rotation_point(self->backend, shape, label);
    for (size_t i = 0; i < label_count(shape) * blocks; i++) {
        softbit_cf32 sum = {0};
        for (size_t j = blocks, label = i / blocks; j-- > 0; label >>= shape->symbol_bits) {
            const softbit_cf32 term = complex_product(self->rotation[i % blocks * blocks + j],
                                                      demapper->points[label & (points - 1)]);
            sum = (softbit_cf32){sum.re + term.re, sum.im + term.im};
        }
        demapper->energies[i] = sum.re * sum.re + sum.im * sum.im;
    }
}

/* `made` is NULL if the arena only counts. */
static softbit_status build_one(softbit_rotated_receiver **made, arena *memory,
                                const softbit_rotated_code *code, const rotated_shape *shape,
                                const softbit_rotated_receiver_config *config) {
    *made = ARENA_TAKE(memory, softbit_rotated_receiver, 1);
    softbit_rotated_receiver counted, *self = *made ? *made : &counted;
    *self = (softbit_rotated_receiver){.shape = *shape, .equaliser = config->equaliser};
    TRY(softbit_backend_get(&self->backend, config->isa));
    self->kernels = SIMD_PICK(rotated_decoder_kernels, self->backend);
    TRY(lay_out(self, memory));
    if (!*made)
        return SOFTBIT_OK;

    TRY(find_rows(&self->decoder, code));
    memset(self->decoder.channel, 0, shape->length * self->kernels->lanes * sizeof(int16_t));
    SIMD_PICK(rotated_window_kernels, self->backend)->plan(&self->decoder);
    for (size_t i = 0; i < code->blocks * code->blocks; i++)
        self->rotation[i] = softbit_rotation_entry(shape, i / code->blocks, i % code->blocks);
    if (!is_exact(self))
        return softbit_rotated_filter_init(&self->filter);
    fill_demapper_tables(self);
    return SOFTBIT_OK;
}

softbit_status softbit_rotated_receiver_build(arena *memory, const void *given_code,
                                              const void *given_config) {
    softbit_rotated_code code;
    rotated_shape shape;
    softbit_rotated_receiver_config config;
    softbit_rotated_receiver *self, *twin = NULL;
    TRY(read_rotated_code(&code, &shape, given_code));
    TRY(read_rotated_config(&config, &shape, given_config));
    TRY(build_one(&self, memory, &code, &shape, &config));
    if (config.metric_bits == 8)
        TRY(build_one(&twin, memory, &code, &shape, &config));
    if (self)
        self->twin = twin;
    return SOFTBIT_OK;
}

softbit_status softbit_rotated_receiver_size(size_t *bytes, const softbit_rotated_code *code,
                                             const softbit_rotated_receiver_config *config) {
    return object_size(softbit_rotated_receiver_build, bytes, code, config);
}

softbit_status softbit_rotated_receiver_init(softbit_rotated_receiver **receiver, void *memory,
                                             size_t bytes, const softbit_rotated_code *code,
                                             const softbit_rotated_receiver_config *config) {
    return object_init(softbit_rotated_receiver_build, receiver, memory, bytes, code, config);
}

/* ---- The passes ---- */

/* From the samples, and the last feedback unless `first`, to LLRs of the sent bits. */
static softbit_status equalise(const softbit_rotated_receiver *self, bool first) {
    const rotated_group *group = &self->group;
    if (is_exact(self)) {
        const rotated_demapper_kernels *exact = SIMD_PICK(rotated_demapper_kernels, self->backend);
        if (first)
            exact->begin(&self->demapper, &self->shape, group);
        exact->demap(&self->demapper, &self->decoder, group, first);
        return SOFTBIT_OK;
    }
    if (!first)
        self->kernels->give_feedback(&self->decoder, self->filter.llr, group->frames);
    TRY(softbit_rotated_filter_run(&self->filter, group, first));
    self->kernels->take_channel(&self->decoder, self->filter.llr, group->frames);
    return SOFTBIT_OK;
}

static softbit_status run_passes(const softbit_rotated_receiver *self) {
    const softbit_rotated_options *options = &self->group.options;
    const softbit_rotated_receiver *twin = self->twin;
    for (uint32_t pass = 1; pass <= options->passes; pass++) {
        const bool afresh = pass == 1 || !options->carry_over, last = pass == options->passes;
        TRY(equalise(self, pass == 1));
        if (twin && twin->group.frames > 0)
            TRY(equalise(twin, pass == 1));
        if (twin)
            self->kernels->decode_bytes(&self->decoder, &twin->decoder, options, afresh, last);
        else if (self->group.frames > 1)
            self->kernels->decode(&self->decoder, options, afresh, last);
        else
            SIMD_PICK(rotated_window_kernels, self->backend)
                ->decode(&self->decoder, options, afresh, last);
    }
    return SOFTBIT_OK;
}

/* Takes up to `most` frames off the front of `rest`. */
static void take_group(softbit_rotated_receiver *self, rotated_group *rest, size_t most) {
    const size_t frames = min_size(rest->frames, most), size = frames * sample_size(rest);
    self->group = *rest;
    self->group.frames = frames;
    rest->frames -= frames;
    rest->received = (const char *)rest->received + size * self->shape.symbols;
    rest->gains = (const char *)rest->gains + size * self->shape.blocks;
}

/* ---- A call ---- */

static softbit_status check_input(const softbit_rotated_receiver *self, const rotated_group *all) {
    if (!(all->noise_variance >= 0))
        return SOFTBIT_ERR_NOISE_VARIANCE;
    const rotated_sample_kernels *kernels = SIMD_PICK(rotated_sample_kernels, self->backend);
    if (all->floats &&
        !(kernels->are_usable(all->received, 2 * all->frames * self->shape.symbols) &&
          kernels->are_usable(all->gains, 2 * all->frames * self->shape.blocks)))
        return SOFTBIT_ERR_NAN;
    return SOFTBIT_OK;
}

static softbit_status receive(softbit_rotated_receiver *self, uint8_t *bits, softbit_llr *soft,
                              rotated_group all, const softbit_rotated_options *options) {
    if (!self || !bits || !all.received || !all.gains)
        return SOFTBIT_ERR_NULL;
    TRY(read_rotated_options(&all.options, self->equaliser, options));
    TRY(check_input(self, &all));
    TRY(check_metric_bits(self->twin ? 8 : 16, all.options.algorithm));
    const size_t k = self->shape.k, lanes = self->kernels->lanes;
    const size_t few = self->twin ? 0 : lanes > 8 ? 3 : 2; /* so many are quicker one by one */
    for (size_t done = 0; all.frames > 0;) {
        for (softbit_rotated_receiver *one = self; one; one = one->twin)
            take_group(one, &all, all.frames <= few ? 1 : lanes);
        TRY(run_passes(self));
        for (const softbit_rotated_receiver *one = self; one && one->group.frames > 0;
             one = one->twin) {
            one->kernels->decide(&one->decoder, bits + done * bytes_for_bits(k),
                                 soft ? soft + done * k : NULL, one->group.frames);
            done += one->group.frames;
        }
    }
    return SOFTBIT_OK;
}

softbit_status softbit_rotated_receive_ci16(softbit_rotated_receiver *receiver, uint8_t *bits,
                                            softbit_llr *soft, const softbit_ci16 *samples,
                                            const softbit_ci16 *gains, size_t frames,
                                            float noise_variance,
                                            const softbit_rotated_options *options) {
    const rotated_group all = {
        .received = samples, .gains = gains, .frames = frames, .noise_variance = noise_variance};
    return receive(receiver, bits, soft, all, options);
}

softbit_status softbit_rotated_receive_cf32(softbit_rotated_receiver *receiver, uint8_t *bits,
                                            softbit_llr *soft, const softbit_cf32 *samples,
                                            const softbit_cf32 *gains, size_t frames,
                                            float noise_variance,
                                            const softbit_rotated_options *options) {
    const rotated_group all = {.received = samples,
                               .gains = gains,
                               .floats = true,
                               .frames = frames,
                               .noise_variance = noise_variance};
    return receive(receiver, bits, soft, all, options);
}
