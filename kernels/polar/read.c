/* From a kernel's paths to a block's payload and verdict. */
#include "polar/decoder.h"
#include "polar/words.h"

static bool crc_holds(const polar_crc_test *test, uint32_t remainder) {
    const uint32_t mask = remainder ^ test->offset;
    if (mask > UINT16_MAX)
        return false;
    for (size_t i = 0; test->masks && i < test->mask_count; i++)
        if (test->masks[i] == mask)
            return true;
    return !test->masks;
}

static uint32_t remainder_of_lane(const polar_job *job, size_t lane) {
    return (uint32_t)job->remainders_high[lane] << 16 | (uint16_t)job->remainders_low[lane];
}

/* The lane of the best path whose CRC holds, or else of the best path. */
static size_t best_lane(const polar_job *job, size_t first, const polar_crc_test *test) {
    uint32_t best = UINT32_MAX;
    for (size_t lane = first; lane < first + job->list; lane++) {
        const uint32_t fails = !crc_holds(test, remainder_of_lane(job, lane));
        const uint32_t rank = fails << 24 | (uint32_t)job->metrics[lane] << 8 | (uint32_t)lane;
        best = rank < best ? rank : best;
    }
    return best & 0xFF;
}

static void load_lane(polar_bits *bits, const polar_job *job, size_t lane) {
    const size_t stride = job->row_lanes, count = job->layout->length / POLAR_WORD;
    const uint16_t *octets = (const uint16_t *)job->octets + lane;
    for (size_t i = 0; i < count; i++, octets += 4 * stride)
        bits->words[i] = (uint32_t)(octets[0] >> 8) << 24 | (uint32_t)(octets[stride] >> 8) << 16 |
                         (octets[2 * stride] & 0xFF00U) | octets[3 * stride] >> 8;
    if (count < POLAR_WORDS)
        bits->words[count] = 0; /* where padding points */
}

/* The bits at up to 32 positions, the last one lowest. */
static inline uint32_t gather(const polar_bits *u, const uint16_t *positions, size_t count) {
    uint32_t bits = 0;
    for (size_t i = 0; i < count; i++)
        bits = bits << 1 | polar_bit(u, positions[i]);
    return bits;
}

static void gather_payload(uint8_t *payload, const polar_bits *u, const uint16_t *positions,
                           size_t count) {
    for (size_t i = 0; i < count / 8; i++)
        payload[i] = (uint8_t)gather(u, positions + 8 * i, 8);
    if (count % 8 != 0)
        payload[count / 8] =
            (uint8_t)(gather(u, positions + count - count % 8, count % 8) << -count % 8);
}

static uint32_t remainder_of_bits(const softbit_polar_decoder *decoder, const polar_bits *u,
                                  const uint8_t *payload, size_t bits) {
    const polar_layout *layout = &decoder->layout;
    uint8_t padded[2] = {payload[0], bits > 8 ? payload[1] : 0}; /* only DCI pads, to 12 bits */
    uint32_t crc = 0;
    if (layout->crc_bits > 0)
        softbit_crc(decoder->backend, &crc, bits < layout->payload_bits ? padded : payload,
                    layout->payload_bits, layout->crc);
    return crc ^ gather(u, layout->positions + layout->payload_bits, layout->crc_bits);
}

/* A bit of which nothing is known comes out as 0, and zeros satisfy a CRC. So a word of zeros
 * counts only if each of its bits rests on some LLR. */
static bool is_mere_default(const polar_bits *u, const int16_t *channel,
                            const polar_layout *layout) {
    const size_t words = layout->length / POLAR_WORD;
    for (size_t i = words; i-- > 0;)
        if (u->words[i] & layout->data.words[i])
            return false;
    polar_bits known = {{0}};
    for (size_t i = 0; i < words; i++)
        for (size_t j = 0; j < POLAR_WORD; j++)
            known.words[i] = known.words[i] << 1 | (*channel++ != 0);
    spread_knowledge(&known, layout->length);
    for (size_t i = 0; i < words; i++)
        if (layout->data.words[i] & ~known.words[i])
            return true;
    return false;
}

polar_verdict softbit_polar_read(const softbit_polar_decoder *decoder, size_t slot,
                                 uint8_t *payload, size_t bits, const polar_crc_test *test) {
    const polar_layout *layout = &decoder->layout;
    const polar_job *job = &decoder->job;
    const bool is_list = takes_list_kernel(decoder, job->list);
    const size_t lane = is_list ? best_lane(job, slot * POLAR_USUAL_LIST, test) : slot;
    polar_bits u;
    load_lane(&u, job, lane);
    if (!is_list)
        transform(&u, layout->length);
    gather_payload(payload, &u, layout->positions, bits);
    const uint32_t remainder =
        is_list ? remainder_of_lane(job, lane) : remainder_of_bits(decoder, &u, payload, bits);
    const int16_t *channel = decoder->channel + slot * channel_stride(layout->length);
    return (polar_verdict){crc_holds(test, remainder) &&
                               decoder->heard[slot] >= layout->payload_bits &&
                               !is_mere_default(&u, channel, layout),
                           (uint16_t)(remainder ^ test->offset)};
}
