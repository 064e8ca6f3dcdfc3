/* Successive cancellation. Its steps work on whole vectors, which hold either consecutive positions
 * of one block, or one position of a block in each lane. A decided bit is a sign: +1 or -1. */
#include "polar/kernels.h"
#include "polar/lanes.h"

/* After lanes.h, which chooses how vectors are passed. */
#include "core/signs.h"

SIMD_INLINE v16 signs_of(v16 llr) { return v16_or(v16_shift_right(llr, 15), v16_splat(1)); }

/* ---- Nodes within a vector ---- */

/* A node's LLRs, and the signs that it returns, repeat all along the vector. So both halves of a
 * node find their partners with one move. `data` has a bit for each position, and is not 0. */
SIMD_INLINE v16 node_of_1(v16 llr, uint32_t data) {
    (void)data;
    return signs_of(llr);
}

#define DEFINE_NODE(linkage, name, child, half)                                                    \
    linkage v16 name(v16 llr, uint32_t data) {                                                     \
        const uint32_t all = (1U << (half)) - 1, first = data >> (half), second = data & all;      \
        if ((first & second) == all)                                                               \
            return signs_of(llr);                                                                  \
        v16 turns = v16_splat(1); /* v in the first half, and +1 in the second */                  \
        if (first != 0) {                                                                          \
            const v16 v = child(first_llr(llr, lanes_xor(llr, half)), first);                      \
            const v16 in_second = v16_and(v16_lane_numbers(), v16_splat(half));                    \
            turns = v16_select(v16_equal(in_second, v16_zero()), v, turns);                        \
            llr = v16_times_sign(llr, turns);                                                      \
        }                                                                                          \
        if (second == 0)                                                                           \
            return turns;                                                                          \
        return v16_times_sign(child(llr_sum(llr, lanes_xor(llr, half)), second), turns);           \
    }

DEFINE_NODE(SIMD_INLINE, node_of_2, node_of_1, 1)
DEFINE_NODE(SIMD_INLINE, node_of_4, node_of_2, 2)
DEFINE_NODE(static, node_of_8, node_of_4, 4)
#if V16_LANES == 8
#define node_of_vector node_of_8
#elif V16_LANES == 16
DEFINE_NODE(SIMD_INLINE, node_of_vector, node_of_8, 8)
#else
DEFINE_NODE(static, node_of_16, node_of_8, 8)
DEFINE_NODE(SIMD_INLINE, node_of_vector, node_of_16, 16)
#endif

/* ---- Nodes of whole vectors ---- */

/* The LLRs of a node of n vectors are at llr + n, except for the root's. */
SIMD_INLINE void walk(v16 *signs, v16 *llr, const v16 *root, const polar_job *job, size_t unit) {
    const size_t total = job->layout->length / unit;
    v16 *next = signs;
    for (const polar_step *step = job->steps;; step++) {
        const size_t n = ((size_t)1 << stage_of(*step)) / unit;
        const v16 *parent = 2 * n == total ? root : llr + 2 * n, *own = n == total ? root : llr + n;
        switch (kind_of(*step)) {
        case STEP_FIRST:
            for (size_t i = 0; i < n; i++)
                llr[n + i] = first_llr(parent[i], parent[n + i]);
            break;
        case STEP_SECOND:
            for (size_t i = 0; i < n; i++)
                llr[n + i] = second_llr(parent[i], parent[n + i], (next - n)[i]);
            break;
        case STEP_SKIP:
            for (size_t i = 0; i < n; i++)
                llr[n + i] = llr_sum(parent[i], parent[n + i]);
            next += n;
            break;
        case STEP_FROZEN:
            for (size_t i = 0; i < n; i++)
                *next++ = v16_splat(1);
            break;
        case STEP_FREE:
            for (size_t i = 0; i < n; i++)
                *next++ = signs_of(own[i]);
            break;
        case STEP_UNIT:
            if (unit > 1)
                *next = node_of_vector(
                    *own, bits_at(&job->layout->data, (size_t)(next - signs) * unit, unit));
            next++;
            break;
        case STEP_JOIN:
            for (v16 *v = next - 2 * n; v < next - n; v++)
                *v = v16_times_sign(*v, v[n]);
            break;
        case STEP_COPY:
            for (v16 *v = next - 2 * n; v < next - n; v++) {
                v16 w = v[n];
                SIMD_PIN(w); /* or it becomes a call of memmove() */
                *v = w;
            }
            break;
        default:
            return;
        }
    }
}

static void run_one(polar_job *job) {
    const size_t length = job->layout->length;
    v16 *signs = job->work, *llr = signs + length / V16_LANES;
    walk(signs, llr, (const v16 *)job->channel, job, V16_LANES);
    /* For a short code this reads on into the rest of `work`. */
    for (size_t at = 0; at < length; at += POLAR_OCTET * V16_LANES) {
        v16 unused = v16_zero();
        const v16 octets = sign_bytes((const int16_t *)signs + at, &unused);
        v16_store(job->octets + at / POLAR_OCTET, v16_shift_left(octets, 8));
    }
    job->row_lanes = 1;
}

static void run_batch(polar_job *job) {
    const size_t length = job->layout->length, stride = channel_stride(length);
    v16 *signs = job->work, *llr = signs + length, *root = llr + length;
    size_t offsets[V16_PARTS];
    offsets_in_lane_order(offsets, stride);
    for (size_t at = 0; at < length; at += PART_LANES) {
        v16 rows[PART_LANES];
        load_strided_lanes(rows, job->channel + at, stride, offsets);
        UNROLLED (i, PART_LANES)
            root[at + (size_t)i] = rows[i];
    }
    walk(signs, llr, root, job, 1);
    for (size_t at = 0; at < length; at += 2 * POLAR_OCTET) {
        const v16 two = signs_of_rows(signs + at, 2 * POLAR_OCTET);
        int16_t *octets = job->octets + at / POLAR_OCTET * V16_LANES;
        v16_store(octets, two);
        v16_store(octets + V16_LANES, v16_shift_left(two, 8));
    }
    job->row_lanes = V16_LANES;
}

SIMD_DEFINE(polar_sc_kernels) = {V16_LANES, run_one, run_batch};
