/* One LDPC code's encoder and decoder, on either engine. */
#ifndef SOFTBIT_LINKS_LDPC_CODER_H
#define SOFTBIT_LINKS_LDPC_CODER_H

#include "links/arithmetic.h"
#include "links/ldpc_description.h"

/* The decoder is fastest on a multiple of this many blocks. */
size_t ldpc_batch_of(const softbit_ldpc_code *code);

typedef struct {
    const ldpc_description *of;
    softbit_ldpc_encoder *encoder; /* both are NULL for the reference */
    softbit_ldpc_decoder *decoder;
    model_decoder hardware; /* if it has a model, that decodes in place of the reference */
} ldpc_coder;

/* Gives the coder the kernels of an instruction set, in `buffers`. */
softbit_status ldpc_coder_use_kernels(ldpc_coder *coder, softbit_isa isa, pool *buffers);

softbit_status ldpc_coder_encode(const ldpc_coder *coder, uint8_t *codeword, const uint8_t *bits);
/* The blocks follow each other in each array. `soft` and `llr` are of softbit_llr; or of double,
 * for the reference. */
softbit_status ldpc_coder_decode(const ldpc_coder *coder, uint8_t *bits, void *soft,
                                 softbit_ldpc_result *results, const void *llr, size_t blocks,
                                 const softbit_ldpc_options *options);

#endif
