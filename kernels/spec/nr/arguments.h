/* The shared channels' argument checks, which the references share. */
#ifndef SOFTBIT_SPEC_NR_ARGUMENTS_H
#define SOFTBIT_SPEC_NR_ARGUMENTS_H

#include <softbit/nr.h>

#include "core/config.h"
#include "spec/ldpc/code.h"
#include "spec/transport/arguments.h"

/* ---- What decides whether a size can be sent: TS 38.212 7.2.1, 7.2.2 and 5.2.2 ---- */

enum { NR_BLOCK_CRC_BITS = 24, NR_MOST_BITS_WITH_CRC16 = 3824 };

static inline size_t nr_payload_crc_bits(size_t tbs) {
    return tbs > NR_MOST_BITS_WITH_CRC16 ? 24 : 16;
}

static inline unsigned nr_graph_for(size_t tbs, float code_rate) {
    return tbs <= 292 || (tbs <= 3824 && code_rate <= 0.67F) || code_rate <= 0.25F ? 2 : 1;
}

static inline size_t nr_code_blocks_for(size_t tbs, unsigned graph) {
    const size_t bits = tbs + nr_payload_crc_bits(tbs);
    const size_t most = nr_message_columns(graph) * SOFTBIT_LDPC_NR_MAX_LIFTING;
    return bits <= most ? 1 : divide_up(bits, most - NR_BLOCK_CRC_BITS);
}

static inline softbit_status check_nr_size(size_t tbs, float code_rate) {
    if (!(code_rate > 0 && code_rate < 1))
        return SOFTBIT_ERR_CODE_RATE;
    if (tbs == 0 || tbs % 8 != 0 || tbs > SOFTBIT_NR_MAX_TBS)
        return SOFTBIT_ERR_NR_TBS;
    const size_t blocks = nr_code_blocks_for(tbs, nr_graph_for(tbs, code_rate));
    return blocks <= SOFTBIT_NR_MAX_CODE_BLOCKS && (tbs + nr_payload_crc_bits(tbs)) % blocks == 0
               ? SOFTBIT_OK
               : SOFTBIT_ERR_NR_TBS;
}

/* ---- The other arguments ---- */

/* Qm. */
static inline size_t nr_symbol_bits(softbit_modulation modulation) {
    return modulation == SOFTBIT_PI2_BPSK ? 1 : (size_t)modulation;
}

static inline softbit_status check_nr_symbols(size_t symbols, softbit_modulation modulation) {
    const bool is_square =
        modulation >= SOFTBIT_QPSK && modulation <= SOFTBIT_QAM1024 && modulation % 2 == 0;
    if (!is_square && modulation != SOFTBIT_PI2_BPSK)
        return SOFTBIT_ERR_NR_MODULATION;
    return symbols <= SOFTBIT_NR_MAX_SYMBOLS ? SOFTBIT_OK : SOFTBIT_ERR_SYMBOL_COUNT;
}

/* With all its rows. */
static inline softbit_ldpc_code nr_whole_code(const softbit_nr_code_block *block) {
    return (softbit_ldpc_code){.size = sizeof(softbit_ldpc_code),
                               .graph = block->graph,
                               .lifting = block->lifting,
                               .fillers = block->fillers};
}

/* Within these limits the first code bit is no filler, so any buffer holds a bit to send. */
static inline softbit_status check_nr_code_block(const softbit_nr_code_block *block) {
    if (!block)
        return SOFTBIT_ERR_NULL;
    const softbit_ldpc_code code = nr_whole_code(block);
    ldpc_shape shape;
    TRY(softbit_ldpc_read_code(&shape, &code));
    if (ldpc_message_bits(&shape) <= ldpc_punctured_bits(&shape))
        return SOFTBIT_ERR_LDPC_FILLERS;
    return check_selection(block->rv, block->soft_buffer_bits);
}

/* Fills in the defaults. */
static inline softbit_status read_nr_transmission(softbit_nr_transmission *known,
                                                  const softbit_nr_transmission *given) {
    if (!given)
        return SOFTBIT_ERR_NULL;
    TRY(READ_CONFIG(*known, given));
    TRY(check_nr_symbols(known->symbols, known->modulation));
    TRY(check_nr_size(known->tbs, known->code_rate));
    TRY(check_selection(known->rv, known->soft_buffer_bits));
    TRY(check_c_init(known->c_init));
    if (known->layers > SOFTBIT_NR_MAX_LAYERS)
        return SOFTBIT_ERR_LAYERS;
    if (known->layers == 0)
        known->layers = 1;
    return known->symbols > 0 && known->symbols % known->layers == 0 ? SOFTBIT_OK
                                                                     : SOFTBIT_ERR_SYMBOL_COUNT;
}

/* G. */
static inline size_t nr_transmission_bits(const softbit_nr_transmission *transmission) {
    return transmission->symbols * nr_symbol_bits(transmission->modulation);
}

/* Noise would pass a CRC of 16 bits that is tested at each iteration. In a long block it leaves
 * some bit undecided, which prevents that. A short one must satisfy its parity checks first. */
enum { NR_MOST_BITS_WITH_PARITY_STOP = 512 + 16 };

/* Failure within a few iterations says nothing against min-sum, and such a caller is in a hurry. */
static inline bool nr_allows_second_try(const softbit_ldpc_options *options) {
    return options->algorithm != SOFTBIT_LOGMAP &&
           (options->iterations == 0 || options->iterations >= 8);
}

/* Whether a block of k bits that fails with min-sum earns a second try: its `sent` LLRs carry a
 * sixth more information than that, or nearly all that they could. */
static inline bool nr_is_ample(size_t information, size_t sent, size_t k) {
    return sent >= k && information >= k + min_size(k / 6, 7 * (sent - k) / 8);
}

/* Checked before the LDPC decoder sees them, by when a HARQ buffer has already changed. */
static inline softbit_status read_nr_options(softbit_ldpc_options *known,
                                             const softbit_ldpc_options *given,
                                             const softbit_nr_segmentation *sizes) {
    TRY(READ_CONFIG(*known, given));
    known->size = sizeof *known;
    known->stop =
        sizes->block_bits <= NR_MOST_BITS_WITH_PARITY_STOP ? SOFTBIT_STOP_PARITY : sizes->stop;
    if ((unsigned)known->algorithm > SOFTBIT_LOGMAP)
        return SOFTBIT_ERR_ALGORITHM;
    return known->iterations <= SOFTBIT_LDPC_MAX_ITERATIONS ? SOFTBIT_OK : SOFTBIT_ERR_RANGE;
}

#endif
