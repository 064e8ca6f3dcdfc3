/**
 * The control channels of 5G NR, from a payload to scrambled bits and back: 3GPP TS 38.212 6.3, 7.1
 * and 7.3, with the scrambling of TS 38.211. Their decoder is a softbit_polar_decoder.
 */
#ifndef SOFTBIT_NR_CONTROL_H
#define SOFTBIT_NR_CONTROL_H

#include <softbit/polar.h>

SOFTBIT_BEGIN_DECLS

#define SOFTBIT_NR_MAX_DCI_BITS 140
#define SOFTBIT_NR_MAX_UCI_BITS 1706

typedef enum softbit_nr_control_channel {
    SOFTBIT_NR_BCH = 1, /**< The broadcast channel: 32 bits, sent in 864. */
    SOFTBIT_NR_DCI = 2, /**< Downlink control: 1 to 140 bits, sent in 108, 216, 432, 864 or 1728. */
    /** Uplink control: 1 to 1706 bits, sent in at most 8192 for each of its one or two segments. Up
     * to 11 bits take a small-block code, which has no CRC. */
    SOFTBIT_NR_UCI = 3,
} softbit_nr_control_channel;

/** One block. A channel ignores the fields that are not its own. */
typedef struct softbit_nr_control {
    uint32_t size;
    softbit_nr_control_channel channel;
    uint32_t payload_bits; /**< A, without the CRC. */
    uint32_t sent_bits;    /**< E; for UCI, that of both segments. */
    uint32_t c_init;       /**< The scrambler's seed, below 2^31. For BCH, the cell identity. */
    /** If not 0, the sent bits are not scrambled, as when UCI is multiplexed with data. */
    uint32_t unscrambled;
    uint32_t rnti;      /**< DCI: the CRC's mask. */
    uint32_t ssb_max;   /**< BCH: L_max, which is 4, 8 or 64. */
    uint32_t ssb_index; /**< BCH: the block's index, of which only the low 2 or 3 bits matter. */
    /** UCI: Qm, which is 1, 2, 4, 6, 8 or 10. Payloads of 1 or 2 bits require it. */
    uint32_t bits_per_symbol;
} softbit_nr_control;

/** SOFTBIT_OK, or the status with which the functions below refuse this block. */
SOFTBIT_API softbit_status softbit_nr_control_check(const softbit_nr_control *block);

typedef struct softbit_nr_control_sizes {
    uint32_t segments; /**< 1 or 2. */
    uint32_t crc_bits; /**< Of each: 24, 11 or 6; or 0, for a small-block code. */
    uint32_t length;   /**< N of each, which a decoder's `max_length` must reach; or 0, likewise. */
} softbit_nr_control_sizes;

SOFTBIT_API softbit_status softbit_nr_control_sizes_get(softbit_nr_control_sizes *sizes,
                                                        const softbit_nr_control *block);

/**
 * @param sent    [(sent_bits + 7) / 8] Output. The last byte is padded with zeros.
 * @param payload For BCH: the 24-bit message, the frame number's 4 low bits, the half-frame bit,
 *                and the 3 bits of the block's index or of k_SSB.
 */
SOFTBIT_API softbit_status softbit_nr_control_encode(const softbit_backend *backend, uint8_t *sent,
                                                     const uint8_t *payload,
                                                     const softbit_nr_control *block);

/**
 * Descrambles and decodes a batch of blocks that have one description.
 *
 * A payload of 1 to 11 bits is the likeliest of all, whatever the list. It has `passed` unless
 * another is as likely, so noise passes: compare its `detection`, which is always measured, with a
 * threshold. Do the same for 12 to 19 bits, whose CRC is too short to reject noise.
 *
 * @param payloads [blocks][(payload_bits + 7) / 8]
 * @param results  [blocks]
 * @param llr      [blocks][sent_bits] As they come from the demapper, at any scale.
 */
SOFTBIT_API softbit_status softbit_nr_control_decode(softbit_polar_decoder *decoder,
                                                     uint8_t *payloads,
                                                     softbit_polar_result *results,
                                                     const softbit_llr *llr, size_t blocks,
                                                     const softbit_nr_control *block,
                                                     const softbit_polar_options *options);

/** A place where DCI may be, and a size that it may have. Candidates may overlap. */
typedef struct softbit_nr_dci_candidate {
    const softbit_llr *llr; /**< [sent_bits] Still scrambled. */
    uint32_t payload_bits, sent_bits, c_init;
} softbit_nr_dci_candidate;

/** If `found` is false, the rest is 0. */
typedef struct softbit_nr_dci {
    bool found;
    uint16_t rnti;
    float detection;     /**< As in softbit_polar_result. */
    uint8_t payload[18]; /**< Room for SOFTBIT_NR_MAX_DCI_BITS. */
} softbit_nr_dci;

/**
 * The blind search. Each candidate is decoded once, however many RNTIs there are, and candidates of
 * the same sizes are decoded side by side, in whatever order they are given.
 *
 * @param results [count] One for each candidate.
 * @param rntis   [rnti_count] The masks to accept; or NULL for any, in which case a result has the
 *                RNTI that its CRC implies. Only 8 CRC bits are then left to reject noise, so look
 *                at `detection` too.
 */
SOFTBIT_API softbit_status softbit_nr_dci_search(softbit_polar_decoder *decoder,
                                                 softbit_nr_dci *results,
                                                 const softbit_nr_dci_candidate *candidates,
                                                 size_t count, const uint16_t *rntis,
                                                 size_t rnti_count,
                                                 const softbit_polar_options *options);

SOFTBIT_END_DECLS
#endif
