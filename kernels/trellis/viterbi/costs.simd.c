/* What comes before and after the passes: branch costs, the best state and the channel's errors.
 *
 * A label pays for each LLR that it contradicts. Each LLR becomes a pair of bytes: what a 0 pays,
 * and what a 1 pays. For each generator, a shuffle then spreads those over the tables of as many
 * steps as fill a part. With two generators, whose pairs are (a0 a1) and (b0 b1):
 *
 *     label         00   01   10   11     the next step ...
 *     spread 0      a0   a1   a0   a1
 *     spread 1      b0   b0   b1   b1     and the costs are their sum
 *
 * Without cheap shuffles there are no tables. Each LLR becomes its cost and its sign, a byte each,
 * and passes-inl.h sums those. */
#include "trellis/viterbi/lanes.h"

#include "simd/across.h"
#include "simd/exchange.h"

#include "simd/one_lane.h"

#ifdef SIMD_ONE_LANE /* where there are no shuffles to use */

static void write_costs(const viterbi_engine *engine, const softbit_llr *llr, size_t steps,
                        int shift) {
    uint8_t *to = engine->costs[0];
    for (size_t at = 0; at < steps * engine->taps.outputs; at++) {
        const int32_t magnitude = lane_min(__builtin_abs(llr[at]), INT16_MAX);
        const int32_t cost =
            ((shift < 0 ? 2 * magnitude >> -shift : magnitude << (shift + 1)) + 1) / 2;
        *to++ = (uint8_t)lane_min(cost, UINT8_MAX);
        *to++ = llr[at] < 0;
    }
}

static sign_counts count_signs(const softbit_llr *llr, const uint8_t *codeword, size_t count) {
    sign_counts total = {0};
    for (size_t i = 0; i < count; i++) {
        total.received += llr[i] != 0;
        total.errors += get_bit(codeword, i) ? llr[i] > 0 : llr[i] < 0;
    }
    return total;
}

static size_t best_state(const viterbi_engine *engine, const uint8_t *metrics) {
    size_t best = 0;
    for (size_t state = 1; state < engine->states; state++)
        best = metrics[state] < metrics[best] ? state : best;
    return best;
}

#else

SIMD_INLINE v8 pairs_of(v16 llr, cost_scale scale) {
    const v16 cost = cost_of(llr, scale);
    return v8_of_pairs(v16_select(v16_less(llr, v16_zero()), cost, v16_shift_left(cost, 8)));
}

SIMD_INLINE void write_tables(uint8_t *costs, v8 pairs, const uint8_t *spreads, size_t count) {
    v8 sum = v8_entry(pairs, v8_load_table((const int8_t *)spreads));
    for (size_t i = 1; i < count; i++)
        sum = v8_add_unsigned_sat(
            sum, v8_entry(pairs, v8_load_table((const int8_t *)spreads + i * TABLE_BYTES)));
    v8_store((int8_t *)costs, sum);
}

SIMD_INLINE void write_costs_of(const viterbi_engine *engine, const softbit_llr *llr, size_t steps,
                                int shift, size_t n) {
    const uint8_t *spreads = engine->spreads;
    uint8_t *first_table = engine->costs[0], *second_table = engine->costs[1];
    const cost_scale scale = cost_scale_for(shift);
    const size_t per_part = n * (TABLE_BYTES >> min_size(n, TABLE_BITS)), count = steps * n;
    /* The loads that would pass the end take a copy, made early so that they need not wait. */
    const size_t copied_from = count - min_size(count, V16_LANES);
    softbit_llr last[2 * V16_LANES] = {0};
    if (count >= V16_LANES)
        memcpy(last, llr + copied_from, V16_LANES * sizeof *llr);
    else
        memcpy(last, llr, count * sizeof *llr);
    for (size_t at = 0, to = 0; at < count; at += V16_PARTS * per_part, to += V8_LANES) {
        const softbit_llr *from = at < copied_from ? llr + at : last + (at - copied_from);
        const v8 pairs =
            pairs_of(v16_load_strided((const uint8_t *)from, per_part * sizeof *llr), scale);
        write_tables(first_table + to, pairs, spreads, min_size(n, TABLE_BITS));
        if (n > TABLE_BITS)
            write_tables(second_table + to, pairs, spreads + TABLE_BITS * TABLE_BYTES,
                         n - TABLE_BITS);
    }
}

SIMD_INLINE void write_costs_and_signs(uint8_t *to, const softbit_llr *llr, size_t count,
                                       int shift) {
    const cost_scale scale = cost_scale_for(shift);
    for (size_t at = 0; at < count; at += V16_LANES) {
        const v16 x = v16_load_up_to(llr + at, count - at);
        const v16 signs = v16_shift_left(v16_shift_right_unsigned(x, 15), 8);
        v8_store((int8_t *)to + 2 * at, v8_of_pairs(v16_or(cost_of(x, scale), signs)));
    }
}

static void write_costs(const viterbi_engine *engine, const softbit_llr *llr, size_t steps,
                        int shift) {
    const size_t n = engine->taps.outputs;
    if (!SIMD_FAST_PICKS)
        write_costs_and_signs(engine->costs[0], llr, steps * n, shift);
    else if (n == 2)
        write_costs_of(engine, llr, steps, shift, 2);
    else if (n == 3)
        write_costs_of(engine, llr, steps, shift, 3);
    else
        write_costs_of(engine, llr, steps, shift, n);
}

static sign_counts count_signs(const softbit_llr *llr, const uint8_t *codeword, size_t count) {
    enum { PIECE = 16384 }; /* values whose tally fits 16 bits */
    sign_counts total = {0};
    for (size_t at = 0; at < count;) {
        v16 received = v16_zero(), errors = v16_zero();
        for (const size_t end = min_size(at + PIECE, count); at < end; at += V16_LANES) {
            const v16 x = v16_load_up_to(llr + at, count - at), one = v16_abs(v16_limit(x, 1));
            received = v16_add(received, one);
            errors = v16_add(errors, v16_and(one, contradicted(x, codeword + at / 8)));
        }
        total.received += (uint32_t)v16_sum(received);
        total.errors += (uint32_t)v16_sum(errors);
    }
    return total;
}

static size_t best_state(const viterbi_engine *engine, const uint8_t *metrics) {
    const v16 low_byte = v16_splat(0xFF), high_byte = v16_splat(~0xFF);
    v16 best = v16_splat(INT16_MAX); /* a metric above its state, less 2^15 */
    for (size_t at = 0; at < engine->states; at += V8_LANES) {
        const v16 pairs =
            v16_xor(v16_of_bytes(v8_load((const int8_t *)metrics + at)), v16_splat(~0x7F7F));
        const v16 states = v16_of_bytes(v8_load((const int8_t *)engine->lane_states + at));
        const v16 even = v16_or(v16_shift_left(pairs, 8), v16_and(states, low_byte));
        const v16 odd = v16_or(v16_and(pairs, high_byte), v16_shift_right_unsigned(states, 8));
        best = v16_min(best, v16_min(even, odd));
    }
    int16_t lanes[V16_LANES];
    v16_store(lanes, v16_splat_least(best));
    return lanes[0] & 0xFF;
}

#endif

SIMD_DEFINE(viterbi_cost_kernels) = {write_costs, count_signs, best_state};
