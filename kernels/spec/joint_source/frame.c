#include "spec/joint_source/frame.h"

#include "spec/lte/circular.h"

softbit_status softbit_joint_frame_read(joint_frame *frame,
                                        const softbit_joint_source_config *given) {
    softbit_joint_source_config config;
    TRY(READ_CONFIG(config, given));
    const uint32_t k = config.k ? config.k : 4096;
    const softbit_modulation modulation = config.modulation ? config.modulation : SOFTBIT_QAM16;
    if (softbit_lte_k_at_least(k) != k)
        return SOFTBIT_ERR_BLOCK_SIZE;
    if (modulation != SOFTBIT_QPSK && modulation != SOFTBIT_QAM16 && modulation != SOFTBIT_QAM64)
        return SOFTBIT_ERR_MODULATION;
    if ((unsigned)config.mapping > SOFTBIT_MAPPING_PRIORITISED || config.reserved ||
        config.reserved_too)
        return SOFTBIT_ERR_RANGE;
    TRY(read_metric_bits(&config.metric_bits));
    *frame =
        (joint_frame){.k = k,
                      .length = SOFTBIT_LTE_CODE_BITS(k),
                      .samples = SOFTBIT_JOINT_SOURCE_SAMPLES(k, (uint32_t)modulation),
                      .isa = config.isa,
                      .metric_bits = config.metric_bits,
                      .constellation = {.modulation = modulation},
                      .mapping = config.mapping,
                      .code = {.size = sizeof frame->code, .standard = SOFTBIT_TURBO_LTE, .k = k}};
    if (!config.source.words && config.source.word_count == 0)
        return SOFTBIT_OK;
    return softbit_source_tree_grow(&frame->tree, &config.source);
}

/* ---- The order of the code bits ---- */

/* Walks LTE's circular buffer (TS 36.212 5.1.4.1), made of the first `used` bits of each stream. */
typedef struct {
    size_t stream_length, used, rows, place;
    size_t d2_offset; /* LTE reads d2 one bit later than d1 */
} buffer_walk;

static buffer_walk walk_of(const joint_frame *frame, size_t used, size_t d2_offset) {
    return (buffer_walk){frame->k + 4, used, divide_up(used, SUBBLOCK_COLUMNS), 0, d2_offset};
}

static uint32_t next_bit(buffer_walk *walk) {
    const size_t cells = SUBBLOCK_COLUMNS * walk->rows, dummies = cells - walk->used;
    for (;;) {
        const size_t place = walk->place++ % (3 * cells);
        const size_t stream = place < cells ? 0 : 1 + (place - cells) % 2;
        const size_t read = place < cells ? place : (place - cells) / 2;
        const size_t written =
            column_at(read / walk->rows) + SUBBLOCK_COLUMNS * (read % walk->rows);
        const size_t bit = (written + (stream == 2 ? walk->d2_offset : 0)) % cells;
        if (bit >= dummies)
            return (uint32_t)(stream * walk->stream_length + bit - dummies);
    }
}

/* It fills I's bits, the sign first, and then Q's. In a 3GPP label, the two alternate. */
static void prioritised_order(uint32_t *order, const joint_frame *frame) {
    const size_t k = frame->k, per_axis = (size_t)frame->constellation.modulation / 2;
    buffer_walk systematic = walk_of(frame, k, 0), parity = systematic;
    parity.place = SUBBLOCK_COLUMNS * parity.rows;
    for (size_t i = 0; i < frame->length; i++) {
        const size_t axis = i / per_axis, level = i % per_axis;
        order[axis / 2 * 2 * per_axis + 2 * level + axis % 2] =
            i >= 3 * k ? (uint32_t)joint_tail_position(frame, i - 3 * k)
                       : next_bit(axis < k && level == 0 ? &systematic : &parity);
    }
}

void softbit_joint_frame_order(uint32_t *order, const joint_frame *frame) {
    if (frame->mapping == SOFTBIT_MAPPING_PRIORITISED) {
        prioritised_order(order, frame);
        return;
    }
    buffer_walk walk = walk_of(frame, frame->k + 4, 1);
    walk.place = 2 * walk.rows; /* k0 of rv 0 */
    for (size_t i = 0; i < frame->length; i++)
        order[i] = next_bit(&walk);
}

/* ---- The options ---- */

softbit_status softbit_joint_options_read(softbit_joint_source_options *options,
                                          const softbit_joint_source_options *given) {
    TRY(READ_CONFIG(*options, given));
    if ((unsigned)options->algorithm > SOFTBIT_LOGMAP)
        return SOFTBIT_ERR_ALGORITHM;
    if (options->iterations == 0)
        options->iterations = 12;
    return options->iterations <= SOFTBIT_TURBO_MAX_ITERATIONS ? SOFTBIT_OK : SOFTBIT_ERR_RANGE;
}
