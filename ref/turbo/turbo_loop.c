/* Two decoders take turns. Each one's posterior LLR of a bit is a sum,
 *
 *     posterior = systematic + prior + extrinsic,
 *
 * in which the extrinsic is what its own parities say. That part alone is news to the other
 * decoder, which takes it as its prior. */
#include "ref/turbo/turbo_loop.h"

#include <stdlib.h>
#include <string.h>

/* `extrinsic` brings the other decoder's, and takes this one's. Both arrays are in the order of the
 * block. */
static softbit_status half_iteration(double *posterior, double *extrinsic, const turbo_block *block,
                                     int which, cost_of_either *either) {
    trellis_block own = block->constituents[which];
    const size_t bits = 1 + own.trellis->code_bits, count = own.steps * bits;
    double *input = calloc(2 * count, sizeof *input);
    if (!input)
        return SOFTBIT_ERR_MEMORY;
    double *output = input + count;

    memcpy(input, own.llr, count * sizeof *input);
    for (size_t t = 0; t < block->k; t++)
        input[t * bits] += extrinsic[which == 0 ? t : block->interleaver[t]];
    own.llr = input;

    const softbit_status status = softbit_ref_forward_backward(output, &own, either);

    for (size_t t = 0; t < block->k; t++) {
        const size_t bit = which == 0 ? t : block->interleaver[t];
        posterior[bit] = output[t * bits];
        extrinsic[bit] = output[t * bits] - input[t * bits];
    }
    free(input);
    return status;
}

softbit_status softbit_ref_turbo_loop(double *posterior, const turbo_block *block,
                                      size_t iterations, cost_of_either *either) {
    double *extrinsic = calloc(block->k, sizeof *extrinsic);
    softbit_status status = extrinsic ? SOFTBIT_OK : SOFTBIT_ERR_MEMORY;
    for (size_t half = 0; half < 2 * iterations && status == SOFTBIT_OK; half++)
        status = half_iteration(posterior, extrinsic, block, (int)(half % 2), either);
    free(extrinsic);
    return status;
}
