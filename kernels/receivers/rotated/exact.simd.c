/* The demapper over every vector. Up to a constant, a vector x costs (|H x|^2 - 2 Re x^H H^H y) /
 * N0 and its bits' priors. The first term is the same all through a frame, and the rest is a sum
 * over the streams: so each vector takes about two additions.
 *
 * Each lane has a frame. A lone frame has one of its received vectors in each lane instead. */
#include "core/transpose.h"
#include "receivers/rotated/kernels.h"
#include "simd/across.h"
#include "simd/elementary.h"
#include "simd/streams.h"

enum { MOST_BITS = SOFTBIT_ROTATED_MAX_EXACT_BITS };

#define HALF_ROW(array, index) ((array) + (size_t)(index)*V32_LANES)

SIMD_INLINE vf half_of(v16 x, int half) {
    return vf_from_v32(half ? v32_widen_high(x) : v32_widen_low(x));
}

/* ---- Once for each frame ---- */

/* Rows of the real and imaginary parts of y. Floats cross the transpose as two int16 values. */
static void load_received(float *to, const rotated_group *group, size_t symbols) {
    const size_t count = symbols * sample_size(group) / sizeof(int16_t);
    lane_starts starts;
    space_lane_starts(&starts, group->frames, count);
    for (size_t i = 0; i < count; i += PART_LANES) {
        const size_t first = first_of_eight(i, count);
        v16 rows[PART_LANES];
        load_lanes(rows, (const int16_t *)group->received + first, &starts);
        for (size_t j = 0; group->floats && j < PART_LANES; j += 2) {
            const v16_pair whole = v16_interleave(rows[j], rows[j + 1]);
            vf_store(HALF_ROW(to, first + j), vf_from_bits(v32_from_pairs(whole.first)));
            vf_store(HALF_ROW(to, first + j + 1), vf_from_bits(v32_from_pairs(whole.second)));
        }
        for (size_t j = 0; !group->floats && j < 2 * PART_LANES; j++)
            vf_store(HALF_ROW(to, 2 * first + j),
                     vf_mul(half_of(rows[j / 2], j % 2), vf_splat(1.F / SOFTBIT_SYMBOL_ONE)));
    }
}

static vf_pair load_gain(const rotated_group *group, size_t blocks, size_t b, size_t half) {
    softbit_cf32 gains[V32_LANES];
    for (size_t lane = 0; lane < V32_LANES; lane++)
        gains[lane] =
            gain_of(group, min_size(half * V32_LANES + lane, group->frames - 1) * blocks + b);
    return vf_load_pairs(&gains->re);
}

SIMD_INLINE vf_pair conjugate_product(vf_pair a, vf_pair b) {
    return (vf_pair){vf_add(vf_mul(a.re, b.re), vf_mul(a.im, b.im)),
                     vf_sub(vf_mul(a.re, b.im), vf_mul(a.im, b.re))};
}

/* `vector` is y, and becomes V^H diag(weights)^H y. */
static void match_vector(float *vector, const vf_pair *weights, const softbit_cf32 *rotation,
                         size_t blocks) {
    vf_pair weighted[MOST_BITS];
    for (size_t b = 0; b < blocks; b++)
        weighted[b] = conjugate_product(
            weights[b], (vf_pair){vf_load(ROW(vector, 2 * b)), vf_load(ROW(vector, 2 * b + 1))});
    for (size_t j = 0; j < blocks; j++) {
        vf_pair sum = {vf_splat(0), vf_splat(0)};
        for (size_t b = 0; b < blocks; b++) {
            const softbit_cf32 v = rotation[b * blocks + j];
            const vf_pair term =
                conjugate_product((vf_pair){vf_splat(v.re), vf_splat(v.im)}, weighted[b]);
            sum = (vf_pair){vf_add(sum.re, term.re), vf_add(sum.im, term.im)};
        }
        vf_store(ROW(vector, 2 * j), sum.re);
        vf_store(ROW(vector, 2 * j + 1), sum.im);
    }
}

static void begin_half(const rotated_demapper *demapper, const rotated_shape *shape,
                       const rotated_group *group, size_t half) {
    const size_t blocks = shape->blocks, labels = label_count(shape);
    vf_pair gains[MOST_BITS];
    vf powers[MOST_BITS], total = vf_splat(0);
    for (size_t b = 0; b < blocks; b++) {
        gains[b] = load_gain(group, blocks, b, half);
        powers[b] = conjugate_product(gains[b], gains[b]).re;
        total = vf_add(total, powers[b]);
    }
    /* Within these limits no cost overflows, and their rounding stays below a nat. */
    const vf least = vf_max(vf_mul(total, vf_splat(0x1p-20F)), vf_splat(0x1p-60F));
    const vf weight =
        vf_reciprocal(vf_min(vf_max(vf_splat(group->noise_variance), least), vf_splat(0x1p100F)));

    for (size_t label = 0; label < labels; label++) {
        vf sum = vf_splat(0);
        for (size_t b = 0; b < blocks; b++)
            sum = vf_add(sum, vf_mul(powers[b], vf_splat(demapper->energies[label * blocks + b])));
        vf_store(HALF_ROW(demapper->received_energy, half * labels + label), vf_mul(sum, weight));
    }
    for (size_t j = 0; j < blocks; j++) {
        const vf power = shape->rotation == SOFTBIT_ROTATION_NONE
                             ? powers[j]
                             : vf_mul(total, vf_splat(1 / (float)blocks));
        vf_store(HALF_ROW(ROW(demapper->stream_snrs, j), half), vf_mul(power, weight));
    }
    const vf factor = vf_mul(weight, vf_splat(-2));
    for (size_t b = 0; b < blocks; b++)
        gains[b] = (vf_pair){vf_mul(gains[b].re, factor), vf_mul(gains[b].im, factor)};
    for (size_t t = 0; t < shape->vectors; t++)
        match_vector(HALF_ROW(ROW(demapper->matched, 2 * t * blocks), half), gains,
                     demapper->rotation, blocks);
}

/* In place: vector t moves to lane t % V16_LANES of the rows of vector t / V16_LANES. */
static void deal_vectors_to_lanes(float *matched, const rotated_shape *shape) {
    const size_t rows = 2 * shape->blocks;
    for (size_t t = 0; t < shape->vectors; t++)
        for (size_t i = 0; i < rows; i++)
            ROW(matched, t / V16_LANES * rows + i)[t % V16_LANES] = *ROW(matched, t * rows + i);
}

static void begin(const rotated_demapper *demapper, const rotated_shape *shape,
                  const rotated_group *group) {
    load_received(demapper->matched, group, shape->symbols);
    begin_half(demapper, shape, group, 0);
    begin_half(demapper, shape, group, 1);
    if (group->frames == 1)
        deal_vectors_to_lanes(demapper->matched, shape);
}

/* ---- For each vector, in each pass ---- */

/* What one stream's symbol adds to a vector's cost. */
SIMD_INLINE vf symbol_cost(const float *matched, softbit_cf32 point, const vf *priors, size_t label,
                           size_t bits) {
    vf cost = vf_add(vf_mul(vf_load(matched), vf_splat(point.re)),
                     vf_mul(vf_load(ROW(matched, 1)), vf_splat(point.im)));
    for (size_t bit = 0; bit < bits; bit++)
        if (label >> (bits - 1 - bit) & 1)
            cost = vf_add(cost, priors[bit]);
    return cost;
}

/* Lists the costs, from the last stream to the first, and returns the least. */
SIMD_INLINE vf list_costs(const rotated_demapper *demapper, const rotated_shape *shape,
                          const float *matched, const float *energy, const vf *priors) {
    const size_t bits = shape->symbol_bits, points = (size_t)1 << bits;
    float *costs = demapper->costs;
    size_t listed = 1;
    vf_store(costs, vf_splat(0));
    for (size_t b = shape->blocks - 1; b > 0; b--, listed *= points)
        for (size_t label = points; label-- > 0;) {
            const vf cost = symbol_cost(ROW(matched, 2 * b), demapper->points[label],
                                        priors + b * bits, label, bits);
            for (size_t i = 0; i < listed; i++)
                vf_store(HALF_ROW(costs, label * listed + i),
                         vf_add(vf_load(HALF_ROW(costs, i)), cost));
        }
    vf best = vf_splat(0x1p127F);
    for (size_t label = points; label-- > 0;) {
        const vf cost = symbol_cost(matched, demapper->points[label], priors, label, bits);
        vf least = vf_splat(0x1p127F);
        for (size_t i = 0, at = label * listed; i < listed; i++, at++) {
            const vf whole =
                vf_add(vf_add(vf_load(HALF_ROW(costs, i)), cost), vf_load(HALF_ROW(energy, at)));
            vf_store(HALF_ROW(costs, at), whole);
            least = vf_min(least, whole);
        }
        best = vf_min(best, least);
    }
    return best;
}

/* A float's bits are its binary logarithm, drawn straight between the powers of two. As exp and as
 * ln that is within 0.03 nats of a constant, and each undoes the other's error where one vector
 * stands out. */
#define BITS_PER_NAT (0x1p23F * 1.44269504F)

/* Up to 86 nats behind the best, where floats end. */
SIMD_INLINE vf chance_of(vf cost, vf best) {
    const vf behind = vf_min(vf_sub(cost, best), vf_splat(86));
    const v32 coarse = vf_round(vf_mul(behind, vf_splat(BITS_PER_NAT / 256)));
    return vf_from_bits(v32_sub(vf_bits(vf_splat(1)), v32_shift_left(coarse, 8)));
}

SIMD_INLINE vf log_ratio(vf a, vf b) {
    return vf_mul(vf_from_v32(v32_sub(vf_bits(a), vf_bits(b))), vf_splat(1 / BITS_PER_NAT));
}

/* Log-MAP adds chances, and Max-Log keeps the least cost. */
SIMD_INLINE vf either(vf a, vf b, bool logmap) { return logmap ? vf_add(a, b) : vf_min(a, b); }

/* The posterior of the top bit of `count` labels. Folding the halves together then removes it. */
SIMD_INLINE vf take_top_bit(float *values, size_t count, bool logmap) {
    const float *upper = HALF_ROW(values, count / 2);
    vf zero = vf_load(values), one = vf_load(upper);
    vf_store(values, either(zero, one, logmap));
    for (size_t i = 1; i < count / 2; i++) {
        const vf low = vf_load(HALF_ROW(values, i)), high = vf_load(HALF_ROW(upper, i));
        zero = either(zero, low, logmap);
        one = either(one, high, logmap);
        vf_store(HALF_ROW(values, i), either(low, high, logmap));
    }
    return logmap ? log_ratio(zero, one) : vf_sub(one, zero);
}

/* Log-MAP's extrinsic has a small error that follows the prior. If a stream is lost, that is all it
 * has, and its accumulator would add the errors up into evidence. */
SIMD_INLINE void silence_lost_streams(vf *llrs, const rotated_demapper *demapper,
                                      const rotated_shape *shape, size_t half) {
    const vf least_snr = vf_splat(0x1p-10F); /* below it, an LLR is less than a step */
    for (size_t j = 0; j < shape->blocks; j++) {
        const v32_mask lost =
            vf_less(vf_load(HALF_ROW(ROW(demapper->stream_snrs, j), half)), least_snr);
        for (size_t bit = 0; bit < shape->symbol_bits; bit++, llrs++)
            *llrs = vf_select(lost, vf_splat(0), *llrs);
    }
}

/* From the priors of a vector's bits to their extrinsics, in nats. */
SIMD_INLINE void demap_half(vf *llrs, const rotated_demapper *demapper, const rotated_shape *shape,
                            size_t t, size_t half, bool logmap) {
    const size_t labels = label_count(shape);
    const vf best =
        list_costs(demapper, shape, HALF_ROW(ROW(demapper->matched, 2 * t * shape->blocks), half),
                   HALF_ROW(demapper->received_energy, half * labels), llrs);
    float *values = demapper->costs;
    for (size_t i = 0; logmap && i < labels; i++)
        vf_store(HALF_ROW(values, i), chance_of(vf_load(HALF_ROW(values, i)), best));
    for (size_t count = labels; count > 1; count /= 2, llrs++)
        *llrs = vf_sub(take_top_bit(values, count, logmap), *llrs);
}

/* From the priors of the bits of the vectors at `t` in `matched` to their extrinsics, as rows. */
SIMD_INLINE void demap_rows(v16 *rows, const rotated_demapper *demapper, const rotated_shape *shape,
                            size_t t, bool logmap) {
    const size_t bits = shape->blocks * shape->symbol_bits;
    const vf per_nat = vf_splat(ROTATED_PER_NAT);
    vf llrs[2][MOST_BITS];
    for (size_t bit = 0; bit < bits; bit++)
        UNROLLED (half, 2)
            llrs[half][bit] = vf_mul(half_of(rows[bit], half), vf_splat(1.F / ROTATED_PER_NAT));
    for (size_t half = 0; half < 2; half++) {
        demap_half(llrs[half], demapper, shape, t, half, logmap);
        if (logmap)
            silence_lost_streams(llrs[half], demapper, shape, half);
    }
    for (size_t bit = 0; bit < bits; bit++)
        rows[bit] =
            v16_limit(v16_round_sat(vf_mul(llrs[0][bit], per_nat), vf_mul(llrs[1][bit], per_nat)),
                      ROTATED_LIMIT);
}

/* The first lanes of `count` rows, which `order` names at steps of `stride`. */
static v16 first_lanes_of(const int16_t *from, const uint32_t *order, size_t stride, size_t count) {
    int16_t lanes[V16_LANES] = {0};
    for (size_t lane = 0; lane < count; lane++)
        lanes[lane] = *ROW(from, order[lane * stride]);
    return v16_load(lanes);
}

/* The way back, where each lane fills a row. */
static void lanes_to_rows(int16_t *to, v16 x, const uint32_t *order, size_t stride, size_t count) {
    int16_t lanes[V16_LANES];
    v16_store(lanes, x);
    for (size_t lane = 0; lane < count; lane++)
        v16_store(ROW(to, order[lane * stride]), v16_splat(lanes[lane]));
}

SIMD_INLINE void demap_with(const rotated_demapper *demapper, const rotated_decoder *decoder,
                            bool lone, bool first, bool logmap) {
    const rotated_shape *shape = decoder->shape;
    const size_t bits = shape->blocks * shape->symbol_bits, step = lone ? V16_LANES : 1;
    const int16_t *feedback = ROW(decoder->before, shape->blocks);
    for (size_t t = 0, turn = 0; t < shape->vectors; t += step, turn++) {
        const uint32_t *order = decoder->row_of_sent_bit + t * bits;
        const size_t count = min_size(step, shape->vectors - t);
        v16 rows[MOST_BITS];
        for (size_t bit = 0; bit < bits; bit++)
            rows[bit] = first  ? v16_zero()
                        : lone ? first_lanes_of(feedback, order + bit, bits, count)
                               : v16_load(ROW(feedback, order[bit]));
        demap_rows(rows, demapper, shape, turn, logmap);
        for (size_t bit = 0; bit < bits; bit++)
            if (lone)
                lanes_to_rows(decoder->channel, rows[bit], order + bit, bits, count);
            else
                v16_store(ROW(decoder->channel, order[bit]), rows[bit]);
    }
}

static void demap(const rotated_demapper *demapper, const rotated_decoder *decoder,
                  const rotated_group *group, bool first) {
    if (group->options.algorithm == SOFTBIT_LOGMAP)
        demap_with(demapper, decoder, group->frames == 1, first, true);
    else
        demap_with(demapper, decoder, group->frames == 1, first, false);
}

SIMD_DEFINE(rotated_demapper_kernels) = {.begin = begin, .demap = demap};
