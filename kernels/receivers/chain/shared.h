/* The loop of a receiver around a chain:
 *
 *     chain_loop loop;
 *     TRY(softbit_chain_open(&loop, chain, payload, result, options));
 *     while (chain_goes_on(&loop)) {
 *         demap(loop.llr, result->passes > 0 ? loop.feedback : NULL);
 *         TRY(softbit_chain_pass(&loop, FEED_NEXT_PASS));
 *     }                                                                                          */
#ifndef SOFTBIT_CHAIN_SHARED_H
#define SOFTBIT_CHAIN_SHARED_H

#include "spec/chain/block.h"

/* `llr` has room for this many symbols more than the block has. */
enum { CHAIN_SPARE_SYMBOLS = 16 };

typedef struct {
    softbit_chain *chain;
    const chain_block *block;
    softbit_chain_options options;
    uint8_t *payload;
    softbit_chain_result *result;
    softbit_llr *llr;      /* the caller fills it, and a pass uses it up */
    softbit_llr *feedback; /* a pass's extrinsics. The caller may point it elsewhere */
    bool feeds_posteriors; /* each of those then has its own LLR added back */
} chain_loop;

/* When a pass must give its extrinsics. They cost a turbo decoder one more iteration. */
typedef enum { FEED_NEXT_PASS, FEED_ALWAYS } feedback_need;

/* Checks a receiver's arguments, and starts its block from scratch. */
softbit_status softbit_chain_open(chain_loop *loop, softbit_chain *chain, uint8_t *payload,
                                  softbit_chain_result *result,
                                  const softbit_chain_options *options);

softbit_status softbit_chain_pass(const chain_loop *loop, feedback_need need);

static inline bool chain_goes_on(const chain_loop *loop) {
    return !loop->result->crc_ok && loop->result->passes < loop->options.passes;
}

#endif
