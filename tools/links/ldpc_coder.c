#include "links/ldpc_coder.h"

#include <softbit/ref/ldpc.h>
#include <stdlib.h>

#include "base/common.h"

size_t ldpc_batch_of(const softbit_ldpc_code *code) {
    size_t blocks = 1;
    while (2 * blocks * code->lifting <= SOFTBIT_LDPC_NR_MAX_LIFTING)
        blocks *= 2;
    return blocks;
}

softbit_status ldpc_coder_use_kernels(ldpc_coder *coder, softbit_isa isa, pool *buffers) {
    const softbit_ldpc_config config = {.size = sizeof config, .isa = isa};
    softbit_ldpc_code largest = coder->of->code;
    POOL_OBJECT(buffers, softbit_ldpc_encoder, coder->encoder, &largest, &config);
    largest.lifting = (uint32_t)max_size(largest.lifting, SOFTBIT_LDPC_NR_MAX_LIFTING);
    POOL_OBJECT(buffers, softbit_ldpc_decoder, coder->decoder, &largest, &config);
    return SOFTBIT_OK;
}

softbit_status ldpc_coder_encode(const ldpc_coder *coder, uint8_t *codeword, const uint8_t *bits) {
    return coder->encoder ? softbit_ldpc_encode(coder->encoder, codeword, bits, &coder->of->code)
                          : softbit_ref_ldpc_encode(codeword, bits, &coder->of->code);
}

static softbit_status decode_on_model(const ldpc_coder *coder, uint8_t *bits, double *soft,
                                      softbit_ldpc_result *results, const double *llr,
                                      size_t blocks, const softbit_ldpc_options *options) {
    softbit_turbo_result *found = ALLOCATE(softbit_turbo_result, blocks);
    const softbit_status status = model_decode(&coder->hardware, bits, soft, found, llr, blocks,
                                               options->iterations, options->stop);
    for (size_t i = 0; i < blocks; i++)
        results[i] = (softbit_ldpc_result){.iterations = found[i].iterations,
                                           .weakest_llr = found[i].weakest_llr,
                                           .stopped = found[i].stopped};
    free(found);
    return status;
}

softbit_status ldpc_coder_decode(const ldpc_coder *coder, uint8_t *bits, void *soft,
                                 softbit_ldpc_result *results, const void *llr, size_t blocks,
                                 const softbit_ldpc_options *options) {
    const ldpc_description *of = coder->of;
    if (coder->hardware.model)
        return decode_on_model(coder, bits, soft, results, llr, blocks, options);
    if (coder->decoder)
        return softbit_ldpc_decode(coder->decoder, bits, soft, results, llr, &of->code, blocks,
                                   options);
    for (size_t i = 0; i < blocks; i++)
        TRY(softbit_ref_ldpc_decode(bits + i * bytes_for_bits(of->message_bits),
                                    soft ? (double *)soft + i * of->soft_bits : NULL, results + i,
                                    (const double *)llr + i * of->code_bits, &of->code, options,
                                    NULL));
    return SOFTBIT_OK;
}
