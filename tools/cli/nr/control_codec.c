/* NR's BCH, DCI and UCI, for `decode` and `encode`. */
#include <inttypes.h>
#include <math.h>
#include <softbit/llr.h>
#include <softbit/ref/nr_control.h>
#include <softbit/ref/qam.h>
#include <stdlib.h>

#include "base/common.h"
#include "cli/transport/codec.h"

/* These keep every LLR within the range of a float. */
#define LEAST_VARIANCE 0x1p-20
#define MOST_VARIANCE 0x1p40

static softbit_nr_control as_control(const transmission_fields *from) {
    return (softbit_nr_control){.size = sizeof(softbit_nr_control),
                                .channel = from->channel == BCH   ? SOFTBIT_NR_BCH
                                           : from->channel == DCI ? SOFTBIT_NR_DCI
                                                                  : SOFTBIT_NR_UCI,
                                .payload_bits = from->tbs,
                                .sent_bits = (uint32_t)sent_bits_of(from),
                                .c_init = from->c_init,
                                .rnti = from->rnti,
                                .ssb_max = from->ssb_max,
                                .ssb_index = from->ssb_index,
                                .bits_per_symbol = (uint32_t)symbol_bits_of(from)};
}

static softbit_status check(phrase *why, const transmission_fields *transmission) {
    if (transmission->channel != UCI && transmission->modulation != SOFTBIT_QPSK) {
        phrase_add(why, "modulation: found %s, expected qpsk on this channel",
                   choice_name(transmission_modulations, (int)transmission->modulation));
        return SOFTBIT_ERR_CONTROL_MODULATION;
    }
    const softbit_nr_control block = as_control(transmission);
    const softbit_status status = softbit_nr_control_check(&block);
    if (status == SOFTBIT_ERR_CELL_ID)
        phrase_add(why, "c_init: found %" PRIu32 ", expected BCH's cell identity, 0 to 1007",
                   block.c_init);
    else if (status == SOFTBIT_ERR_SSB)
        phrase_add(why, "ssb_max: found %" PRIu32 ", expected --ssb-max 4, 8 or 64", block.ssb_max);
    else if (status != SOFTBIT_OK)
        phrase_add(why, "found %" PRIu32 " payload bits and %" PRIu32 " sent bits: %s",
                   block.payload_bits, block.sent_bits, softbit_status_message(status));
    return status;
}

static block_sizes sizes(const transmission_fields *transmission) {
    const softbit_nr_control block = as_control(transmission);
    softbit_nr_control_sizes found;
    require_ok(softbit_nr_control_sizes_get(&found, &block), "tbs");
    return (block_sizes){found.segments, block.payload_bits + found.segments * found.crc_bits, 0};
}

static void encode(const chain_method *method, uint8_t *bits, const uint8_t *payload,
                   const transmission_fields *transmission) {
    const softbit_nr_control block = as_control(transmission);
    require_ok(method->engine == ENGINE_REF
                   ? softbit_ref_nr_control_encode(bits, payload, &block)
                   : softbit_nr_control_encode(method->backend, bits, payload, &block),
               "encoding");
}

/* ---- From captures to LLRs ---- */

/* For free(). Max-Log LLRs are inversely proportional to the variance, so the demapper gets 1, at
 * which nothing saturates. */
static double *nats_of(const chain_method *method, const capture *received) {
    if (received->nats)
        return capture_widen(received);
    const softbit_constellation set = {.modulation = received->transmission.modulation};
    const size_t symbols = received->transmission.symbols;
    const size_t count = sent_bits_of(&received->transmission);
    double *nats = ALLOCATE(double, count);
    if (method->engine == ENGINE_REF) {
        softbit_cf64 *wide = capture_widen(received);
        require_ok(softbit_ref_demap(nats, wide, symbols, &set, 1, NULL), received->name);
        free(wide);
    } else {
        float *narrow = ALLOCATE(float, count);
        require_ok(softbit_demap_cf32_to_float(method->backend, narrow, received->symbols, symbols,
                                               &set, 1, NULL),
                   received->name);
        for (size_t i = 0; i < count; i++)
            nats[i] = narrow[i];
        free(narrow);
    }
    for (size_t i = 0; i < count; i++)
        nats[i] /= fmin(fmax(received->noise_variance, LEAST_VARIANCE), MOST_VARIANCE);
    return nats;
}

static void require_same_code(const capture *next, const capture *first) {
    const transmission_fields *a = &next->transmission, *b = &first->transmission;
    if (a->channel != b->channel || a->modulation != b->modulation || a->symbols != b->symbols)
        fail("%s: found another channel, modulation or length, expected those of %s, as a repeat "
             "of the same control block",
             next->name, first->name);
    if (a->channel == BCH && (a->c_init != b->c_init || a->ssb_max != b->ssb_max))
        fail("%s: found another c_init or ssb_max, expected those of %s, as a repeat of the same "
             "broadcast",
             next->name, first->name);
}

/* For free(): the sum of the repeats, scrambled as the first one is. Two repeats differ in the same
 * bits whatever their payload, so a payload of zeros shows which. */
static double *combined_nats(const chain_method *method, const capture *captures, size_t count) {
    static const uint8_t zeros[(SOFTBIT_NR_MAX_UCI_BITS + 7) / 8];
    const size_t bits = sent_bits_of(&captures->transmission);
    double *sums = nats_of(method, captures);
    uint8_t *first = ALLOCATE(uint8_t, 2 * bytes_for_bits(bits));
    uint8_t *next = first + bytes_for_bits(bits);
    encode(method, first, zeros, &captures->transmission);
    for (const capture *each = captures + 1; each < captures + count; each++) {
        require_same_code(each, captures);
        encode(method, next, zeros, &each->transmission);
        double *nats = nats_of(method, each);
        for (size_t i = 0; i < bits; i++)
            sums[i] += get_bit(first, i) == get_bit(next, i) ? nats[i] : -nats[i];
        free(nats);
    }
    free(first);
    return sums;
}

/* For free(). */
static softbit_llr *fixed_llrs(const chain_method *method, const double *nats,
                               const softbit_nr_control *block) {
    float *narrow = ALLOCATE(float, block->sent_bits);
    softbit_llr *llr = ALLOCATE(softbit_llr, block->sent_bits);
    for (size_t i = 0; i < block->sent_bits; i++)
        narrow[i] = (float)nats[i];
    require_ok(softbit_llr_from_float_block(method->backend, llr, NULL, narrow, block->sent_bits,
                                            block->payload_bits),
               "the LLRs");
    free(narrow);
    return llr;
}

/* ---- Decoding ---- */

static softbit_polar_decoder *decoder_for(const chain_method *method) {
    const softbit_polar_decoder_config config = {.size = sizeof config,
                                                 .isa = softbit_backend_isa(method->backend),
                                                 .max_list = method->list,
                                                 .one_at_a_time = true};
    softbit_polar_decoder *decoder;
    require_ok(softbit_polar_decoder_create(&decoder, &config), "the decoder");
    return decoder;
}

static block_result decode(const chain_method *method, uint8_t *payload, const capture *captures,
                           size_t count) {
    if (method->metric_bits == 8)
        fail("--metric-bits: found 8, expected 16 or none: the polar decoder has 16-bit metrics");
    const softbit_nr_control block = as_control(&captures->transmission);
    const softbit_polar_options options = {
        .size = sizeof options, .list = method->list, .measure_detection = true};
    double *nats = combined_nats(method, captures, count);
    softbit_polar_result result;
    if (method->engine == ENGINE_REF) {
        require_ok(softbit_ref_nr_control_decode(payload, &result, nats, &block, &options,
                                                 SOFTBIT_REF_POLAR_IDEAL),
                   captures->name);
    } else {
        softbit_polar_decoder *decoder = decoder_for(method);
        softbit_llr *llr = fixed_llrs(method, nats, &block);
        require_ok(softbit_nr_control_decode(decoder, payload, &result, llr, 1, &block, &options),
                   captures->name);
        free(llr);
        softbit_polar_decoder_destroy(decoder);
    }
    free(nats);
    /* The segments of UCI have one verdict. */
    const bool passed = result.passed && result.detection >= method->least_detection;
    return (block_result){.crc_ok = passed,
                          .code_blocks = sizes(&captures->transmission).code_blocks,
                          .iterations = {1, 1},
                          .block_ok = {passed, passed},
                          .detection = result.detection};
}

phrase implied_rnti(const chain_method *method, const capture *received) {
    enum { RNTI_BITS = 16 };
    const softbit_nr_control block = as_control(&received->transmission);
    double *nats = nats_of(method, received);
    softbit_llr *llr = fixed_llrs(method, nats, &block);
    const softbit_nr_dci_candidate candidate = {llr, block.payload_bits, block.sent_bits,
                                                block.c_init};
    softbit_polar_decoder *decoder = decoder_for(method);
    softbit_nr_dci result;
    require_ok(softbit_nr_dci_search(decoder, &result, &candidate, 1, NULL, 0, NULL),
               received->name);
    softbit_polar_decoder_destroy(decoder);
    free(llr);
    free(nats);
    phrase rnti = {""};
    if (result.detection >= SOFTBIT_POLAR_NOISE_LIMIT(block.payload_bits + RNTI_BITS, 4))
        phrase_add(&rnti, "0x%04x", result.rnti);
    return rnti;
}

const channel_codec nr_control_codec = {check, sizes, encode, decode};
