/* Rate matching for the tail-biting code: TS 36.212 5.1.4.2. The first pass through the circular
 * buffer permutes a short block. The repeats, 15 on the broadcast channel, are vector
 * copies and sums. */
#include <string.h>

#include "lte/receive_kernels.h"
#include "lte/send_kernels.h"
#include "spec/lte/arguments.h"
#include "transport/shared_scale.h"

enum { STREAMS = 3, ROW_BITS = STREAMS * SUBBLOCK_COLUMNS, STRETCH = 256 };

/* Goes through the circular buffer, naming each value's place in the codeword. */
typedef struct {
    size_t k, columns_begun, next;
} buffer_walk;

static inline buffer_walk walk_from_start(size_t k) { return (buffer_walk){k, 0, STREAMS * k}; }

static inline size_t walk_on(buffer_walk *walk) {
    while (walk->next >= STREAMS * walk->k) {
        const size_t stream = walk->columns_begun / SUBBLOCK_COLUMNS;
        const size_t column = column_at(walk->columns_begun++ % SUBBLOCK_COLUMNS) ^ 1;
        walk->next = STREAMS * ((column + walk->k) % SUBBLOCK_COLUMNS) + stream; /* no dummy */
    }
    walk->next += ROW_BITS;
    return walk->next - ROW_BITS;
}

softbit_status softbit_lte_conv_rate_match(const softbit_backend *backend, uint8_t *bits,
                                           const uint8_t *codeword, size_t k, size_t sent_bits) {
    if (!backend || !bits || !codeword)
        return SOFTBIT_ERR_NULL;
    TRY(check_conv_k(k));
    memset(bits, 0, bytes_for_bits(sent_bits));
    buffer_walk walk = walk_from_start(k);
    const size_t once = min_size(STREAMS * k, sent_bits);
    for (size_t first = 0; first < once; first += 8) {
        const size_t count = min_size(8, once - first);
        unsigned byte = 0;
        for (size_t i = 0; i < count; i++)
            byte = byte << 1 | get_bit(codeword, walk_on(&walk));
        bits[first / 8] = (uint8_t)(byte << (8 - count));
    }
    const bit_kernels *kernels = SIMD_PICK(bit_kernels, backend);
    for (size_t done = once; done < sent_bits; done *= 2)
        kernels->copy(bits, done, bits, 0, min_size(done, sent_bits - done));
    return SOFTBIT_OK;
}

softbit_status softbit_lte_conv_rate_dematch(const softbit_backend *backend, softbit_llr *codeword,
                                             const softbit_llr *llr, size_t k, size_t sent_bits) {
    if (!backend || !codeword || !llr)
        return SOFTBIT_ERR_NULL;
    TRY(check_conv_k(k));
    buffer_walk walk = walk_from_start(k);
    const size_t once = STREAMS * k;
    const sum_kernels *kernels = SIMD_PICK(sum_kernels, backend);
    const int exponent = softbit_exponent_for_laps(backend, llr, sent_bits, once, k);
    for (size_t first = 0; first < once; first += STRETCH) {
        const size_t count = min_size(STRETCH, once - first);
        softbit_llr sums[STRETCH], scaled[STRETCH];
        memset(sums, 0, count * sizeof *sums);
        for (size_t at = first; at < sent_bits; at += once) {
            const size_t run = min_size(count, sent_bits - at);
            kernels->add_sat(sums, scaled_llrs(kernels, scaled, llr + at, run, exponent), run);
        }
        for (size_t i = 0; i < count; i++)
            codeword[walk_on(&walk)] = sums[i];
    }
    return SOFTBIT_OK;
}
