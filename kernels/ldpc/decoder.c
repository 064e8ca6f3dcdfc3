/* The decoder's object and its loop: gains, iterations, stop rules and outputs. */
#include "core/iteration.h"
#include "ldpc/kernels.h"
#include "ldpc/shared.h"
#include "spec/ldpc/schedule.h"

struct softbit_ldpc_decoder {
    const softbit_backend *backend;
    const ldpc_io_kernels *io;
    uint8_t *room;
    size_t room_bytes;
    ldpc_plan plan; /* for the last call's code, unless it has no rows */
    bool routed;
    int gain_guess;
};

static size_t bytes_for(const softbit_backend *backend, const ldpc_shape *shape, size_t blocks) {
    ldpc_plan plan;
    arena counted = arena_counting();
    softbit_ldpc_lay_out(&plan, &counted, shape, blocks,
                         SIMD_PICK(ldpc_iteration_kernels, backend)->lanes);
    return counted.used;
}

softbit_status softbit_ldpc_decoder_build(arena *memory, const void *code, const void *config) {
    softbit_ldpc_decoder made = {0};
    softbit_ldpc_config known;
    ldpc_shape largest;
    TRY(softbit_ldpc_read_largest(&largest, code));
    TRY(READ_CONFIG(known, config));
    TRY(softbit_backend_get(&made.backend, known.isa));
    made.io = SIMD_PICK(ldpc_io_kernels, made.backend);
    made.room_bytes = bytes_for(made.backend, &largest, 1);
    softbit_ldpc_decoder *decoder = ARENA_TAKE(memory, softbit_ldpc_decoder, 1);
    made.room = arena_take_padded(memory, made.room_bytes, 1, 0);
    if (decoder)
        *decoder = made;
    return SOFTBIT_OK;
}

softbit_status softbit_ldpc_decoder_size(size_t *bytes, const softbit_ldpc_code *largest,
                                         const softbit_ldpc_config *config) {
    return object_size(softbit_ldpc_decoder_build, bytes, largest, config);
}

softbit_status softbit_ldpc_decoder_init(softbit_ldpc_decoder **decoder, void *memory, size_t bytes,
                                         const softbit_ldpc_code *largest,
                                         const softbit_ldpc_config *config) {
    return object_init(softbit_ldpc_decoder_build, decoder, memory, bytes, largest, config);
}

/* ---- Planning ---- */

/* Wider rows than NR's widest would be no faster. */
static size_t blocks_wanted(const ldpc_shape *shape, size_t blocks) {
    size_t side_by_side = 1;
    while (side_by_side < min_size(blocks, LDPC_MOST_BLOCKS) &&
           2 * side_by_side * shape->lifting <= SOFTBIT_LDPC_NR_MAX_LIFTING)
        side_by_side *= 2;
    return side_by_side;
}

static softbit_status plan_for(softbit_ldpc_decoder *decoder, const ldpc_shape *shape,
                               size_t blocks) {
    ldpc_plan *plan = &decoder->plan;
    const bool same_code = softbit_ldpc_same_code(shape, &plan->shape);
    size_t side_by_side = blocks_wanted(shape, blocks);
    while (!(same_code && side_by_side == plan->blocks)) {
        if (bytes_for(decoder->backend, shape, side_by_side) <= decoder->room_bytes) {
            arena room = {.base = decoder->room};
            softbit_ldpc_lay_out(plan, &room, shape, side_by_side,
                                 SIMD_PICK(ldpc_iteration_kernels, decoder->backend)->lanes);
            softbit_ldpc_keep_table(&plan->shape, plan->table);
            softbit_ldpc_list_rows(plan);
            decoder->routed = false;
            break;
        }
        if ((side_by_side /= 2) == 0)
            return SOFTBIT_ERR_TOO_LARGE;
    }
    return SOFTBIT_OK;
}

static bool is_silent(const void *values, size_t bytes) {
    const uint8_t *at = values, *const end = at + bytes;
    for (uint64_t word; (size_t)(end - at) >= sizeof word; at += sizeof word) {
        memcpy(&word, at, sizeof word);
        if (word != 0)
            return false;
    }
    while (at < end && *at == 0)
        at++;
    return at == end;
}

/* A row whose own column is silent sends only zeros, so skipping it changes no result. */
static void route_received_rows(softbit_ldpc_decoder *decoder) {
    ldpc_plan *plan = &decoder->plan;
    for (ldpc_row *row = plan->rows; row < plan->rows + plan->shape.rows; row++) {
        const bool received =
            row->degree > 0 && (row->own == LDPC_NONE ||
                                !is_silent(plan->channel + row->own * plan->width, plan->width));
        decoder->routed &= received == row->received;
        row->received = received;
    }
    if (!decoder->routed)
        softbit_ldpc_route(plan);
    decoder->routed = true;
}

/* ---- Blocks side by side ---- */

/* True LLRs get about 4 steps to a nat. Exactly 4 would round every odd LLR upward. */
static block_gain gain_for(softbit_ldpc_decoder *decoder, const softbit_llr *llr,
                           softbit_algorithm algorithm) {
    if (algorithm == SOFTBIT_LOGMAP)
        return (block_gain){.shift = 5, .divisor = 63};
    return SIMD_PICK(ldpc_gain_kernels, decoder->backend)
        ->find_gain(&decoder->gain_guess, llr, &decoder->plan.shape);
}

typedef struct {
    softbit_ldpc_options options;
    size_t count; /* of blocks; and the caller's arrays, from the first of them on */
    uint8_t *bits;
    softbit_llr *soft;
    softbit_ldpc_result *results;
    const softbit_llr *llr;
    block_gain gains[LDPC_MOST_BLOCKS];
    bool running[LDPC_MOST_BLOCKS], ending[LDPC_MOST_BLOCKS];
} group;

/* For the blocks that are ending, from the posteriors in the spare slots. */
static void write_soft_column(const softbit_ldpc_decoder *decoder, const group *blocks,
                              size_t column) {
    const ldpc_shape *shape = &decoder->plan.shape;
    const size_t z = shape->lifting;
    const int8_t *posteriors = decoder->io->separate(&decoder->plan, z);
    for (size_t b = 0; b < blocks->count; b++) {
        if (!blocks->ending[b])
            continue;
        const softbit_llr *llr = blocks->llr + b * ldpc_code_bits(shape);
        decoder->io->write_soft(
            blocks->soft + b * ldpc_soft_bits(shape) + column * z, posteriors + b * z,
            column < shape->punctured ? NULL : llr + (column - shape->punctured) * z, z,
            blocks->gains[b]);
    }
}

static void write_soft(const softbit_ldpc_decoder *decoder, const group *blocks) {
    const ldpc_plan *plan = &decoder->plan;
    const ldpc_shape *shape = &plan->shape;
    for (size_t home = 0; home < plan->home_count; home++) {
        decoder->io->gather(plan, home, 1);
        write_soft_column(decoder, blocks, plan->homes[home].column);
    }
    for (const ldpc_row *row = plan->rows; row < plan->rows + shape->rows; row++)
        if (row->own != LDPC_NONE) {
            SIMD_PICK(ldpc_review_kernels, decoder->backend)
                ->finish_own_column(plan, ldpc_spare(plan, 0), row, blocks->options.algorithm);
            write_soft_column(decoder, blocks, row->own);
        }
    for (size_t b = 0; b < blocks->count; b++)
        for (size_t i = 0; blocks->ending[b] && i < shape->fillers; i++)
            blocks->soft[b * ldpc_soft_bits(shape) + ldpc_message_bits(shape) + i] =
                SOFTBIT_LLR_KNOWN_ZERO;
}

static bool crc_holds(const softbit_ldpc_decoder *decoder, const uint8_t *bits, softbit_stop rule) {
    uint32_t crc = 1;
    softbit_crc(decoder->backend, &crc, bits, ldpc_message_bits(&decoder->plan.shape),
                crc_of_stop(rule));
    return crc == 0;
}

/* The first block to be decided after an iteration sets `separated`, for the others. */
static softbit_llr decide(const softbit_ldpc_decoder *decoder, uint8_t *bits,
                          const int8_t **separated, size_t block, block_gain gain) {
    const ldpc_plan *plan = &decoder->plan;
    const size_t message = ldpc_message_bits(&plan->shape);
    if (plan->blocks == 1 && plan->shape.fillers == 0 && plan->width == plan->vectors * plan->lanes)
        return decoder->io->decide_at_home(bits, plan, gain);
    if (!*separated) {
        decoder->io->gather(plan, 0, divide_up(message, plan->shape.lifting));
        *separated = decoder->io->separate(plan, message);
    }
    return decoder->io->decide(bits, *separated + block * message, message, gain);
}

/* Applies the stop rule after an iteration. Returns how many blocks end there. */
static size_t review(const softbit_ldpc_decoder *decoder, group *blocks, uint32_t iterations) {
    const ldpc_plan *plan = &decoder->plan;
    const softbit_stop rule = blocks->options.stop;
    const bool last = iterations == blocks->options.iterations;
    bool may_stop[LDPC_MOST_BLOCKS];
    memcpy(may_stop, blocks->running, sizeof may_stop);
    if (rule == SOFTBIT_STOP_PARITY)
        SIMD_PICK(ldpc_review_kernels, decoder->backend)->test_parity(plan, may_stop);

    const size_t message = ldpc_message_bits(&plan->shape);
    const int8_t *separated = NULL;
    size_t ended = 0;
    for (size_t b = 0; b < blocks->count; b++) {
        blocks->ending[b] = false;
        if (!(last ? blocks->running[b] : may_stop[b]))
            continue;
        uint8_t *bits = blocks->bits + b * bytes_for_bits(message);
        const softbit_llr weakest = decide(decoder, bits, &separated, b, blocks->gains[b]);
        const bool stopped = rule != SOFTBIT_STOP_NEVER && may_stop[b] && weakest > 0 &&
                             (rule == SOFTBIT_STOP_PARITY || crc_holds(decoder, bits, rule));
        if (!stopped && !last)
            continue;
        if (blocks->results)
            blocks->results[b] = (softbit_ldpc_result){iterations, weakest, stopped, {0}};
        blocks->running[b] = false;
        blocks->ending[b] = true;
        ended++;
    }
    if (blocks->soft && ended > 0)
        write_soft(decoder, blocks);
    return ended;
}

static void decode_group(softbit_ldpc_decoder *decoder, group *blocks) {
    const ldpc_plan *plan = &decoder->plan;
    const softbit_ldpc_options *options = &blocks->options;
    memset(blocks->running, 0, sizeof blocks->running);
    for (size_t b = 0; b < blocks->count; b++) {
        blocks->gains[b] =
            gain_for(decoder, blocks->llr + b * ldpc_code_bits(&plan->shape), options->algorithm);
        blocks->running[b] = true;
    }
    decoder->io->quantise(plan, blocks->llr, blocks->gains, blocks->count);
    route_received_rows(decoder);
    decoder->io->load_homes(plan);

    size_t running = blocks->count;
    for (uint32_t iteration = 1; running > 0; iteration++) {
        const bool last = iteration == options->iterations;
        const ldpc_stage stage = iteration == 1          ? LDPC_FIRST
                                 : last && !blocks->soft ? LDPC_LAST
                                                         : LDPC_MIDDLE;
        SIMD_PICK(ldpc_iteration_kernels, decoder->backend)
            ->iterate(plan, options->algorithm, stage);
        if (last || options->stop != SOFTBIT_STOP_NEVER)
            running -= review(decoder, blocks, iteration);
    }
}

softbit_status softbit_ldpc_decode(softbit_ldpc_decoder *decoder, uint8_t *bits, softbit_llr *soft,
                                   softbit_ldpc_result *results, const softbit_llr *llr,
                                   const softbit_ldpc_code *code, size_t blocks,
                                   const softbit_ldpc_options *options) {
    if (!decoder || !bits || !llr)
        return SOFTBIT_ERR_NULL;
    ldpc_shape shape;
    group next;
    TRY(softbit_ldpc_read_code(&shape, code));
    TRY(softbit_ldpc_read_options(&next.options, options));
    TRY(plan_for(decoder, &shape, blocks));
    for (size_t done = 0; done < blocks; done += next.count) {
        next.count = min_size(blocks - done, decoder->plan.blocks);
        next.bits = bits + done * bytes_for_bits(ldpc_message_bits(&shape));
        next.soft = soft ? soft + done * ldpc_soft_bits(&shape) : NULL;
        next.results = results ? results + done : NULL;
        next.llr = llr + done * ldpc_code_bits(&shape);
        decode_group(decoder, &next);
    }
    return SOFTBIT_OK;
}
