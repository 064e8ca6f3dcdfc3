/* The uplink's interleavers, BPSK, the scrambler's offset, and the transport block sizes. */
#include <string.h>

#include "support.h"

enum { MOST_BITS = 2304 };

/* The place, before the interleaver, of the bit that is sent at `place`. */
static size_t origin_of(softbit_lte_transmission sent, size_t place) {
    static softbit_llr places[MOST_BITS], unshuffled[MOST_BITS];
    sent.size = sizeof sent;
    sent.tbs = 8;
    for (size_t i = 0; i < MOST_BITS; i++)
        places[i] = (softbit_llr)i;
    const softbit_backend *backend;
    ASSERT_OK(softbit_backend_get(&backend, SOFTBIT_ISA_AUTO));
    ASSERT_OK(softbit_lte_deinterleave(backend, unshuffled, places, &sent));
    size_t origin = 0;
    while ((size_t)unshuffled[origin] != place)
        origin++;
    return origin;
}

Test(lte_uplink, the_interleaver_moves_a_symbol_of_each_layer_together) {
    softbit_lte_transmission sent = {
        .channel = SOFTBIT_LTE_UL_SCH, .modulation = SOFTBIT_QAM16, .symbols = 288};
    cr_assert_eq(origin_of(sent, 4), 12 * 4);
    cr_assert_eq(origin_of(sent, 96), 4);
    sent.layers = 2;
    cr_assert_eq(origin_of(sent, 7), 7);
    cr_assert_eq(origin_of(sent, 8), 12 * 8);
    cr_assert_eq(origin_of(sent, 96), 8);
}

Test(lte_uplink, npusch_interleaves_each_resource_unit_alone) {
    softbit_lte_transmission sent = {
        .channel = SOFTBIT_LTE_NPUSCH, .modulation = SOFTBIT_QPSK, .symbols = 288, .tones = 3};
    cr_assert_eq(origin_of(sent, 2), 48 * 2);
    cr_assert_eq(origin_of(sent, 6), 2);
    cr_assert_eq(origin_of(sent, 288 + 2), 288 + 48 * 2);
    sent.tones = 1;
    cr_assert_eq(origin_of(sent, 101), 101);
}

Test(lte_uplink, bpsk_decodes_in_integers_from_either_axis) {
    const softbit_lte_transmission sent = {.size = sizeof sent,
                                           .channel = SOFTBIT_LTE_NPUSCH,
                                           .modulation = SOFTBIT_BPSK,
                                           .tbs = 88,
                                           .symbols = 192,
                                           .tones = 1,
                                           .c_init = 7};
    const softbit_lte_config config = {.size = sizeof config, .max_tbs = sent.tbs};
    softbit_lte_encoder *encoder;
    softbit_lte_decoder *decoder;
    ASSERT_OK(softbit_lte_encoder_create(&encoder, &config));
    ASSERT_OK(softbit_lte_decoder_create(&decoder, &config));
    uint8_t payload[11], decoded[11];
    softbit_ci16 symbols[192];
    rng_bytes(&(rng){1}, payload, sizeof payload);
    ASSERT_OK(softbit_lte_encode_ci16(encoder, symbols, payload, &sent));
    for (size_t i = 0; i < sent.symbols;
         i++) { /* one axis misleads, but less than the other leads */
        int16_t *axis = i % 2 ? &symbols[i].re : &symbols[i].im;
        *axis = (int16_t)(-*axis / 2);
    }
    softbit_lte_result result;
    ASSERT_OK(softbit_lte_decode_integer(decoder, NULL, decoded, &result, symbols,
                                         SOFTBIT_VARIANCE_ONE / 4, NULL, &sent, NULL));
    cr_assert(result.crc_ok && memcmp(decoded, payload, sizeof payload) == 0);
    softbit_lte_encoder_destroy(encoder);
    softbit_lte_decoder_destroy(decoder);
}

Test(lte_uplink, the_scrambler_comes_round_after_its_period) {
    const uint32_t period = INT32_MAX;
    uint8_t zeros[40] = {0}, start[40], later[32];
    FOR_EACH_BACKEND (backend) {
        ASSERT_OK(softbit_lte_scramble(backend, start, zeros, 320, 0x2345678));
        ASSERT_OK(softbit_lte_scramble_from(backend, later, zeros, 256, 0x2345678, period + 64));
        cr_assert_arr_eq(later, start + 8, sizeof later);
        ASSERT_OK(softbit_lte_scramble_from(backend, later, zeros, 256, 0x2345678, 2 * period));
        cr_assert_arr_eq(later, start, sizeof later);
    }
}

Test(lte_uplink, the_sizes_are_those_of_the_standard) {
    static const struct {
        softbit_lte_mcs_table table;
        uint32_t mcs, resources, layers, tbs;
        softbit_modulation modulation;
    } known[] = {
        /* The peak rates of the categories in TS 36.306 */
        {SOFTBIT_LTE_MCS_QAM64, 28, 100, 1, 75376, SOFTBIT_QAM64},
        {SOFTBIT_LTE_MCS_QAM256, 27, 100, 1, 97896, SOFTBIT_QAM256},
        {SOFTBIT_LTE_MCS_UPLINK, 28, 100, 0, 75376, SOFTBIT_QAM64},
        {SOFTBIT_LTE_MCS_MULTI_TONE, 13, 10, 1, 2536, SOFTBIT_QPSK},
        /* Where a table changes its modulation */
        {SOFTBIT_LTE_MCS_QAM64, 9, 50, 1, 7992, SOFTBIT_QPSK},
        {SOFTBIT_LTE_MCS_QAM64, 10, 25, 2, 7992, SOFTBIT_QAM16},
        {SOFTBIT_LTE_MCS_UPLINK, 20, 100, 1, 43816, SOFTBIT_QAM16},
        {SOFTBIT_LTE_MCS_UPLINK, 21, 100, 1, 43816, SOFTBIT_QAM64},
        {SOFTBIT_LTE_MCS_SINGLE_TONE, 1, 3, 1, 144, SOFTBIT_BPSK},
        {SOFTBIT_LTE_MCS_SINGLE_TONE, 2, 3, 1, 88, SOFTBIT_QPSK},
    };
    for (size_t i = 0; i < COUNT_OF(known); i++) {
        const softbit_lte_allocation grant = {sizeof grant, known[i].table, known[i].mcs,
                                              known[i].resources, known[i].layers};
        uint32_t tbs;
        softbit_modulation modulation;
        ASSERT_OK(softbit_lte_tbs_get(&tbs, &modulation, &grant));
        cr_assert(tbs == known[i].tbs && modulation == known[i].modulation, "%zu", i);
    }
}

/* The standard chose its sizes so; a misprinted one would almost surely need fillers. */
Test(lte_uplink, every_size_fills_equal_code_blocks) {
    static const uint32_t sizes_in_table[] = {29 * 110, 28 * 110, 29 * 110, 11 * 8, 14 * 8};
    for (uint32_t table = 0; table < COUNT_OF(sizes_in_table); table++) {
        softbit_lte_allocation grant = {.size = sizeof grant,
                                        .mcs_table = (softbit_lte_mcs_table)table};
        uint32_t found = 0, tbs;
        softbit_modulation modulation;
        for (grant.mcs = 0; grant.mcs < 32; grant.mcs++)
            for (grant.resources = 0; grant.resources < 112; grant.resources++) {
                const softbit_status status = softbit_lte_tbs_get(&tbs, &modulation, &grant);
                if (status == SOFTBIT_ERR_MCS || status == SOFTBIT_ERR_ALLOCATION)
                    continue;
                softbit_lte_segmentation blocks;
                ASSERT_OK(softbit_lte_segmentation_get(&blocks, tbs));
                cr_assert(blocks.fillers == 0 && blocks.small_blocks == 0, "%u", tbs);
                found++;
            }
        cr_assert_eq(found, sizes_in_table[table]);
    }
}
