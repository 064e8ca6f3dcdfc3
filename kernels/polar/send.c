/* Encoding and rate matching, on packed bits. */
#include "core/common.h"
#include "polar/shared.h"
#include "polar/steps.h"
#include "polar/triangle.h"
#include "polar/words.h"

static void add_parity_checks(polar_bits *u, const polar_layout *layout) {
    unsigned parities = 0;
    for (size_t at = 0; at < layout->length; at += POLAR_WORD) {
        const uint32_t checks = layout->checks.words[at / POLAR_WORD];
        for (uint32_t left = u->words[at / POLAR_WORD] | checks; left != 0;) {
            const unsigned first = (unsigned)__builtin_clz(left);
            const unsigned phase = (unsigned)(at + first) % POLAR_PARITY_PERIOD;
            left ^= 0x80000000U >> first;
            if (checks & 0x80000000U >> first)
                polar_flip(u, at + first, parities >> phase & 1);
            else
                parities ^= 1U << phase;
        }
    }
}

static polar_bits in_sending_order(const polar_bits *d, size_t length) {
    const size_t size = length / POLAR_SUB_BLOCKS;
    polar_bits y = {{0}};
    for (size_t block = 0, at = 0; block < POLAR_SUB_BLOCKS; block++, at += size)
        y.words[at / POLAR_WORD] |= bits_at(d, softbit_polar_sub_blocks[block] * size, size)
                                    << (POLAR_WORD - size - at % POLAR_WORD);
    return y;
}

static void send_in_order(uint8_t *sent, const polar_bits *y, const polar_layout *layout) {
    const size_t last_word = layout->length / POLAR_WORD - 1, count = layout->sent_bits;
    for (size_t i = 0; i < count; i += 8) {
        const size_t at = layout->punctured + i, word = at / POLAR_WORD;
        const uint64_t two =
            (uint64_t)y->words[word & last_word] << POLAR_WORD | y->words[(word + 1) & last_word];
        sent[i / 8] = (uint8_t)(two << at % POLAR_WORD >> 56);
    }
    sent[(count - 1) / 8] &= (uint8_t)(0xFF << -count % 8);
}

static void send_triangle(uint8_t *sent, size_t first, const polar_bits *y,
                          const polar_layout *layout) {
    const size_t end = first + layout->sent_bits, punctured = layout->punctured;
    const size_t last = layout->length - 1;
    triangle_walk walk = triangle_start(layout->sent_bits);
    unsigned byte = first % 8 ? sent[first / 8] >> (8 - first % 8) : 0;
    for (size_t i = first; i < end; i++) {
        byte = byte << 1 | polar_bit(y, (triangle_next(&walk) + punctured) & last);
        sent[i / 8] = (uint8_t)byte;
    }
    sent[(end - 1) / 8] = (uint8_t)(byte << -end % 8);
}

void softbit_polar_send(const softbit_backend *backend, uint8_t *sent, size_t first,
                        const uint8_t *payload, const polar_layout *layout, uint32_t crc_mask) {
    const size_t k = polar_k(layout);
    uint32_t crc = 0;
    if (layout->crc_bits > 0)
        softbit_crc(backend, &crc, payload, layout->payload_bits, layout->crc);
    crc ^= crc_mask;

    polar_bits bits = {{0}};
    for (size_t i = 0; i < layout->payload_bits; i++)
        polar_flip(&bits, layout->positions[i], get_bit(payload, i));
    for (size_t i = layout->payload_bits; i < k; i++)
        polar_flip(&bits, layout->positions[i], crc >> (k - 1 - i) & 1);
    if (layout->has_checks)
        add_parity_checks(&bits, layout);
    transform(&bits, layout->length);
    if (layout->sub_blocks)
        bits = in_sending_order(&bits, layout->length);
    if (layout->triangle)
        send_triangle(sent, first, &bits, layout);
    else
        send_in_order(sent, &bits, layout);
}

softbit_status softbit_polar_encode(const softbit_backend *backend, uint8_t *codeword,
                                    const uint8_t *payload, const softbit_polar_code *code) {
    if (!backend || !codeword || !payload)
        return SOFTBIT_ERR_NULL;
    softbit_polar_code known;
    size_t payload_bits;
    TRY(softbit_polar_read_code(&known, &payload_bits, code));
    polar_layout layout;
    softbit_polar_plain_layout(&layout, &known);
    softbit_polar_send(backend, codeword, 0, payload, &layout, 0);
    return SOFTBIT_OK;
}

float softbit_polar_detection(const softbit_llr *llr, const uint8_t *sent, size_t count) {
    int32_t correlation = 0; /* below 2^30, for 2^14 + 1 values */
    uint64_t energy = 0;
    for (size_t i = 0; i < count; i++) {
        correlation += llr[i] * (1 - 2 * (int32_t)get_bit(sent, i));
        energy += (uint32_t)(llr[i] * llr[i]);
    }
    return polar_detection(correlation, energy);
}
