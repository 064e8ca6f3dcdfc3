/* One turbo code's encoder and decoder, on either engine. LTE has faster ones of its own. */
#ifndef SOFTBIT_LINKS_TURBO_CODER_H
#define SOFTBIT_LINKS_TURBO_CODER_H

#include <softbit/ref/turbo.h>

#include <softbit/lte_turbo.h>

#include "links/arithmetic.h"

/* Singly, plain LTE has the bits of softbit_lte_turbo_decode(), not those of its batch decoder. */
typedef enum { ENCODING_ONLY, DECODING, DECODING_SINGLY } turbo_use;

/* --single. It fills a bool: GROUPS({single_options, &single}) */
extern const option single_options[];

/* The decoder is fastest on a multiple of this many blocks. */
size_t turbo_batch_of(const softbit_turbo_code *code, turbo_use use);

typedef struct {
    const softbit_turbo_code *code;
    size_t length;
    const softbit_backend *backend;
    bool reference, plain_lte;
    softbit_turbo_encoder *encoder;
    softbit_turbo_decoder *decoder;
    softbit_lte_turbo_decoder *lte_decoder;
    softbit_lte_turbo_batch *lte_batch;
    softbit_ref_turbo_decoder *ref_decoder;
    model_decoder hardware; /* in place of that, with --arithmetic */
} turbo_coder;

/* `code` must outlive the coder. */
turbo_coder turbo_coder_open(const softbit_turbo_code *code, const invocation *call, turbo_use use);
void turbo_coder_close(turbo_coder *coder);

softbit_status turbo_coder_encode(turbo_coder *coder, uint8_t *codeword, const uint8_t *bits);
/* The blocks follow each other in each array. `soft` and `llr` are of softbit_llr; or of double,
 * for the reference. */
softbit_status turbo_coder_decode_batch(turbo_coder *coder, uint8_t *bits, void *soft,
                                        softbit_turbo_result *results, const void *llr,
                                        size_t blocks, const softbit_turbo_options *options);

#endif
