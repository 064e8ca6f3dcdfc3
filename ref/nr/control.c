/* 3GPP TS 38.212 6.3.1, 7.1 and 7.3. Between the calls' ends, bits are one to a byte. */
#include <softbit/ref/lte.h>
#include <softbit/ref/nr_control.h>

#include "ref/nr/control_small.h"
#include "ref/polar/chain.h"

enum { MOST_SENT = 2 * POLAR_MOST_SENT + 1, MOST_BITS = SOFTBIT_NR_MAX_UCI_BITS };

/* NR's sequence is LTE's. */
static void gold_bits(uint8_t *bits, uint32_t c_init, size_t from, size_t count) {
    uint8_t packed[MOST_SENT / 8 + 1] = {0};
    softbit_ref_lte_scramble_from(packed, packed, count, c_init, (uint32_t)from);
    for (size_t i = 0; i < count; i++)
        bits[i] = (uint8_t)get_bit(packed, i);
}

static void find_flips(uint8_t *flips, const control_format *format) {
    const softbit_nr_control *block = &format->block;
    if (block->unscrambled)
        memset(flips, 0, block->sent_bits);
    else
        gold_bits(flips, block->c_init, format->scrambling_from, block->sent_bits);
}

/* The first scrambling of an interleaved BCH payload, which is its own inverse. */
static void scramble_bch(uint8_t *a, const softbit_nr_control *block) {
    bool is_scrambled[BCH_BITS];
    size_t count = 0;
    for (size_t i = 0; i < BCH_BITS; i++)
        count += is_scrambled[bch_place(i)] = bch_is_scrambled(i, block->ssb_max);
    const size_t v = 2U * a[softbit_nr_bch_pattern[7]] + a[softbit_nr_bch_pattern[8]];
    uint8_t s[BCH_BITS] = {0};
    gold_bits(s, block->c_init, v * count, count);
    for (size_t i = 0, j = 0; i < BCH_BITS; i++)
        a[i] ^= is_scrambled[i] ? s[j++] : 0;
}

/* Where bit i of the payload is among the segments' bits. */
static size_t place_of(const control_format *format, size_t i) {
    return format->block.channel == SOFTBIT_NR_BCH ? bch_place(i) : format->filler + i;
}

static void find_chain(ref_polar_chain *chain, const control_format *format) {
    const bool is_dci = format->block.channel == SOFTBIT_NR_DCI;
    softbit_polar_nr_layout(&chain->layout, format->shape);
    chain->prefix_ones = is_dci ? DCI_PREFIX_ONES : 0;
    chain->crc_mask = is_dci ? format->block.rnti : 0;
}

softbit_status softbit_ref_nr_control_encode(uint8_t *sent, const uint8_t *payload,
                                             const softbit_nr_control *block) {
    if (!sent || !payload)
        return SOFTBIT_ERR_NULL;
    control_format format;
    TRY(softbit_nr_control_read(&format, block));
    uint8_t a[MOST_BITS] = {0}, f[MOST_SENT] = {0}, flips[MOST_SENT];
    find_flips(flips, &format);
    for (size_t i = 0; i < format.block.payload_bits; i++)
        a[place_of(&format, i)] = (uint8_t)get_bit(payload, i);
    if (format.block.channel == SOFTBIT_NR_BCH)
        scramble_bch(a, &format.block);

    if (format.segments == 0) {
        softbit_ref_nr_small_encode(f, a, flips, &format.block);
    } else {
        ref_polar_chain chain;
        find_chain(&chain, &format);
        for (size_t r = 0; r < format.segments; r++)
            softbit_ref_polar_send(f + r * format.shape.sent_bits,
                                   a + r * format.shape.payload_bits, &chain);
        for (size_t i = 0; i < format.block.sent_bits; i++)
            f[i] ^= flips[i];
    }
    ref_pack(sent, f, format.block.sent_bits);
    return SOFTBIT_OK;
}

static softbit_status decode_segments(uint8_t *a, bool *passed, const double *llr,
                                      const uint8_t *flips, const control_format *format,
                                      size_t list, softbit_ref_polar_arithmetic arithmetic) {
    ref_polar_chain chain;
    find_chain(&chain, format);
    *passed = true;
    for (size_t r = 0; r < format->segments; r++) {
        const size_t from = r * format->shape.sent_bits;
        bool holds = false;
        TRY(softbit_ref_polar_receive(a + r * format->shape.payload_bits, &holds, llr + from,
                                      flips + from, &chain, list, arithmetic));
        *passed = *passed && holds && (format->filler == 0 || a[0] == 0);
    }
    return SOFTBIT_OK;
}

softbit_status softbit_ref_nr_control_decode(uint8_t *payload, softbit_polar_result *result,
                                             const double *llr, const softbit_nr_control *block,
                                             const softbit_polar_options *options,
                                             softbit_ref_polar_arithmetic arithmetic) {
    if (!payload || !result || !llr)
        return SOFTBIT_ERR_NULL;
    control_format format;
    softbit_polar_options how;
    TRY(softbit_nr_control_read(&format, block));
    TRY(softbit_ref_polar_read_options(&how, options, arithmetic));
    uint8_t a[MOST_BITS] = {0}, flips[MOST_SENT];
    find_flips(flips, &format);
    *result = (softbit_polar_result){0};
    if (format.segments == 0)
        *result = softbit_ref_nr_small_decode(a, llr, flips, &format.block);
    else
        TRY(decode_segments(a, &result->passed, llr, flips, &format, how.list, arithmetic));

    if (format.block.channel == SOFTBIT_NR_BCH)
        scramble_bch(a, &format.block);
    memset(payload, 0, bytes_for_bits(format.block.payload_bits));
    for (size_t i = 0; i < format.block.payload_bits; i++)
        set_bit(payload, i, a[place_of(&format, i)]);
    if (format.segments > 0 && how.measure_detection) {
        uint8_t sent[MOST_SENT / 8 + 1];
        TRY(softbit_ref_nr_control_encode(sent, payload, block));
        result->detection = softbit_ref_polar_detection(llr, sent, format.block.sent_bits);
    }
    return SOFTBIT_OK;
}
