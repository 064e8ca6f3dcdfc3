/* From LLRs into the plan's memory, and from there to bits and LLRs. A loop may run a vector past
 * the end of the plan's own buffers, which have room for that, but never past the caller's. */
#include "core/byte_scale.h"
#include "ldpc/lanes.h"
#include "simd/across.h"
#include "simd/streams.h"

/* ---- In ---- */

SIMD_INLINE v8 channel_values(const softbit_llr *llr, const working_scale *scale, bool raises) {
    return v8_limit(v8_narrow_sat(to_byte_scale(v16_load(llr), scale, raises),
                                  to_byte_scale(v16_load(llr + V16_LANES), scale, raises)),
                    CHANNEL_MAX);
}

static void quantise_block(int8_t *to, const softbit_llr *llr, size_t count, block_gain gain) {
    softbit_llr padded[V8_LANES];
    if (count < V8_LANES) {
        memset(padded, 0, sizeof padded);
        llr = memcpy(padded, llr, count * sizeof *llr);
        count = V8_LANES;
    }
    const lane_scale each = byte_scale_of(gain);
    const working_scale scale = splat_scale(each);
    const size_t last = count - V8_LANES;
    if (each.up > 1)
        for (size_t i = 0; i < last; i += V8_LANES)
            v8_store(to + i, channel_values(llr + i, &scale, true));
    else
        for (size_t i = 0; i < last; i += V8_LANES)
            v8_store(to + i, channel_values(llr + i, &scale, false));
    v8_store(to + last, channel_values(llr + last, &scale, true));
}

/* The middle two of every four bytes change places. */
SIMD_INLINE v8 swap_middles(v16 x) {
    static const int8_t sources[V8_TABLE] = {0, 2, 1, 3, 4, 6, 5, 7, 8, 10, 9, 11, 12, 14, 13, 15};
    if (SIMD_FAST_PICKS)
        return v8_of_pairs(v16_pick_bytes(x, v16_of_bytes(v8_load_table(sources))));
    const v32 fours = v32_from_pairs(x);
    const v32 change =
        v32_and(v32_xor(fours, v32_shift_right_unsigned(fours, 8)), v32_splat(0xFF00));
    return v8_of_pairs(v32_pairs(v32_xor(fours, v32_or(change, v32_shift_left(change, 8)))));
}

/* A perfect shuffle: it takes bytes from the two halves in turn. log2(B) of them interleave B
 * blocks. */
static void shuffle(int8_t *to, const int8_t *from, size_t half) {
    for (size_t i = 0; i < half; i += V8_LANES) {
        const v16_pair pairs =
            v16_interleave(v16_of_bytes(v8_load(from + i)), v16_of_bytes(v8_load(from + half + i)));
        v8_store(to + 2 * i, swap_middles(pairs.first));
        v8_store(to + 2 * i + V8_LANES, swap_middles(pairs.second));
    }
}

static void quantise(const ldpc_plan *plan, const softbit_llr *llr, const block_gain *gains,
                     size_t count) {
    const ldpc_shape *shape = &plan->shape;
    const size_t length = ldpc_code_bits(shape), blocks = plan->blocks;
    const size_t punctured = ldpc_punctured_bits(shape) * blocks;
    int8_t *const buffers[2] = {plan->channel + punctured, plan->messages};
    int shuffles = __builtin_ctz((unsigned)blocks);
    int8_t *const start = buffers[shuffles % 2];
    for (size_t block = 0; block < count; block++)
        quantise_block(start + block * length, llr + block * length, length, gains[block]);
    memset(start + count * length, 0, (blocks - count) * length);
    for (; shuffles > 0; shuffles--)
        shuffle(buffers[(shuffles - 1) % 2], buffers[shuffles % 2], blocks * length / 2);
    memset(plan->channel, 0, punctured);
    memset(plan->channel + ldpc_message_bits(shape) * blocks, INT8_MAX, shape->fillers * blocks);
}

static void load_homes(const ldpc_plan *given) {
    const ldpc_plan plan = *given; /* a copy that no store can alias */
    const size_t width = plan.width;
    for (size_t home = 0; home < plan.home_count; home++) {
        const int8_t *from = plan.channel + plan.homes[home].column * width;
        const size_t turn = plan.homes[home].rotation;
        int8_t *slot = ldpc_slot(&plan, home);
        for (size_t i = 0; i < width; i += V8_LANES)
            v8_store(slot + i, load_around(from, turn + i, width));
        v8_store(slot + width - turn, v8_load(from)); /* one of those ran past the column's end */
    }
    for (size_t home = 0; home < plan.home_count; home++)
        v8_store(ldpc_slot(&plan, home) + width, v8_load(ldpc_slot(&plan, home)));
}

/* ---- Out ---- */

static void gather(const ldpc_plan *plan, size_t first_home, size_t count) {
    const size_t width = plan->width;
    int8_t *to = ldpc_spare(plan, 0);
    for (size_t home = first_home; home < first_home + count; home++, to += width) {
        const int8_t *slot = ldpc_slot(plan, home);
        const size_t start = ldpc_turn(0, plan->homes[home].rotation, width);
        for (size_t i = 0; i < width; i += V8_LANES)
            v8_store(to + i, load_around(slot, start + i, width));
    }
}

/* The inverse of shuffle(). */
static void unshuffle(int8_t *to, const int8_t *from, size_t half) {
    UNROLLED (odd, 2)
        for (size_t i = 0; i < half; i += V8_LANES) {
            const v16 first = v16_of_bytes(v8_load(from + 2 * i));
            const v16 second = v16_of_bytes(v8_load(from + 2 * i + V8_LANES));
            v8_store(to + (odd ? half : 0) + i,
                     v8_narrow_sat(bytes_of_pairs(first, odd), bytes_of_pairs(second, odd)));
        }
}

static const int8_t *separate(const ldpc_plan *plan, size_t count) {
    size_t half = 0;
    for (size_t apart = 1; apart < plan->blocks; apart *= 2, half ^= 1)
        unshuffle(ldpc_spare(plan, half ^ 1), ldpc_spare(plan, half), plan->blocks * count / 2);
    return ldpc_spare(plan, half);
}

SIMD_INLINE v8 decide_vector(uint8_t *bits, v8 posteriors, v8 weakest) {
    v8_store_signs(bits, posteriors);
    return v8_min_unsigned(weakest, v8_abs(posteriors));
}

SIMD_INLINE softbit_llr least_in_input_unit(v8 sizes, block_gain gain) {
    const v16 pairs = v16_of_bytes(sizes);
    int16_t least[V16_LANES];
    v16_store(least, v16_splat_least(v16_min(v16_and(pairs, v16_splat(UINT8_MAX)),
                                             v16_shift_right_unsigned(pairs, 8))));
    return magnitude_from_working_scale(least[0] * gain.divisor, gain.shift);
}

static softbit_llr decide_at_home(uint8_t *bits, const ldpc_plan *given, block_gain gain) {
    const ldpc_plan plan = *given; /* a copy that no store can alias */
    v8 weakest = v8_splat(-1);
    for (size_t home = 0; home < ldpc_message_columns(&plan.shape); home++) {
        const int8_t *slot = ldpc_slot(&plan, home);
        const size_t start = ldpc_turn(0, plan.homes[home].rotation, plan.width);
        for (size_t i = 0; i < plan.width; i += V8_LANES, bits += V8_LANES / 8)
            weakest = decide_vector(bits, load_around(slot, start + i, plan.width), weakest);
    }
    return least_in_input_unit(weakest, gain);
}

static softbit_llr decide(uint8_t *bits, const int8_t *posteriors, size_t count, block_gain gain) {
    const size_t rest = count % V8_LANES, body = count - rest;
    v8 weakest = v8_splat(-1);
    for (size_t i = 0; i < body; i += V8_LANES)
        weakest = decide_vector(bits + i / 8, v8_load(posteriors + i), weakest);
    if (rest > 0) {
        const v8 x = v8_load(posteriors + body), inside = negative_in_first(rest);
        uint8_t signs[V8_LANES / 8];
        v8_store_signs(signs, v8_max(x, inside));
        memcpy(bits + body / 8, signs, bytes_for_bits(rest));
        const v8 outside = v8_xor(inside, v8_splat(INT8_MIN)); /* 0, or 255 */
        weakest = v8_min_unsigned(weakest, v8_max_unsigned(v8_abs(x), outside));
    }
    return least_in_input_unit(weakest, gain);
}

/* What the limit cut off the channel's LLR is given back, unless the decoder overruled it. So the
 * output less the input is the extrinsic LLR, for strong inputs too. */
SIMD_INLINE v16 soft_values(v16 posteriors, v16 llr, block_gain gain) {
    const int16_t reach = magnitude_from_working_scale(CHANNEL_MAX * gain.divisor, gain.shift);
    const v16 soft = from_working_scale(v16_mul(posteriors, v16_splat(gain.divisor)), gain.shift);
    const v16 excess = v16_sub(llr, v16_limit(llr, reach)), zero = v16_zero();
    const v16 up = v16_select(v16_less(zero, soft), v16_max(excess, zero), zero);
    const v16 either = v16_select(v16_less(soft, zero), v16_min(excess, zero), up);
    return v16_max(v16_add_sat(soft, either), v16_splat(-INT16_MAX));
}

static void write_soft(softbit_llr *soft, const int8_t *posteriors, const softbit_llr *llr,
                       size_t count, block_gain gain) {
    const size_t rest = count % V16_LANES, body = count - rest;
    for (size_t i = 0; i < body; i += V16_LANES)
        v16_store(soft + i, soft_values(v16_load_int8(posteriors + i),
                                        llr ? v16_load(llr + i) : v16_zero(), gain));
    if (rest > 0) {
        const v16 last = llr ? v16_load_first(llr + body, rest) : v16_zero();
        v16_store_first(soft + body, soft_values(v16_load_int8(posteriors + body), last, gain),
                        rest);
    }
}

SIMD_DEFINE(ldpc_io_kernels) = {quantise, load_homes,     gather,    separate,
                                decide,   decide_at_home, write_soft};
