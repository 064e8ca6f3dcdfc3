/* Small things that every source file of the kernels and the references may need. */
#ifndef SOFTBIT_CORE_COMMON_H
#define SOFTBIT_CORE_COMMON_H

#include <softbit/core.h>

/* Returns from the caller if `call` fails. */
#define TRY(call)                                                                                  \
    do {                                                                                           \
        const softbit_status tried = (call);                                                       \
        if (tried != SOFTBIT_OK)                                                                   \
            return tried;                                                                          \
    } while (0)

#define COUNT_OF(array) (sizeof(array) / sizeof(array)[0])

static inline size_t min_size(size_t a, size_t b) { return a < b ? a : b; }
static inline size_t max_size(size_t a, size_t b) { return a > b ? a : b; }
static inline size_t divide_up(size_t n, size_t unit) { return n / unit + (n % unit != 0); }
static inline size_t round_up(size_t n, size_t unit) { return divide_up(n, unit) * unit; }

static inline size_t bytes_for_bits(size_t bits) { return divide_up(bits, 8); }
static inline unsigned get_bit(const uint8_t *bits, size_t i) {
    return bits[i / 8] >> (7 - i % 8) & 1U;
}
static inline void set_bit(uint8_t *bits, size_t i, unsigned bit) {
    bits[i / 8] = (uint8_t)((bits[i / 8] & ~(0x80U >> i % 8)) | bit << (7 - i % 8));
}

#endif
