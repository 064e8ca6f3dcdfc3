/* The blind search for DCI. */
#include "core/common.h"
#include "nr/control.h"

typedef struct {
    softbit_polar_decoder *decoder;
    softbit_nr_dci *results;
    const softbit_nr_dci_candidate *candidates;
    size_t count, list;
    polar_crc_test test;
    control_format format; /* of the sizes in hand */
} search;

static bool same_sizes(const softbit_nr_dci_candidate *a, const softbit_nr_dci_candidate *b) {
    return a->payload_bits == b->payload_bits && a->sent_bits == b->sent_bits;
}

static softbit_status read_candidate(control_format *format,
                                     const softbit_nr_dci_candidate *candidate) {
    const softbit_nr_control block = {.size = sizeof block,
                                      .channel = SOFTBIT_NR_DCI,
                                      .payload_bits = candidate->payload_bits,
                                      .sent_bits = candidate->sent_bits,
                                      .c_init = candidate->c_init};
    return candidate->llr ? softbit_nr_control_read(format, &block) : SOFTBIT_ERR_NULL;
}

static void decode_group(search *s, const size_t *members, size_t count) {
    for (size_t slot = 0; slot < count; slot++) {
        const softbit_nr_dci_candidate *candidate = &s->candidates[members[slot]];
        softbit_polar_load(s->decoder, slot, candidate->llr,
                           &(polar_scrambling){candidate->c_init, 0});
    }
    softbit_polar_run(s->decoder, s->list, count);
    for (size_t slot = 0; slot < count; slot++) {
        const softbit_nr_dci_candidate *candidate = &s->candidates[members[slot]];
        softbit_nr_dci *result = &s->results[members[slot]];
        const polar_verdict verdict = softbit_polar_read(s->decoder, slot, result->payload,
                                                         candidate->payload_bits, &s->test);
        if (!verdict.passed) {
            memset(result->payload, 0, sizeof result->payload);
            continue;
        }
        s->format.block.c_init = candidate->c_init;
        s->format.block.rnti = result->rnti = verdict.mask;
        result->found = true;
        result->detection = softbit_nr_control_detection(
            softbit_polar_backend(s->decoder), result->payload, candidate->llr, &s->format);
    }
}

/* Decodes the candidates that have the sizes of this one, which is the first of them. */
static softbit_status decode_sizes_of(search *s, size_t first) {
    const softbit_nr_dci_candidate *model = &s->candidates[first];
    TRY(read_candidate(&s->format, model));
    softbit_polar_choose_nr(s->decoder, s->format.shape);
    s->test.offset = softbit_nr_crc_offset(softbit_polar_backend(s->decoder), &s->format);
    size_t left = 0;
    for (size_t i = first; i < s->count; i++)
        left += same_sizes(&s->candidates[i], model);
    for (size_t next = first; left > 0;) {
        const size_t size = softbit_polar_group_size(s->decoder, s->list, left);
        size_t members[POLAR_LARGEST_GROUP];
        for (size_t found = 0; found < size; next++)
            if (same_sizes(&s->candidates[next], model))
                members[found++] = next;
        decode_group(s, members, size);
        left -= size;
    }
    return SOFTBIT_OK;
}

softbit_status softbit_nr_dci_search(softbit_polar_decoder *decoder, softbit_nr_dci *results,
                                     const softbit_nr_dci_candidate *candidates, size_t count,
                                     const uint16_t *rntis, size_t rnti_count,
                                     const softbit_polar_options *options) {
    if (!decoder || !results || !candidates || (!rntis && rnti_count > 0))
        return SOFTBIT_ERR_NULL;
    softbit_polar_options how;
    TRY(softbit_polar_take_options(decoder, &how, options));
    search s = {decoder, results, candidates, count, how.list, .test = {0, rntis, rnti_count}};
    for (size_t i = 0; i < count; i++) {
        TRY(read_candidate(&s.format, &candidates[i]));
        if (!softbit_polar_fits(decoder, s.format.shape))
            return SOFTBIT_ERR_TOO_LARGE;
    }

    memset(results, 0, count * sizeof *results);
    /* For each payload size, a bit for each aggregation level that has been decoded. */
    uint8_t levels_done[SOFTBIT_NR_MAX_DCI_BITS + 1] = {0};
    for (size_t i = 0; i < count; i++) {
        uint8_t *done = &levels_done[candidates[i].payload_bits];
        const uint8_t level = (uint8_t)(candidates[i].sent_bits / DCI_BITS_IN_CCE);
        if ((*done & level) == 0)
            TRY(decode_sizes_of(&s, i));
        *done |= level;
    }
    return SOFTBIT_OK;
}
