#include "ldpc/encoder.h"

#include "simd/int16.h"

enum { VECTOR_BITS = 16 * V16_LANES, VECTOR_BYTES = 2 * V16_LANES };

/* Between packed bytes and words, either way. */
SIMD_INLINE v16 bytes_swapped(v16 x) {
    return v16_or(v16_shift_left(x, 8), v16_shift_right_unsigned(x, 8));
}

SIMD_INLINE v16 bits_at(const int16_t *words, size_t position) {
    const int left = (int)(position % 16);
    words += position / 16;
    if (left == 0)
        return v16_load(words);
    return v16_or(v16_shift_left(v16_load(words), left),
                  v16_shift_right_unsigned(v16_load(words + 1), 16 - left));
}

/* Copies `count` bits to a position. It keeps the bits before them, but not those after. */
SIMD_INLINE void put_bits(int16_t *to, size_t position, const int16_t *from, size_t count) {
    const size_t used = position % 16;
    to += position / 16;
    size_t done = 0;
    if (used > 0) {
        done = 16 - used;
        *to = (int16_t)(((uint16_t)*to & ~(UINT16_MAX >> used)) | (uint16_t)*from >> used);
        to++;
    }
    for (; done < count; done += VECTOR_BITS, to += V16_LANES)
        v16_store(to, bits_at(from, done));
}

SIMD_INLINE void store_twice(const ldpc_encoding *plan, size_t place) {
    int16_t *to = plan->store + place * plan->place_words;
    put_bits(to, 0, plan->sum, plan->shape.lifting);
    put_bits(to, plan->shape.lifting, plan->sum, plan->shape.lifting);
}

/* `vectors` of the terms' XOR. A term's second word moves by up to 16 bits, which is one more than
 * a shift can, so those words are summed apart and take their last bit together. */
SIMD_INLINE void sum_vectors(int16_t *sum, const int16_t *store, const ldpc_term *terms,
                             size_t count, int vectors) {
    v16 first[2] = {v16_zero(), v16_zero()}, second[2] = {v16_zero(), v16_zero()};
    for (const ldpc_term *term = terms; term < terms + count; term++)
        UNROLLED (i, vectors) {
            const int16_t *words = store + term->word + i * V16_LANES;
            first[i] = v16_xor(first[i], v16_shift_left(v16_load(words), term->left));
            second[i] =
                v16_xor(second[i], v16_shift_right_unsigned(v16_load(words + 1), term->right));
        }
    UNROLLED (i, vectors)
        v16_store(sum + i * V16_LANES, v16_xor(first[i], v16_shift_right_unsigned(second[i], 1)));
}

SIMD_INLINE void sum_terms(int16_t *sum, const ldpc_encoding *plan, const ldpc_term *terms,
                           size_t count) {
    const size_t words = divide_up(plan->shape.lifting, 16);
    size_t at = 0;
    for (; at + V16_LANES < words; at += 2 * (size_t)V16_LANES)
        sum_vectors(sum + at, plan->store + at, terms, count, 2);
    if (at < words)
        sum_vectors(sum + at, plan->store + at, terms, count, 1);
}

static void read_message(const ldpc_encoding *plan, const uint8_t *bits) {
    const size_t count = ldpc_message_bits(&plan->shape), bytes = bytes_for_bits(count);
    const size_t with_fillers = divide_up(count + plan->shape.fillers, 16);
    uint8_t *copy = memcpy(plan->word, bits, bytes);
    copy[bytes - 1] &= (uint8_t)(0xFF << -count % 8);
    memset(copy + bytes, 0, 2 * with_fillers - bytes);
    for (int16_t *at = plan->word; at < plan->word + with_fillers; at += V16_LANES)
        v16_store(at, bytes_swapped(v16_load(at)));
}

static void write_code_bits(const ldpc_encoding *plan, uint8_t *codeword) {
    const size_t count = ldpc_code_bits(&plan->shape), bytes = bytes_for_bits(count);
    const size_t start = ldpc_punctured_bits(&plan->shape);
    size_t at = 0;
    for (; at + VECTOR_BYTES <= bytes; at += VECTOR_BYTES) {
        const v16 next = bytes_swapped(bits_at(plan->word, start + 8 * at));
        memcpy(codeword + at, &next, VECTOR_BYTES);
    }
    const v16 last = bytes_swapped(bits_at(plan->word, start + 8 * at));
    memcpy(codeword + at, &last, bytes - at);
    codeword[bytes - 1] &= (uint8_t)(0xFF << -count % 8);
}

static void encode(const ldpc_encoding *given, uint8_t *codeword, const uint8_t *bits) {
    const ldpc_encoding plan = *given; /* a copy that no store can alias */
    const size_t z = plan.shape.lifting, message_columns = ldpc_message_columns(&plan.shape);
    read_message(&plan, bits);
    for (size_t column = 0; column < message_columns; column++) {
        for (size_t at = 0; at < z; at += VECTOR_BITS)
            v16_store(plan.sum + at / 16, bits_at(plan.word, column * z + at));
        store_twice(&plan, column);
    }

    const ldpc_term *terms = plan.terms;
    const ldpc_step *step = plan.steps;
    for (; step < plan.steps + plan.inner_steps; terms += step++->terms) {
        sum_terms(plan.sum, &plan, terms, step->terms);
        store_twice(&plan, step->place);
    }
    for (size_t at = message_columns * z; at < ldpc_soft_bits(&plan.shape); at += z) {
        sum_terms(at % 16 ? plan.sum : plan.word + at / 16, &plan, terms, step->terms);
        if (at % 16)
            put_bits(plan.word, at, plan.sum, z);
        terms += step++->terms;
    }
    write_code_bits(&plan, codeword);
}

SIMD_DEFINE(ldpc_encoder_kernels) = {encode};
