/* The DSP extension's instructions. Each works on the two halves or the four bytes of a word.
 *
 * An addition or subtraction that wraps also sets a GE flag for each byte, and SEL reads those. GCC
 * 12 does not always keep ACLE's intrinsics for the two together, so each such pair is one
 * statement of assembly here. No flag outlives its statement. */
#define WORD_INLINE static inline __attribute__((always_inline))

/* word_qadd8(a, b) is the instruction QADD8, and so on. */
#define WORD_INSTRUCTION(name, text)                                                               \
    WORD_INLINE uint32_t word_##name(uint32_t a, uint32_t b) {                                     \
        uint32_t result;                                                                           \
        __asm__("" text : "=r"(result) : "r"(a), "r"(b));                                          \
        return result;                                                                             \
    }
#define WORD_ARITHMETIC(name) WORD_INSTRUCTION(name, #name " %0, %1, %2")

WORD_ARITHMETIC(uadd8)
WORD_ARITHMETIC(usub8)
WORD_ARITHMETIC(qadd8)
WORD_ARITHMETIC(qsub8)
WORD_ARITHMETIC(uqadd8)
WORD_ARITHMETIC(uqsub8)
WORD_ARITHMETIC(uadd16)
WORD_ARITHMETIC(usub16)
WORD_ARITHMETIC(qadd16)
WORD_ARITHMETIC(qsub16)
WORD_ARITHMETIC(uqsub16)
WORD_ARITHMETIC(uhsub16)
WORD_ARITHMETIC(smuad)
WORD_ARITHMETIC(smulbb)
WORD_ARITHMETIC(smultt)

/* The low halves of a and b as one word, with a's below; and their high halves. */
WORD_INSTRUCTION(lows, "pkhbt %0, %1, %2, lsl #16")
WORD_INSTRUCTION(highs, "pkhtb %0, %2, %1, asr #16")

/* (a * b + rounding) >> 15, in each half. */
WORD_INLINE uint32_t word_mul_q15(uint32_t a, uint32_t b, uint32_t rounding) {
    uint32_t low, high;
    __asm__("smlabb %0, %1, %2, %3" : "=r"(low) : "r"(a), "r"(b), "r"(rounding));
    __asm__("smlatt %0, %1, %2, %3" : "=r"(high) : "r"(a), "r"(b), "r"(rounding));
    __asm__("pkhtb %0, %1, %2, asr #15" : "=r"(low) : "r"(high << 1), "r"(low));
    return low;
}

/* word_if_ssub8(a, b, x, y) has x in each lane where the exact a - b is not negative, and y in the
 * others. With sadd, the same goes for a + b. */
#define WORD_SELECTION(name)                                                                       \
    WORD_INLINE uint32_t word_if_##name(uint32_t a, uint32_t b, uint32_t x, uint32_t y) {          \
        uint32_t result, unused;                                                                   \
        __asm__(#name " %1, %2, %3\n\tsel %0, %4, %5"                                              \
                : "=r"(result), "=&r"(unused)                                                      \
                : "r"(a), "r"(b), "r"(x), "r"(y));                                                 \
        return result;                                                                             \
    }

WORD_SELECTION(ssub8)
WORD_SELECTION(usub8)
WORD_SELECTION(sadd8)
WORD_SELECTION(ssub16)
WORD_SELECTION(sadd16)

/* Magnitudes: 0 - x, wherever that is not negative. */
#define WORD_MAGNITUDE(bits)                                                                       \
    WORD_INLINE uint32_t word_abs##bits(uint32_t x) {                                              \
        uint32_t result;                                                                           \
        __asm__("ssub" #bits " %0, %1, %2\n\tsel %0, %0, %2" : "=&r"(result) : "r"(0), "r"(x));    \
        return result;                                                                             \
    }

WORD_MAGNITUDE(8)
WORD_MAGNITUDE(16)

/* Each half, limited to an int8 and put in its low byte. The high byte is 0. */
WORD_INLINE uint32_t word_narrow_halves(uint32_t x) {
    __asm__("ssat16 %0, #8, %0" : "+r"(x));
    return x & 0x00FF00FF;
}

/* The low byte of each half, as an int16. */
WORD_INLINE uint32_t word_widen_bytes(uint32_t x) {
    __asm__("sxtb16 %0, %0" : "+r"(x));
    return x;
}

/* Lane i is byte i ^ distance, for a distance of 1 or 2. */
WORD_INLINE uint32_t word_exchange(uint32_t x, int distance) {
    if (distance == 2)
        return x >> 16 | x << 16;
    __asm__("rev16 %0, %1" : "=r"(x) : "r"(x));
    return x;
}

/* No borrow crosses a lane, so a plain subtraction serves. */
WORD_INLINE uint32_t word_min_unsigned8(uint32_t a, uint32_t b) { return a - word_uqsub8(a, b); }

WORD_INLINE uint32_t word_where_equal8(uint32_t a, uint32_t b, uint32_t x, uint32_t y) {
    return word_if_usub8(0, a ^ b, x, y);
}

/* One comparison serves both selections. */
WORD_INLINE uint32_t word_min_tagged8(uint32_t a, uint32_t b, uint32_t *tag, uint32_t tag_of_b) {
    uint32_t least, chosen;
    __asm__("usub8 %0, %3, %2\n\tsel %0, %2, %3\n\tsel %1, %4, %5"
            : "=&r"(least), "=r"(chosen)
            : "r"(a), "r"(b), "r"(*tag), "r"(tag_of_b));
    *tag = chosen;
    return least;
}

WORD_INLINE int32_t word_low(uint32_t x) { return (int16_t)x; }
WORD_INLINE int32_t word_high(uint32_t x) { return (int32_t)x >> 16; }
WORD_INLINE uint32_t word_of_halves(uint16_t x) { return x * 0x00010001U; }
WORD_INLINE uint32_t word_of_bytes(uint8_t x) { return x * 0x01010101U; }

/* At any alignment. */
WORD_INLINE uint32_t word_load(const void *from, int index) {
    uint32_t x;
    memcpy(&x, (const char *)from + sizeof x * (size_t)index, sizeof x);
    return x;
}
WORD_INLINE void word_store(void *to, int index, uint32_t x) {
    memcpy((char *)to + sizeof x * (size_t)index, &x, sizeof x);
}
