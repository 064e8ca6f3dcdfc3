/* Between problems that follow one another in memory, and vectors with one problem in each lane.
 * A word is any 32 bits, although it travels as a `vf`. */
#ifndef SOFTBIT_MMSE_WORDS_INL_H
#define SOFTBIT_MMSE_WORDS_INL_H

#include "core/common.h"
#include "simd/complex.h"
#include "simd/word_halves.h"

#ifndef MMSE_UNROLL
#error "Define MMSE_UNROLL: as SIMD_UNROLL, or as nothing"
#endif

/* A loop whose length depends on the shape. */
/* NOLINTNEXTLINE(bugprone-macro-parentheses): `i` is being declared. */
#define FOR(i, first, end) MMSE_UNROLL for (size_t i = first; (i) < (end); (i)++)

typedef struct {
    size_t first, problems; /* spare lanes repeat the last problem */
} problem_span;

SIMD_INLINE problem_span span_from(size_t first, size_t end) {
    return (problem_span){first, min_size(end - first, V32_LANES)};
}

#ifdef SIMD_ONE_WORD
SIMD_INLINE void load_words(problem_span span, vf *to, size_t step, const void *all, size_t words,
                            size_t stride) {
    for (size_t w = 0; w < words; w++)
        __builtin_memcpy(&to[w * step], (const int16_t *)all + 2 * (span.first * stride + w), 4);
}

SIMD_INLINE void store_words(problem_span span, void *all, const vf *from, size_t words,
                             size_t stride) {
    for (size_t w = 0; w < words; w++)
        __builtin_memcpy((int16_t *)all + 2 * (span.first * stride + w), &from[w], 4);
}
#else
/* Where, in int16 units, the problems of each part's lane `lane` start. */
SIMD_INLINE void lane_offsets(problem_span span, size_t offsets[V16_PARTS], size_t lane,
                              size_t stride) {
    UNROLLED (part, V16_PARTS)
        offsets[part] = 2 * stride * min_size((size_t)part * PART_WORDS + lane, span.problems - 1);
}

/* Word w of each problem goes to to[w * step]. Problems lie `stride` 32-bit words apart in `all`.
 * The last four words may overlap those before, so that nothing is touched past an end. */
SIMD_INLINE void load_words(problem_span span, vf *to, size_t step, const void *all, size_t words,
                            size_t stride) {
    const int16_t *from = (const int16_t *)all + 2 * span.first * stride;
    v32 four[PART_WORDS];
    if (words >= PART_WORDS) {
        size_t offsets[PART_WORDS][V16_PARTS];
        UNROLLED (lane, PART_WORDS)
            lane_offsets(span, offsets[lane], lane, stride);
        FOR (chunk, 0, (words + PART_WORDS - 1) / PART_WORDS) {
            const size_t at = min_size(chunk * PART_WORDS, words - PART_WORDS);
            UNROLLED (lane, PART_WORDS)
                four[lane] = v32_from_pairs(v16_load_parts(from + 2 * at, offsets[lane]));
            v32_transpose_parts(four);
            UNROLLED (w, PART_WORDS)
                to[(at + w) * step] = vf_from_bits(four[w]);
        }
    } else if (words == stride && span.problems == V32_LANES) {
        UNROLLED (ways, PART_WORDS) {
            if (ways == 0 || (size_t)ways != words)
                continue;
            v32_load_streams(four, from, ways);
            UNROLLED (w, ways)
                to[w * step] = vf_from_bits(four[w]);
        }
    } else {
        for (size_t w = 0; w < words; w++) {
            int32_t lanes[V32_LANES];
            for (size_t i = 0; i < V32_LANES; i++)
                memcpy(&lanes[i], from + 2 * (min_size(i, span.problems - 1) * stride + w), 4);
            to[w * step] = vf_from_bits(v32_load(lanes));
        }
    }
}

/* The way back, from consecutive vectors. */
SIMD_INLINE void store_words(problem_span span, void *all, const vf *from, size_t words,
                             size_t stride) {
    int16_t *to = (int16_t *)all + 2 * span.first * stride;
    v32 four[PART_WORDS];
    if (words >= PART_WORDS) {
        size_t offsets[PART_WORDS][V16_PARTS];
        UNROLLED (lane, PART_WORDS)
            lane_offsets(span, offsets[lane], lane, stride);
        FOR (chunk, 0, (words + PART_WORDS - 1) / PART_WORDS) {
            const size_t at = min_size(chunk * PART_WORDS, words - PART_WORDS);
            UNROLLED (w, PART_WORDS)
                four[w] = vf_bits(from[at + w]);
            v32_transpose_parts(four);
            UNROLLED (lane, PART_WORDS)
                v16_store_parts(to + 2 * at, offsets[lane], v32_pairs(four[lane]));
        }
    } else if (words == stride && span.problems == V32_LANES) {
        UNROLLED (ways, PART_WORDS) {
            if (ways == 0 || (size_t)ways != words)
                continue;
            UNROLLED (w, ways)
                four[w] = vf_bits(from[w]);
            v32_store_streams(to, four, ways);
        }
    } else {
        for (size_t w = 0; w < words; w++) {
            int32_t lanes[V32_LANES];
            v32_store(lanes, vf_bits(from[w]));
            for (size_t i = 0; i < span.problems; i++)
                memcpy(to + 2 * (i * stride + w), &lanes[i], 4);
        }
    }
}
#endif

/* A Q12 value b, and -j b. The parts of conj(a) b are the dot products of a with those two. */
typedef struct {
    v16 itself, turned;
} q12_factor;

/* -32768 counts as -32767: it has no negative, and twice its square overflows. */
SIMD_INLINE q12_factor q12_factor_of(vf word) {
#ifdef SIMD_ONE_WORD
    const v32 x = v32_of_halves(v32_max(v32_low_half(word), -INT16_MAX),
                                v32_max(v32_high_half(word), -INT16_MAX));
#else
    const v32 x = v32_from_pairs(v16_max(v32_pairs(vf_bits(word)), v16_splat(-INT16_MAX)));
#endif
    const v32 turned = v32_sub(v32_shift_right_unsigned(x, 16), v32_shift_left(x, 16));
    return (q12_factor){v16_complex(x), v16_complex(turned)};
}

#endif
