/**
 * Joint source and channel decoding: variable-length codewords in an LTE turbo block, on QAM.
 *
 * The first constituent decoder runs on the product of the source code's tree and its own trellis,
 * so it knows which bit sequences are possible, and how likely. See docs/joint-source.md.
 */
#ifndef SOFTBIT_JOINT_SOURCE_H
#define SOFTBIT_JOINT_SOURCE_H

#include <softbit/lte_turbo.h>
#include <softbit/qam.h>
#include <softbit/trellis.h>
#include <softbit/turbo.h>

SOFTBIT_BEGIN_DECLS

/* ---- Variable-length codes ---- */

/** Inner nodes of a code's tree, the root included. A complete code has one word more. */
#define SOFTBIT_SOURCE_MAX_NODES 32
#define SOFTBIT_SOURCE_NO_SYMBOL 255

/** A symbol is the index of its word. */
typedef struct softbit_source_word {
    uint32_t bits;   /**< In the low `length` bits, the first on top: 10010 is 0x12. */
    uint32_t length; /**< 1 to 32. */
    float probability;
} softbit_source_word;

/** No word may start another. The code need not be complete, as a reversible one seldom is. */
typedef struct softbit_source_code {
    const softbit_source_word *words;
    size_t word_count;
} softbit_source_code;

/**
 * Writes the words of some symbols, one after another, and cuts them off at `max_bits`.
 *
 * @param bits      [(max_bits + 7) / 8] What is not used becomes 0.
 * @param bit_count The bits written.
 * @return Here and wherever a source code is given: SOFTBIT_ERR_SOURCE_CODE for no words, a length
 *         out of range or too many nodes; SOFTBIT_ERR_NOT_PREFIX_FREE; SOFTBIT_ERR_PROBABILITIES
 *         unless each is positive and their sum is within 0.0001 of 1. Here, SOFTBIT_ERR_RANGE for
 *         a symbol that the code lacks.
 */
SOFTBIT_API softbit_status softbit_source_encode(uint8_t *bits, size_t *bit_count,
                                                 const uint8_t *symbols,
                                                 const softbit_source_code *code,
                                                 size_t symbol_count, size_t max_bits);

/**
 * Reads words from bit `first_bit` on. Bits that lead out of the code's tree give
 * SOFTBIT_SOURCE_NO_SYMBOL. An unfinished word at the end is dropped.
 *
 * @param symbols [bit_count] That many suffice for any code.
 */
SOFTBIT_API softbit_status softbit_source_decode(uint8_t *symbols, size_t *symbol_count,
                                                 const uint8_t *bits,
                                                 const softbit_source_code *code, size_t first_bit,
                                                 size_t bit_count);

/* ---- The link ---- */

/** Where the 3 K + 12 code bits go. */
typedef enum softbit_bit_mapping {
    SOFTBIT_MAPPING_STANDARD = 0, /**< As LTE's rate matching sends them, with rv 0. */
    /** The systematic bits take the signs of I and Q, which noise flips least. */
    SOFTBIT_MAPPING_PRIORITISED = 1,
} softbit_bit_mapping;

/** The same for the transmitter and the receiver. */
typedef struct softbit_joint_source_config {
    uint32_t size;
    softbit_isa isa;
    uint32_t k;                    /**< An LTE block size. Default 4096. */
    softbit_modulation modulation; /**< SOFTBIT_QPSK, _QAM16 or _QAM64. Default 16-QAM. */
    softbit_bit_mapping mapping;
    uint32_t reserved; /**< 0. */
    /** A block starts with a word, and may end within one. With no words, the first decoder is the
     *  usual one. The object keeps no pointer into it. */
    softbit_source_code source;
    /** The turbo decoder's: 16 or 8, as softbit_turbo_decoder_config has it. The decoder that knows
     *  the source code keeps 16. */
    uint32_t metric_bits;
    uint32_t reserved_too; /**< 0. */
} softbit_joint_source_config;

/** The QAM symbols of a block. */
#define SOFTBIT_JOINT_SOURCE_SAMPLES(k, modulation) (SOFTBIT_LTE_CODE_BITS(k) / (modulation))

/* ---- Transmitting ---- */

typedef struct softbit_joint_source_transmitter softbit_joint_source_transmitter;

/* Both objects hold the code and the source's tree. */
#define SOFTBIT_JOINT_SOURCE_STRUCT_ (SOFTBIT_TURBO_CODE_STRUCT_ + SOFTBIT_STRUCT_(24, 640))

/** At least what `_size` asks for. Each code bit has its place, and is packed twice. */
#define SOFTBIT_JOINT_SOURCE_TRANSMITTER_BYTES(k)                                                  \
    SOFTBIT_OBJECT_(SOFTBIT_JOINT_SOURCE_STRUCT_ +                                                 \
                    SOFTBIT_BUFFER_(sizeof(uint32_t) * SOFTBIT_LTE_CODE_BITS(k)) +                 \
                    2 * SOFTBIT_BUFFER_(SOFTBIT_LTE_CODE_BYTES(k)))

/** @return For both ends: SOFTBIT_ERR_BLOCK_SIZE, _MODULATION, or a source code's status. */
SOFTBIT_API softbit_status
softbit_joint_source_transmitter_size(size_t *bytes, const softbit_joint_source_config *config);
SOFTBIT_API softbit_status
softbit_joint_source_transmitter_init(softbit_joint_source_transmitter **transmitter, void *memory,
                                      size_t bytes, const softbit_joint_source_config *config);
SOFTBIT_API softbit_status softbit_joint_source_transmitter_create(
    softbit_joint_source_transmitter **transmitter, const softbit_joint_source_config *config);
SOFTBIT_API void
softbit_joint_source_transmitter_destroy(softbit_joint_source_transmitter *transmitter);

/**
 * Encodes and maps one block, at unit mean energy: 4096 is 1 in a softbit_ci16.
 *
 * @param samples [SOFTBIT_JOINT_SOURCE_SAMPLES(k, modulation)]
 * @param bits    [k / 8]
 */
SOFTBIT_API softbit_status softbit_joint_source_transmit_ci16(
    softbit_joint_source_transmitter *transmitter, softbit_ci16 *samples, const uint8_t *bits);
SOFTBIT_API softbit_status softbit_joint_source_transmit_cf32(
    softbit_joint_source_transmitter *transmitter, softbit_cf32 *samples, const uint8_t *bits);

/* ---- Receiving ---- */

typedef struct softbit_joint_source_receiver softbit_joint_source_receiver;

/* Each code bit has its place and 2 LLRs. Each data bit, and 256 more, has 3 LLRs and a decision.
 */
#define SOFTBIT_JOINT_SOURCE_ARRAYS_(k)                                                            \
    ((sizeof(uint32_t) + SOFTBIT_LLRS_(2)) * SOFTBIT_LTE_CODE_BITS(k) +                            \
     SOFTBIT_LLRS_(3 * ((k) + 256)) + (size_t)(k) / 8 + SOFTBIT_PADDING_(7))
/* Each node has the 8 states of a constituent code, and their end costs. */
#define SOFTBIT_JOINT_SOURCE_ONE_NODE_(k) SOFTBIT_SISO_IRREGULAR_BYTES(8, 16, 2, 0, k)
#define SOFTBIT_JOINT_SOURCE_NODES_(k, nodes)                                                      \
    SOFTBIT_SISO_PRODUCT_BYTES(8 * (nodes), 16 * (nodes), 2, k)
#define SOFTBIT_JOINT_SOURCE_RECEIVER_(k, nodes, turbo, trellis)                                   \
    SOFTBIT_OBJECT_(SOFTBIT_JOINT_SOURCE_STRUCT_ + SOFTBIT_JOINT_SOURCE_ARRAYS_(k) + (turbo) +     \
                    ((nodes) == 0 ? 0 : SOFTBIT_BUFFER_(SOFTBIT_LLRS_(8 * (nodes))) + (trellis)))

/** At least what `_size` asks for, up to this K and a tree of this many inner nodes. */
#define SOFTBIT_JOINT_SOURCE_RECEIVER_BYTES(k, nodes)                                              \
    SOFTBIT_JOINT_SOURCE_RECEIVER_(                                                                \
        k, nodes, SOFTBIT_TURBO_UP_TO_LTE_(k),                                                     \
        SOFTBIT_MAX_(SOFTBIT_MAX_(SOFTBIT_JOINT_SOURCE_ONE_NODE_(k),                               \
                                  SOFTBIT_JOINT_SOURCE_NODES_(k, SOFTBIT_MIN_(nodes, 8))),         \
                     SOFTBIT_JOINT_SOURCE_NODES_(k, nodes)))
/** The same for just this K and this many nodes. */
#define SOFTBIT_JOINT_SOURCE_RECEIVER_TIGHT_BYTES(k, nodes)                                        \
    SOFTBIT_JOINT_SOURCE_RECEIVER_(                                                                \
        k, nodes,                                                                                  \
        SOFTBIT_TURBO_EXACTLY_((size_t)(k), SOFTBIT_LTE_CODE_BITS(k), 2, 3, (k) > 3072 ? 2 : 1),   \
        (nodes) == 1 ? SOFTBIT_JOINT_SOURCE_ONE_NODE_(k) : SOFTBIT_JOINT_SOURCE_NODES_(k, nodes))

/** `_size` and `_init` take about 7 KiB of stack, for the branches of the product trellis. */
SOFTBIT_API softbit_status
softbit_joint_source_receiver_size(size_t *bytes, const softbit_joint_source_config *config);
SOFTBIT_API softbit_status
softbit_joint_source_receiver_init(softbit_joint_source_receiver **receiver, void *memory,
                                   size_t bytes, const softbit_joint_source_config *config);
SOFTBIT_API softbit_status softbit_joint_source_receiver_create(
    softbit_joint_source_receiver **receiver, const softbit_joint_source_config *config);
SOFTBIT_API void softbit_joint_source_receiver_destroy(softbit_joint_source_receiver *receiver);

typedef struct softbit_joint_source_options {
    uint32_t size;
    /** SOFTBIT_SCALED, the default, multiplies each half-iteration's extrinsics by the share of
     *  them that have the sign of their posterior, and stops when that is 1. The other two
     *  neither scale nor stop. SOFTBIT_LOGMAP also demaps exactly. */
    softbit_algorithm algorithm;
    uint32_t iterations; /**< The most to run. Default 12. */
} softbit_joint_source_options;

/**
 * Decodes one block from its LLRs. The outcome does not depend on earlier calls.
 *
 * @param bits   [k / 8] The decisions: 1 where the posterior LLR is negative.
 * @param soft   [k] The posterior LLRs; or NULL.
 * @param result Or NULL. It never says `stopped` while a posterior is 0.
 * @param llr    [SOFTBIT_LTE_CODE_BITS(k)] In the order in which they were sent.
 *
 * @par Numerics
 * The source's probabilities are weighed against the LLRs, so with a source code even Max-Log needs
 * them true. Their logarithms round to eighths of a nat, and so do scaled extrinsics, ties upward.
 * The code makes some bits certain, so extrinsics are limited to 96 nats.
 */
SOFTBIT_API softbit_status softbit_joint_source_decode(softbit_joint_source_receiver *receiver,
                                                       uint8_t *bits, softbit_llr *soft,
                                                       softbit_turbo_result *result,
                                                       const softbit_llr *llr,
                                                       const softbit_joint_source_options *options);

/** Demaps samples in white noise of this variance, E|n|^2, and decodes them as above. */
SOFTBIT_API softbit_status softbit_joint_source_receive_ci16(
    softbit_joint_source_receiver *receiver, uint8_t *bits, softbit_llr *soft,
    softbit_turbo_result *result, const softbit_ci16 *samples, float noise_variance,
    const softbit_joint_source_options *options);
SOFTBIT_API softbit_status softbit_joint_source_receive_cf32(
    softbit_joint_source_receiver *receiver, uint8_t *bits, softbit_llr *soft,
    softbit_turbo_result *result, const softbit_cf32 *samples, float noise_variance,
    const softbit_joint_source_options *options);

SOFTBIT_END_DECLS
#endif
