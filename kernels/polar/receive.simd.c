/* Gain, descrambling and rate recovery. */
#include "polar/kernels.h"
#include "polar/lanes.h"
#include "polar/triangle.h"

/* After lanes.h, which chooses how vectors are passed. */
#include "core/block_scale.h"

typedef struct {
    const softbit_llr *llr;
    const uint32_t *flips;
    working_scale scale;
    v16 heard;
} source;

SIMD_INLINE v16 conditioned(source *from, v16 llr, size_t at) {
    const v16 x = rescale(llr, from->scale);
    from->heard = v16_add(from->heard, v16_min(v16_abs(x), v16_splat(1)));
    if (!from->flips)
        return x;
    const v16_mask flip = v16_mask_of_bits(from->flips[at / POLAR_WORD] >> at % POLAR_WORD);
    return v16_select(flip, v16_sub(v16_zero(), x), x);
}

/* Stores or adds `count` values from `first` on. Zeros fill the last vector. */
SIMD_INLINE void take(int16_t *to, source *from, size_t first, size_t count, bool add) {
    const softbit_llr *llr = from->llr + first;
    for (size_t i = 0; i < count; i += V16_LANES) {
        const v16 sent =
            i + V16_LANES <= count ? v16_load(llr + i) : v16_load_first(llr + i, count - i);
        const v16 x = conditioned(from, sent, first + i);
        v16_store(to + i, add ? v16_add(v16_load(to + i), x) : x);
    }
}

SIMD_INLINE void fill(int16_t *to, size_t count, int16_t value) {
    for (size_t i = 0; i < count; i += V16_LANES)
        v16_store(to + i, v16_splat(value));
}

/* `stage` holds N values on their way. */
SIMD_INLINE void take_triangle(int16_t *y, int16_t *stage, source *from,
                               const polar_layout *layout) {
    const size_t n = layout->length, sent = layout->sent_bits, punctured = layout->punctured;
    triangle_walk walk = triangle_start(sent);
    fill(y, n, 0);
    for (size_t first = 0; first < sent; first += n) {
        const size_t count = min_size(n, sent - first);
        take(stage, from, first, count, false);
        for (size_t i = 0; i < count; i++) {
            int16_t *sum = &y[(triangle_next(&walk) + punctured) & (n - 1)];
            *sum = (int16_t)(*sum + stage[i]);
        }
    }
}

SIMD_INLINE void move_sub_blocks(int16_t *d, const int16_t *y, size_t size) {
    for (size_t block = 0; block < POLAR_SUB_BLOCKS; block++)
        memcpy(d + softbit_polar_sub_blocks[block] * size, y + block * size, size * sizeof *y);
}

/* With a constant size, each move is one load and one store. */
SIMD_INLINE void order_sub_blocks(int16_t *d, const int16_t *y, size_t length) {
    UNROLLED (stage, 6)
        if (length == (size_t)POLAR_SUB_BLOCKS << stage)
            move_sub_blocks(d, y, (size_t)1 << stage);
}

static size_t receive(int16_t *channel, polar_reception *block) {
    const polar_layout *layout = block->layout;
    const size_t n = layout->length, sent = layout->sent_bits, end = layout->punctured + sent;
    block->shift = survey_block(block->llr, sent, polar_k(layout), block->shift).shift;
    source from = {block->llr, block->flips,
                   splat_scale(lane_scale_of(block->shift, POLAR_LLR_LIMIT)), v16_zero()};

    int16_t *y = layout->sub_blocks ? block->scratch : channel;
    if (layout->triangle) {
        take_triangle(y, channel, &from, layout);
    } else {
        fill(y, layout->punctured, 0);
        take(y + layout->punctured, &from, 0, min_size(n, sent), false);
        for (size_t first = n; first < sent; first += n)
            take(y, &from, first, min_size(n, sent - first), true);
    }
    if (end < n) /* shortened */
        fill(y + end, n - end, SOFTBIT_LLR_KNOWN_ZERO);
    const int shift = polar_repeat_shift(layout);
    for (size_t i = 0; shift > 0 && i < n; i += V16_LANES)
        v16_store(y + i, v16_mul_q15(v16_load(y + i), v16_splat((int16_t)(1 << (15 - shift)))));
    if (layout->sub_blocks)
        order_sub_blocks(channel, y, n);
    return (size_t)v16_sum(from.heard);
}

SIMD_DEFINE(polar_receive_kernel) = {receive};
