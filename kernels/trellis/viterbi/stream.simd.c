#include "simd/compact.h"

#include "trellis/viterbi/lanes.h"
#include "trellis/viterbi/stream_kernels.h"

static void unturn(softbit_llr *to, const softbit_llr *from, size_t count, qpsk_phase phase) {
    const v16 parity = v16_and(v16_lane_numbers(), v16_splat(1));
    const v16_mask leads = v16_equal(parity, v16_splat(phase.swap == SWAPPED_FROM_ODD));
    const v16 signs =
        v16_select(v16_equal(parity, v16_zero()), v16_splat(phase.negated[0] ? -1 : 1),
                   v16_splat(phase.negated[1] ? -1 : 1));
    const size_t reach = phase.swap != UNSWAPPED;
    for (size_t at = 0; at < count; at += V16_LANES) {
        const v16 x = v16_select(leads, v16_load(from + at + reach), v16_load(from + at - reach));
        v16_store(to + at, v16_times_sign(v16_max(x, v16_splat(-INT16_MAX)), signs));
    }
}

enum { LEVELS = 9 }; /* 1, 2, 4, ... 256 */

typedef struct {
    int32_t limited[LEVELS]; /* the sum of the costs, each limited to that level */
    int32_t contradicted;    /* the sum of those that the codeword pays */
} cost_sums;

SIMD_INLINE int32_t sum_of_lanes(v16 x) {
    int16_t lanes[V16_LANES];
    v16_store(lanes, x);
    int32_t sum = 0;
    for (int i = 0; i < V16_LANES; i++)
        sum += lanes[i];
    return sum;
}

static cost_sums sum_costs(const softbit_llr *llr, const uint8_t *codeword, size_t count,
                           int shift) {
    enum { PIECE = 128 * V16_LANES }; /* a lane's sum then fits 16 bits */
    const cost_scale scale = cost_scale_for(shift);
    cost_sums sums = {0};
    for (size_t at = 0; at < count;) {
        v16 limited[LEVELS], paid = v16_zero();
        UNROLLED (j, LEVELS)
            limited[j] = v16_zero();
        for (const size_t end = min_size(at + PIECE, count); at < end; at += V16_LANES) {
            const v16 x = v16_load_up_to(llr + at, count - at), cost = cost_of(x, scale);
            paid = v16_add(paid, v16_and(cost, contradicted(x, codeword + at / 8)));
            UNROLLED (j, LEVELS)
                limited[j] = v16_add(limited[j], v16_min(cost, v16_splat((int16_t)(1 << j))));
        }
        sums.contradicted += sum_of_lanes(paid);
        UNROLLED (j, LEVELS)
            sums.limited[j] += sum_of_lanes(limited[j]);
    }
    return sums;
}

/* If a cost c were u = c / T nats, its sign would give f(u) = 1 - log2(1 + e^-u) bits for the
 * codeword, or f(u) - u / ln 2 where it contradicts it. Random signs reach a total of b bits with a
 * chance of at most 2^-b, whatever the magnitudes and T. Chords bound f from below:
 *
 *     256 f(u) >= 71 min(u, 1) + 48 min(u, 2) + 18 min(u, 4) + 2 min(u, 8) */
static int32_t evidence(const softbit_llr *llr, const uint8_t *codeword, size_t count, int shift) {
    static const int32_t weights[] = {71, 48, 18, 2};
    enum { PER_NAT = 370 }; /* 256 / ln 2 */
    const cost_sums sums = sum_costs(llr, codeword, count, shift);
    int32_t best = 0;
    for (size_t log_t = 0; log_t < LEVELS - 1; log_t++) {
        int32_t total = -PER_NAT * sums.contradicted;
        for (size_t j = 0; j < COUNT_OF(weights); j++)
            total += weights[j] * sums.limited[min_size(log_t + j, LEVELS - 1)];
        total /= 256 << log_t;
        best = total > best ? total : best;
    }
    return best;
}

SIMD_DEFINE(viterbi_stream_kernels) = {unturn, evidence};
