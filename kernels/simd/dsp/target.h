/* `portable` on an Arm CPU with the DSP extension and no NEON. A vector is four words, which the
 * compiler keeps in core registers or on the stack as it sees fit. */
#include "simd/dsp/word.h"

#define SIMD_IN_WORDS

#ifdef SOFTBIT_COMPACT
#undef SIMD_HOT
#define SIMD_HOT static __attribute__((flatten, noinline, unused))
#endif

typedef struct __attribute__((may_alias)) {
    uint32_t of[4];
} four_words;
#define WORDS(...) ((four_words){{__VA_ARGS__}})

/* A lane of a v16_mask is true where it is negative, and one of a v32_mask where it is not 0. */
typedef four_words v8, v16, v32, v128, v16_mask, v32_mask;
typedef struct __attribute__((may_alias)) {
    float of[4];
} vf;

/* `statement`, for i from 0 to 3. It is spelt out, as a compact build would keep a loop. */
/* clang-format off */
/* NOLINTNEXTLINE(bugprone-macro-parentheses): `i` is being declared. */
#define AT_WORD(i, index, statement) { enum { i = (index) }; statement; }
#define EACH_WORD(i, statement) do { AT_WORD(i, 0, statement) AT_WORD(i, 1, statement) \
                                     AT_WORD(i, 2, statement) AT_WORD(i, 3, statement) } while (0)
/* clang-format on */

/* Returns the vector whose word i is `value`. */
#define RETURN_WORDS(value)                                                                        \
    four_words made;                                                                               \
    EACH_WORD(i, made.of[i] = (uint32_t)(value));                                                  \
    return made

#define RETURN_FLOATS(value)                                                                       \
    vf made;                                                                                       \
    EACH_WORD(i, made.of[i] = (value));                                                            \
    return made
