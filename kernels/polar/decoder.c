/* The decoder's memory, its choice of code and kernel, and its call for a user's code. */
#include "polar/decoder.h"

#include "core/config.h"
#include "core/levels.h"
#include "transport/shared_gold.h"

/* ---- The object ---- */

static softbit_status read_config(softbit_polar_decoder_config *config, const void *given) {
    TRY(READ_CONFIG(*config, given));
    config->max_length = config->max_length ? config->max_length : SOFTBIT_POLAR_MAX_LENGTH;
    config->max_list = config->max_list ? config->max_list : POLAR_USUAL_LIST;
    if (!is_polar_length(config->max_length))
        return SOFTBIT_ERR_POLAR_LENGTH;
    return config->max_list <= SOFTBIT_POLAR_MAX_LIST ? SOFTBIT_OK : SOFTBIT_ERR_LIST_SIZE;
}

softbit_status softbit_polar_decoder_build(arena *memory, const void *unused, const void *given) {
    (void)unused;
    softbit_polar_decoder_config config;
    const softbit_backend *backend;
    TRY(read_config(&config, given));
    TRY(softbit_backend_get(&backend, config.isa));
    const size_t n = max_size(config.max_length, POLAR_LEAST_LENGTH);
    const size_t lanes = SIMD_PICK(polar_sc_kernels, backend)->lanes;
    const bool batches = !config.one_at_a_time;
    const size_t width = batches ? WIDEST_ROW : polar_span(config.max_list);
    const size_t work = max_size(list_work(n, width, lanes), batches ? sc_batch_work(n, lanes) : 0);

    /* All cleared: a group that is not full runs its spare lanes on whatever is there. */
    softbit_polar_decoder *decoder = arena_take_padded(memory, 1, sizeof *decoder, 0);
    polar_step *steps = ARENA_TAKE(memory, polar_step, most_steps(n, batches ? 1 : POLAR_OCTET));
    crc_column *columns = ARENA_TAKE(memory, crc_column, n);
    int16_t *channel =
        arena_take_padded(memory, (batches ? lanes : 1) * channel_stride(n), sizeof(int16_t), 0);
    int16_t *scratch = arena_take_padded(memory, channel_stride(n), sizeof(int16_t), 0);
    int16_t *octets = arena_take_padded(memory, (n / POLAR_OCTET + 1) * max_size(width, lanes),
                                        sizeof(int16_t), 0);
    void *rows = arena_take_padded(memory, work, sizeof(int16_t), 0);
    if (!decoder)
        return SOFTBIT_OK;
    decoder->backend = backend;
    decoder->config = config;
    decoder->lanes = lanes;
    decoder->steps = steps;
    decoder->columns = columns;
    decoder->channel = channel;
    decoder->reception =
        (polar_reception){.layout = &decoder->layout, .scratch = scratch, .shift = USUAL_SHIFT};
    decoder->job = (polar_job){.layout = &decoder->layout,
                               .steps = steps,
                               .columns = columns,
                               .channel = channel,
                               .work = rows,
                               .octets = octets};
    return SOFTBIT_OK;
}

softbit_status softbit_polar_decoder_size(size_t *bytes,
                                          const softbit_polar_decoder_config *config) {
    return object_size(softbit_polar_decoder_build, bytes, NULL, config);
}

softbit_status softbit_polar_decoder_init(softbit_polar_decoder **decoder, void *memory,
                                          size_t bytes,
                                          const softbit_polar_decoder_config *config) {
    return object_init(softbit_polar_decoder_build, decoder, memory, bytes, NULL, config);
}

const softbit_backend *softbit_polar_backend(const softbit_polar_decoder *decoder) {
    return decoder->backend;
}

softbit_status softbit_polar_take_options(const softbit_polar_decoder *decoder,
                                          softbit_polar_options *known,
                                          const softbit_polar_options *given) {
    return softbit_polar_read_options(known, given, decoder->config.max_list);
}

/* ---- The code ---- */

bool softbit_polar_fits(const softbit_polar_decoder *decoder, polar_shape shape) {
    const size_t most = decoder->config.max_length;
    return most >= polar_most_nr_length(shape) || most >= softbit_polar_nr_length(shape);
}

void softbit_polar_choose_nr(softbit_polar_decoder *decoder, polar_shape shape) {
    const polar_shape last = decoder->shape;
    if (last.payload_bits == shape.payload_bits && last.padding == shape.padding &&
        last.sent_bits == shape.sent_bits && last.uplink == shape.uplink)
        return;
    softbit_polar_nr_layout(&decoder->layout, shape);
    decoder->shape = shape;
    decoder->steps_unit = 0;
}

static void choose_plain(softbit_polar_decoder *decoder, const softbit_polar_code *code) {
    const polar_layout *last = &decoder->layout;
    if (!last->sub_blocks && last->sent_bits == code->length && last->crc_bits == code->crc_bits) {
        unsigned changes = 0;
        for (size_t i = 0; i < code->length / 8; i++)
            changes |= decoder->frozen[i] ^ code->frozen[i];
        if (changes == 0)
            return;
    }
    softbit_polar_plain_layout(&decoder->layout, code);
    memcpy(decoder->frozen, code->frozen, code->length / 8);
    decoder->shape = (polar_shape){0};
    decoder->steps_unit = 0;
}

static void find_columns(softbit_polar_decoder *decoder) {
    const polar_layout *layout = &decoder->layout;
    const uint8_t one = 0x80;
    uint32_t generator, power = 1; /* x^crc_bits is the generator's lower terms */
    softbit_crc(decoder->backend, &generator, &one, 1, layout->crc);
    const uint32_t top = 1U << layout->crc_bits;
    generator |= top;
    for (size_t i = polar_k(layout); i-- > 0;) {
        decoder->columns[i] = (crc_column){(int16_t)power, (int16_t)(power >> 16)};
        power = power << 1 ^ (power & top >> 1 ? generator : 0);
    }
}

static void need_steps(softbit_polar_decoder *decoder, size_t unit, bool for_list) {
    if (decoder->steps_unit == unit && decoder->steps_for_list == for_list)
        return;
    softbit_polar_plan(decoder->steps, &decoder->layout, unit, for_list);
    if (for_list && decoder->layout.crc_bits > 0)
        find_columns(decoder);
    decoder->steps_unit = unit;
    decoder->steps_for_list = for_list;
}

/* ---- A group ---- */

size_t softbit_polar_group_size(const softbit_polar_decoder *decoder, size_t list, size_t left) {
    if (decoder->config.one_at_a_time || polar_span(list) > POLAR_USUAL_LIST)
        return 1;
    /* A batch takes as long with lanes to spare, so a few blocks are faster one by one. */
    const size_t most = takes_list_kernel(decoder, list) ? LISTS_IN_BATCH : decoder->lanes;
    return 2 * left > most ? min_size(left, most) : 1;
}

static uint64_t reversed_in_bytes(uint64_t x) {
    x = (x & 0x5555555555555555) << 1 | (x >> 1 & 0x5555555555555555);
    x = (x & 0x3333333333333333) << 2 | (x >> 2 & 0x3333333333333333);
    return (x & 0x0F0F0F0F0F0F0F0F) << 4 | (x >> 4 & 0x0F0F0F0F0F0F0F0F);
}

static const uint32_t *flips_of(softbit_polar_decoder *decoder, polar_scrambling scrambling) {
    const size_t count = decoder->layout.sent_bits;
    if (scrambling.c_init == decoder->scrambling.c_init &&
        scrambling.from == decoder->scrambling.from && count <= decoder->flip_count)
        return decoder->flips;
    gold sequence = softbit_gold_from(scrambling.c_init, scrambling.from);
    for (size_t i = 0; i < count; i += GOLD_WORD_BITS) {
        const uint64_t word = __builtin_bswap64(reversed_in_bytes(gold_next_word(&sequence)));
        decoder->flips[i / POLAR_WORD] = (uint32_t)word;
        decoder->flips[i / POLAR_WORD + 1] = (uint32_t)(word >> POLAR_WORD);
    }
    decoder->scrambling = scrambling;
    decoder->flip_count = count;
    return decoder->flips;
}

void softbit_polar_load(softbit_polar_decoder *decoder, size_t slot, const softbit_llr *llr,
                        const polar_scrambling *scrambling) {
    int16_t *channel = decoder->channel + slot * channel_stride(decoder->layout.length);
    decoder->reception.llr = llr;
    decoder->reception.flips = scrambling ? flips_of(decoder, *scrambling) : NULL;
    decoder->heard[slot] = (uint16_t)SIMD_PICK(polar_receive_kernel, decoder->backend)
                               ->receive(channel, &decoder->reception);
}

void softbit_polar_run(softbit_polar_decoder *decoder, size_t list, size_t blocks) {
    const softbit_backend *backend = decoder->backend;
    polar_job *job = &decoder->job;
    job->list = list;
    if (!takes_list_kernel(decoder, list)) {
        const polar_sc_kernels *kernels = SIMD_PICK(polar_sc_kernels, backend);
        need_steps(decoder, blocks > 1 ? 1 : decoder->lanes, false);
        blocks > 1 ? kernels->run_batch(job) : kernels->run_one(job);
        return;
    }
    need_steps(decoder, POLAR_OCTET, true);
    if (blocks > 1)
        SIMD_PICK(polar_list_batch_kernel, backend)->run(job);
    else if (polar_span(list) == 8)
        SIMD_PICK(polar_list8_kernel, backend)->run(job);
    else if (polar_span(list) == 16)
        SIMD_PICK(polar_list16_kernel, backend)->run(job);
    else
        SIMD_PICK(polar_list32_kernel, backend)->run(job);
}

/* ---- A user's code ---- */

static float detection_of(const softbit_polar_decoder *decoder, const uint8_t *payload,
                          const softbit_llr *llr) {
    uint8_t codeword[SOFTBIT_POLAR_MAX_LENGTH / 8];
    softbit_polar_send(decoder->backend, codeword, 0, payload, &decoder->layout, 0);
    return softbit_polar_detection(llr, codeword, decoder->layout.sent_bits);
}

softbit_status softbit_polar_decode(softbit_polar_decoder *decoder, uint8_t *payloads,
                                    softbit_polar_result *results, const softbit_llr *llr,
                                    size_t blocks, const softbit_polar_code *code,
                                    const softbit_polar_options *options) {
    if (!decoder || !payloads || !llr)
        return SOFTBIT_ERR_NULL;
    softbit_polar_code known;
    softbit_polar_options how;
    size_t bits;
    TRY(softbit_polar_read_code(&known, &bits, code));
    TRY(softbit_polar_take_options(decoder, &how, options));
    if (known.length > decoder->config.max_length)
        return SOFTBIT_ERR_TOO_LARGE;
    choose_plain(decoder, &known);

    const uint16_t no_mask = 0;
    const polar_crc_test test = {0, &no_mask, 1};
    for (size_t first = 0, count; first < blocks; first += count) {
        count = softbit_polar_group_size(decoder, how.list, blocks - first);
        for (size_t i = 0; i < count; i++)
            softbit_polar_load(decoder, i, llr + (first + i) * known.length, NULL);
        softbit_polar_run(decoder, how.list, count);
        for (size_t i = first; i < first + count; i++) {
            uint8_t *payload = payloads + i * bytes_for_bits(bits);
            const bool passed = softbit_polar_read(decoder, i - first, payload, bits, &test).passed;
            if (results)
                results[i] = (softbit_polar_result){
                    passed, how.measure_detection
                                ? detection_of(decoder, payload, llr + i * known.length)
                                : 0};
        }
    }
    return SOFTBIT_OK;
}
