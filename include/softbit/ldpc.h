/**
 * Quasi-cyclic LDPC codes: those of 5G NR (3GPP TS 38.212 5.3.2), and any other from its table.
 *
 * A codeword has Z bits for each column of the code's base graph, and the message comes first:
 *
 *     |<--------------- message ---------------->| fillers |   parity: Z bits a row   |
 *     | punctured columns |<----------------------- code bits ----------------------->|
 *
 * The code bits are what the encoder writes and the decoder reads. For NR they are the standard's
 * d, as far as the rows in use reach: (20 + rows) Z for graph 1, and (8 + rows) Z for graph 2.
 */
#ifndef SOFTBIT_LDPC_H
#define SOFTBIT_LDPC_H

#include <softbit/iteration.h>

SOFTBIT_BEGIN_DECLS

#define SOFTBIT_LDPC_MAX_ITERATIONS 1000

/** The largest NR code's lifting size, message and code bits. */
#define SOFTBIT_LDPC_NR_MAX_LIFTING 384
#define SOFTBIT_LDPC_NR_MAX_MESSAGE_BITS 8448
#define SOFTBIT_LDPC_NR_MAX_CODE_BITS 25344

/** The limits of a table. */
#define SOFTBIT_LDPC_MAX_LIFTING 1024
#define SOFTBIT_LDPC_MAX_COLUMNS 256

/** An NR code is `{.size = sizeof code, .graph = 1, .lifting = 384}`. */
typedef struct softbit_ldpc_code {
    uint32_t size;
    uint32_t graph;   /**< NR's base graph, 1 or 2; or 0 for the table in `shifts`. */
    uint32_t lifting; /**< Z. For NR it is one of the 51 sizes. */
    /** For NR, the rows in use, from 4 up. Default: all 46 of graph 1, or 42 of graph 2. For a
     *  table, its rows, which are fewer than its columns. */
    uint32_t rows;
    /** Known zeros that follow the message, which is shorter by as many bits. They cannot reach
     *  into the punctured columns. */
    uint32_t fillers;
    /* The rest is for a table alone. */
    uint32_t columns;
    uint32_t punctured; /**< Message columns, at the start, that are not sent. */
    /** [rows][columns] Check i of a row meets bit (i + shift) mod Z of the column, or no bit of it
     *  where the shift is -1. A row has at least two shifts, and a column at least one. */
    const int16_t *shifts;
} softbit_ldpc_code;

/** NR's smallest lifting size that is at least n, or 0 if there is none. */
SOFTBIT_API size_t softbit_ldpc_lifting_at_least(size_t n);
/** NR's largest lifting size that is at most n, or 0 if there is none. */
SOFTBIT_API size_t softbit_ldpc_lifting_at_most(size_t n);

/**
 * Checks a code, and gives the lengths of its arrays. Any output may be NULL.
 *
 * @param message_bits Without the fillers.
 * @param code_bits    With the fillers, and without the punctured columns.
 * @param soft_bits    With both.
 */
SOFTBIT_API softbit_status softbit_ldpc_code_sizes(size_t *message_bits, size_t *code_bits,
                                                   size_t *soft_bits,
                                                   const softbit_ldpc_code *code);

/**
 * An encoder or a decoder is made for a `largest` code, and takes a code with each call: any that
 * needs no more memory. That includes the same graph with a smaller Z or fewer rows, and graph 2 in
 * place of graph 1. A NULL `largest` stands for graph 1 at Z = 384, and so serves all of NR.
 */
typedef struct softbit_ldpc_config {
    uint32_t size;
    softbit_isa isa;
} softbit_ldpc_config;

typedef struct softbit_ldpc_encoder softbit_ldpc_encoder;

/* The sizes of NR's base graphs. The core is the message and 4 columns of parity. */
#define SOFTBIT_LDPC_COLUMNS_(graph) ((size_t)((graph) == 1 ? 68 : 52))
#define SOFTBIT_LDPC_CORE_(graph) ((size_t)((graph) == 1 ? 26 : 14))
#define SOFTBIT_LDPC_CORE_EDGES_(graph) ((size_t)((graph) == 1 ? 274 : 159))
/* An encoder has a term of 12 bytes for each edge, and 12 bytes of plan for each column. It keeps
 * the core and 4 sums twice over, and the codeword once, in words of 16 bits with a vector spare.
 */
#define SOFTBIT_LDPC_ENCODER_(graph, z)                                                            \
    (SOFTBIT_STRUCT_(32, 32) +                                                                     \
     12 * (SOFTBIT_LDPC_CORE_EDGES_(graph) + 2 * SOFTBIT_LDPC_COLUMNS_(graph)) +                   \
     2 * (SOFTBIT_LDPC_CORE_(graph) + 4) *                                                         \
         SOFTBIT_ROUND_UP_(2 * SOFTBIT_DIVIDE_UP_(z, 16) + SOFTBIT_FAMILY_LANES_ + 1, 16) +        \
     (SOFTBIT_LDPC_COLUMNS_(graph) + 1) * (z) / 8 + 2 * 3 * (SOFTBIT_FAMILY_LANES_ + 1) +          \
     SOFTBIT_PADDING_(8))

/** At least what `_size` asks for any NR code; and for one of this base graph, up to this Z. */
#define SOFTBIT_LDPC_ENCODER_BYTES SOFTBIT_LDPC_ENCODER_TIGHT_BYTES(1, SOFTBIT_LDPC_NR_MAX_LIFTING)
#define SOFTBIT_LDPC_ENCODER_TIGHT_BYTES(graph, max_lifting)                                       \
    SOFTBIT_OBJECT_(SOFTBIT_LDPC_ENCODER_(graph, max_lifting))

SOFTBIT_API softbit_status softbit_ldpc_encoder_size(size_t *bytes,
                                                     const softbit_ldpc_code *largest,
                                                     const softbit_ldpc_config *config);
SOFTBIT_API softbit_status softbit_ldpc_encoder_init(softbit_ldpc_encoder **encoder, void *memory,
                                                     size_t bytes, const softbit_ldpc_code *largest,
                                                     const softbit_ldpc_config *config);
SOFTBIT_API softbit_status softbit_ldpc_encoder_create(softbit_ldpc_encoder **encoder,
                                                       const softbit_ldpc_code *largest,
                                                       const softbit_ldpc_config *config);
SOFTBIT_API void softbit_ldpc_encoder_destroy(softbit_ldpc_encoder *encoder);

/**
 * Encodes one block.
 *
 * @param codeword [(code_bits + 7) / 8] Output. Fillers and the last byte's spare bits are 0.
 * @param bits     [(message_bits + 7) / 8] The message.
 * @return SOFTBIT_ERR_TOO_LARGE for a code that needs more memory than `largest`.
 *         SOFTBIT_ERR_LDPC_ENCODING for a table whose parity columns are neither triangular nor
 *         dual-diagonal, as those of NR, Wi-Fi and WiMAX are. Such a code can still be decoded.
 */
SOFTBIT_API softbit_status softbit_ldpc_encode(softbit_ldpc_encoder *encoder, uint8_t *codeword,
                                               const uint8_t *bits, const softbit_ldpc_code *code);

typedef struct softbit_ldpc_options {
    uint32_t size;
    /** SOFTBIT_SCALED, the default, is corrected min-sum; SOFTBIT_MAXLOG is plain min-sum; and
     *  SOFTBIT_LOGMAP is sum-product. */
    softbit_algorithm algorithm;
    uint32_t iterations; /**< The most to run. Default 10. */
    /** Tested after each iteration. A CRC ends the message. Any rule but SOFTBIT_STOP_AGREEMENT. */
    softbit_stop stop;
} softbit_ldpc_options;

typedef struct softbit_ldpc_result {
    uint32_t iterations;
    /** The smallest magnitude of a message bit's posterior LLR. At 0, no stop rule holds. */
    softbit_llr weakest_llr;
    bool stopped;         /**< The stop rule holds. */
    uint32_t reserved[2]; /**< Set to 0. */
} softbit_ldpc_result;

typedef struct softbit_ldpc_decoder softbit_ldpc_decoder;

/* A column takes `vectors` of bytes. Each edge of the core has its messages, the offset of each
 * of the narrowest vectors, and 8 bytes of plan. The core has slots, with spares, each a vector
 * longer. A check has up to 19 vectors of scratch. Each column has its channel values, and 16 bytes
 * of plan. */
#define SOFTBIT_LDPC_SLOTS_(graph) ((size_t)((graph) == 1 ? 26 + 46 : 14 + 24))
#define SOFTBIT_LDPC_DECODER_(graph, z, vectors)                                                   \
    (SOFTBIT_STRUCT_(36, 32) +                                                                     \
     SOFTBIT_LDPC_CORE_EDGES_(graph) *                                                             \
         (SOFTBIT_VECTORS_(vectors) + sizeof(uint32_t) * SOFTBIT_DIVIDE_UP_(z, 16) + 8) +          \
     SOFTBIT_VECTORS_(SOFTBIT_LDPC_SLOTS_(graph) * ((vectors) + 1) + 19 + 2) +                     \
     SOFTBIT_LDPC_COLUMNS_(graph) * ((z) + 16) + SOFTBIT_PADDING_(10))

/** At least what `_size` asks for an NR code up to this Z; and for one of this base graph. */
#define SOFTBIT_LDPC_DECODER_BYTES(max_lifting) SOFTBIT_LDPC_DECODER_TIGHT_BYTES(1, max_lifting)
#define SOFTBIT_LDPC_DECODER_TIGHT_BYTES(graph, max_lifting)                                       \
    SOFTBIT_OBJECT_(SOFTBIT_LDPC_DECODER_(graph, max_lifting,                                      \
                                          SOFTBIT_DIVIDE_UP_(max_lifting, SOFTBIT_VECTORS_(1))))

SOFTBIT_API softbit_status softbit_ldpc_decoder_size(size_t *bytes,
                                                     const softbit_ldpc_code *largest,
                                                     const softbit_ldpc_config *config);
SOFTBIT_API softbit_status softbit_ldpc_decoder_init(softbit_ldpc_decoder **decoder, void *memory,
                                                     size_t bytes, const softbit_ldpc_code *largest,
                                                     const softbit_ldpc_config *config);
SOFTBIT_API softbit_status softbit_ldpc_decoder_create(softbit_ldpc_decoder **decoder,
                                                       const softbit_ldpc_code *largest,
                                                       const softbit_ldpc_config *config);
SOFTBIT_API void softbit_ldpc_decoder_destroy(softbit_ldpc_decoder *decoder);

/**
 * Decodes blocks of one code, which lie one after another in each array. A block's outcome depends
 * neither on the others nor on earlier calls. A row is skipped if it has a column to itself, and
 * nothing of that column was received.
 *
 * Blocks with Z up to 192 are decoded side by side, which is faster. That takes the memory of the
 * same code at Z = 384 to work in full, so give such a `largest`, or NULL.
 *
 * @param bits    [blocks][(message_bits + 7) / 8] The decisions. Spare bits are 0.
 * @param soft    [blocks][soft_bits] The posterior LLRs of the punctured columns and then of the
 *                code bits, in the unit of `llr`; or NULL.
 * @param results [blocks] Or NULL.
 * @param llr     [blocks][code_bits] 0 for a bit that was not sent. Fillers' values are ignored.
 * @return SOFTBIT_ERR_TOO_LARGE for a code that needs more memory than `largest`.
 *
 * @par Numerics
 * Posteriors and messages are saturating bytes. Min-sum finds each block's own working scale, so
 * LLRs may come at any scale. Sum-product needs true LLRs. docs/ldpc.md defines every step.
 */
SOFTBIT_API softbit_status softbit_ldpc_decode(softbit_ldpc_decoder *decoder, uint8_t *bits,
                                               softbit_llr *soft, softbit_ldpc_result *results,
                                               const softbit_llr *llr,
                                               const softbit_ldpc_code *code, size_t blocks,
                                               const softbit_ldpc_options *options);

SOFTBIT_END_DECLS
#endif
