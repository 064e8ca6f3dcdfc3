#include "links/receivers/joint_source.h"

#include <softbit/ref/qam.h>
#include <stdlib.h>
#include <string.h>

#include "base/common.h"
#include "io/sample_file.h"
#include "io/symbol_gain.h"
#include "links/complex_numbers.h"
#include "links/turbo_description.h"

static const choice modulation_choices[] = {
    {"qpsk", SOFTBIT_QPSK}, {"16qam", SOFTBIT_QAM16}, {"64qam", SOFTBIT_QAM64}, {0}};

static const option frame_options[] = {
    OPTION(joint_source_link, scheme, "scheme", "N",
           "1 is plain turbo decoding; 2 prioritises the mapping; 3 decodes jointly, and scales; 4 "
           "does both",
           .min = 1, .max = 4),
    OPTION(joint_source_link, modulation, "modulation", "M", "the constellation",
           .choices = modulation_choices),
    CONSTELLATION_OPTION(joint_source_link, constellation_path),
    OPTION(joint_source_link, config.k, "k", "K", "the bits in a block: an LTE size",
           .min = SOFTBIT_LTE_MIN_K, .max = SOFTBIT_LTE_MAX_K),
    OPTION(joint_source_link, table, "source-code", "TABLE", "each word and its probability"),
    {0},
};

static const option receiver_options[] = {
    OPTION(joint_source_link, options.algorithm, "algorithm", "NAME",
           "'scaled' scales and stops by sign agreement (default: maxlog in schemes 1 and 2, "
           "scaled in 3 and 4)",
           .choices = algorithm_choices, .no_default = true),
    {0},
};

static void read_table(joint_source_link *link) {
    const phrase subject = source_subject(&link->base.source, "source-code");
    link->source.words = link->words;
    for (const char *text = link->table;; text++) {
        softbit_source_word word = {0};
        for (; *text == '0' || *text == '1'; text++, word.length++)
            word.bits = word.bits << 1 | (*text == '1');
        char *end = NULL;
        if (*text == ':')
            word.probability = strtof(++text, &end);
        if (!end || end == text || (*end != ',' && *end != '\0'))
            fail("%s: found '%s', expected words and probabilities, as 0:0.6,10:0.3,11:0.1",
                 subject.text, link->table);
        if (link->source.word_count == COUNT_OF(link->words))
            require_ok(SOFTBIT_ERR_SOURCE_CODE, subject.text);
        link->words[link->source.word_count++] = word;
        text = end;
        if (*text == '\0')
            break;
    }
    uint8_t none[1] = {0};
    size_t written;
    require_ok(softbit_source_encode(none, &written, none, &link->source, 0, 0), subject.text);
}

/* For a table, the library's modulation only orders the bits, and zeros fill the last symbol. */
static void choose_mapping(joint_source_link *link) {
    link_source *from = &link->base.source;
    link->base.constellation =
        source_constellation(from, link->constellation_path, link->modulation);
    link->modulation = link->base.constellation.modulation;
    const size_t bits = softbit_bits_per_symbol(&link->base.constellation);
    const bool prioritised = link->scheme % 2 == 0;
    const bool like_qam = choice_name(modulation_choices, (int)bits) != NULL;
    if (prioritised && !like_qam)
        fail("%s: found %u points, expected 4, 16 or 64 for the prioritised mapping of scheme %u; "
             "schemes 1 and 3 take any",
             source_subject(from, "constellation").text, link->base.constellation.point_count,
             link->scheme);
    link->config.mapping = prioritised ? SOFTBIT_MAPPING_PRIORITISED : SOFTBIT_MAPPING_STANDARD;
    link->config.modulation = like_qam ? (softbit_modulation)bits : SOFTBIT_QPSK;
    link->base.layout.vectors = divide_up(SOFTBIT_LTE_CODE_BITS(link->base.k), bits);
}

static void complete(radio_link *base) {
    joint_source_link *link = (joint_source_link *)base;
    const size_t k = base->k = link->config.k;
    if (softbit_lte_k_at_least(k) != k)
        fail("%s: found %zu, expected an LTE block size; the nearest are %zu and %zu",
             source_subject(&base->source, "k").text, k, softbit_lte_k_at_most(k),
             softbit_lte_k_at_least(k));
    read_table(link);
    choose_mapping(link);
    notice_wide_metrics(base->source.call, &(softbit_turbo_code){.size = sizeof(softbit_turbo_code),
                                                                 .standard = SOFTBIT_TURBO_LTE,
                                                                 .k = link->config.k});
    link->config.isa = base->isa;
    link->config.metric_bits = base->source.call->common.metric_bits;
    if (link->scheme >= 3)
        link->config.source = link->source;
    if (!source_states(&base->source, "algorithm"))
        link->options.algorithm = link->scheme >= 3 ? SOFTBIT_SCALED : SOFTBIT_MAXLOG;
    link->options.iterations = base->source.call->common.iterations;
}

typedef struct {
    softbit_joint_source_receiver *kernel;
    softbit_ref_joint_source_receiver *ideal;
    softbit_turbo_result result;
    void *llr; /* of either engine */
    softbit_joint_source_transmitter *transmitter;
    softbit_cf32 *standard;
    uint8_t *code;
} state;

static softbit_status open_receiver(link_receiver *receiver, pool *buffers) {
    const joint_source_link *link = (const joint_source_link *)receiver->link;
    const size_t room = SOFTBIT_LTE_CODE_BITS(link->base.k) + SOFTBIT_MAX_BITS_PER_SYMBOL;
    state *own = receiver->state = POOL_BUFFER(buffers, state, 1);
    *own = (state){.llr = POOL_BUFFER(buffers, double, room),
                   .standard = POOL_BUFFER(buffers, softbit_cf32, room / 2),
                   .code = POOL_BUFFER(buffers, uint8_t, bytes_for_bits(room))};
    memset(own->code, 0, bytes_for_bits(room));
    POOL_OBJECT(buffers, softbit_joint_source_transmitter, own->transmitter, &link->config);
    if (receiver->reference)
        return softbit_ref_joint_source_receiver_create(&own->ideal, &link->config);
    POOL_OBJECT(buffers, softbit_joint_source_receiver, own->kernel, &link->config);
    return SOFTBIT_OK;
}

static void close_receiver(link_receiver *receiver) {
    softbit_ref_joint_source_receiver_destroy(((state *)receiver->state)->ideal);
}

/* The library sends only standard symbols, so a table's are made from the bits of those. */
static softbit_status transmit(link_receiver *receiver, softbit_cf32 *symbols,
                               const uint8_t *bits) {
    const joint_source_link *link = (const joint_source_link *)receiver->link;
    const state *own = receiver->state;
    if (link->modulation != SOFTBIT_TABLE)
        return softbit_joint_source_transmit_cf32(own->transmitter, symbols, bits);
    const softbit_backend *backend = link->base.source.call->backend;
    const softbit_constellation usual = {.modulation = link->config.modulation};
    const size_t length = SOFTBIT_LTE_CODE_BITS(link->base.k);
    softbit_llr *llr = own->llr;
    TRY(softbit_joint_source_transmit_cf32(own->transmitter, own->standard, bits));
    TRY(softbit_demap_cf32(backend, llr, own->standard, length / usual.modulation, &usual, 0.01F,
                           NULL));
    for (size_t i = 0; i < length; i++)
        set_bit(own->code, i, llr[i] < 0);
    return softbit_map_cf32(backend, symbols, own->code, link->base.layout.vectors,
                            &link->base.constellation);
}

static softbit_status decode(link_receiver *receiver, const softbit_cf32 *samples, double noise) {
    const joint_source_link *link = (const joint_source_link *)receiver->link;
    const size_t count = link->base.layout.vectors;
    state *own = receiver->state;
    if (receiver->reference) {
        const softbit_ref_demap_options demap = {sizeof demap,
                                                 .algorithm = link->options.algorithm};
        TRY(softbit_ref_demap(own->llr, receiver->exact_samples, count, &link->base.constellation,
                              noise, &demap));
        return softbit_ref_joint_source_decode(own->ideal, receiver->bits, receiver->nats,
                                               &own->result, own->llr, &link->options);
    }
    const softbit_demap_options demap = {sizeof demap, .algorithm = link->options.algorithm};
    TRY(softbit_demap_cf32(link->base.source.call->backend, own->llr, samples, count,
                           &link->base.constellation, (float)noise, &demap));
    return softbit_joint_source_decode(own->kernel, receiver->bits, receiver->soft, &own->result,
                                       own->llr, &link->options);
}

static softbit_status receive(link_receiver *receiver, const link_frame *frame) {
    const joint_source_link *link = (const joint_source_link *)receiver->link;
    const size_t count = link->base.layout.vectors;
    if (!isnan(frame->noise_variance))
        return decode(receiver, frame->samples, frame->noise_variance);
    const double gain =
        frame->blind ? symbol_gain(frame->samples, count, link->modulation, NAN) : 1;
    c_mul_all(receiver->samples, frame->samples, count, (softbit_cf64){gain, 0});
    samples_widen(receiver->exact_samples, receiver->samples, receiver->reference ? count : 0);
    float noise;
    TRY(softbit_estimate_noise_cf32(link->base.source.call->backend, &noise, receiver->samples,
                                    count, &link->base.constellation));
    return decode(receiver, receiver->samples, noise);
}

const softbit_turbo_result *joint_source_result(const link_receiver *receiver) {
    return &((const state *)receiver->state)->result;
}

joint_source_link joint_source_defaults(invocation *call) {
    static const link_kind kind = {
        .name = "joint-source",
        .frame_options = frame_options,
        .receiver_options = receiver_options,
        .one_gain = true,
        .complete = complete,
        .open = open_receiver,
        .transmit = transmit,
        .receive = receive,
        .close = close_receiver,
    };
    call->common.iterations = 12;
    return (joint_source_link){.base.kind = &kind,
                               .scheme = 4,
                               .modulation = SOFTBIT_QAM16,
                               .table = "00:0.33,01:0.30,11:0.18,1010:0.10,10010:0.09",
                               .config = {sizeof(softbit_joint_source_config), .k = 4096},
                               .options.size = sizeof(softbit_joint_source_options)};
}
