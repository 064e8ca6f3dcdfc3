/* What an iterative receiver needs of the shared channel, beyond its public steps. */
#ifndef SOFTBIT_NR_SHARED_FEEDBACK_H
#define SOFTBIT_NR_SHARED_FEEDBACK_H

#include <softbit/nr.h>

#include "core/arena.h"

/* For any code block of a payload up to the configuration's `max_tbs`. */
typedef struct {
    softbit_ldpc_decoder *decoder;
    softbit_llr *codeword, *posterior; /* as softbit_ldpc_decode() takes and gives them */
    uint8_t *blocks;                   /* all of the payload's messages */
} nr_soft_decoder;

softbit_status softbit_nr_take_soft_decoder(nr_soft_decoder *made, arena *memory,
                                            const softbit_nr_config *config);

/* Rate matching and the bit interleaver, on LLRs: from the code bits to the `sent_bits`. */
void softbit_nr_send_llrs(const softbit_backend *backend, softbit_llr *sent,
                          const softbit_llr *codeword, const softbit_nr_code_block *block,
                          size_t symbol_bits);

#endif
