/* A chain's state. chain.c runs a pass over the code blocks, and lte.c or nr.c decodes each:
 *
 *     sent order       llr                                    feedback
 *                       | descramble, de-interleave               ^ interleave, scramble
 *     by code block    llr -------------- take off ---------> kept
 *                       | undo rate matching                      ^ rate matching
 *     one codeword     sums ----------- the decoder --------> posteriors                        */
#ifndef SOFTBIT_CHAIN_STATE_H
#define SOFTBIT_CHAIN_STATE_H

#include "core/object.h"
#include "nr/shared_feedback.h"
#include "receivers/chain/exchange.h"
#include "receivers/chain/shared.h"

typedef struct {
    softbit_lte_segmentation sizes;
    uint8_t *blocks;
    softbit_llr *soft_buffer, *codeword;

    /* These are for the latest code block, and are made again when the next has another shape. */
    void *room;
    size_t room_bytes;
    softbit_turbo_decoder *decoder;
    uint32_t *code_bits; /* of each place in the circular buffer */
    uint32_t k, fillers;
} lte_blocks;

typedef struct {
    softbit_nr_segmentation sizes;
    nr_soft_decoder ldpc;
} nr_blocks;

/* The MIMO receiver works on a piece of the block at a time, which stays in the cache. */
enum { PIECE_SYMBOLS = 512 };

typedef struct {
    softbit_cf32 means[PIECE_SYMBOLS], estimates[PIECE_SYMBOLS]; /* or softbit_ci16 */
    float prior_variances[PIECE_SYMBOLS], variances[PIECE_SYMBOLS];
} mimo_piece;

struct softbit_chain {
    softbit_chain_config config;
    const softbit_backend *backend;
    const exchange_llr_kernels *kernels;
    union {
        lte_blocks lte;
        nr_blocks nr;
    };
    softbit_llr *llr, *kept, *feedback;
    mimo_piece *piece;

    chain_block block;
    size_t code_blocks;
    bool decoded[SOFTBIT_NR_MAX_CODE_BLOCKS];
    softbit_chain_result so_far;
    bool after_receiver; /* the passes so far were a receiver's */
};

/* A code block on its way through a pass. */
typedef struct {
    size_t index;
    const softbit_llr *llr;
    softbit_llr *posterior; /* of the sent bits */
    bool fed_if_decoded, fed_if_failed;
    size_t sent_bits; /* the decoder sets the rest */
    uint32_t iterations;
} code_block_job;

static inline bool must_feed(const softbit_chain *chain, const code_block_job *job) {
    return chain->decoded[job->index] ? job->fed_if_decoded : job->fed_if_failed;
}

/* Each sets the job's `sent_bits`. Unless the code block is `decoded` already, it decodes it, and
 * gives its posteriors if it must_feed(). */
softbit_status softbit_chain_decode_lte(softbit_chain *chain, code_block_job *job,
                                        const softbit_chain_options *options);
softbit_status softbit_chain_decode_nr(softbit_chain *chain, code_block_job *job,
                                       const softbit_chain_options *options);

void softbit_chain_take_lte(lte_blocks *made, arena *memory, size_t max_tbs, size_t lanes);

object_builder softbit_chain_build;

#endif
