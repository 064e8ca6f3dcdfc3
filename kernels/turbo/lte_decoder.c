#include <softbit/lte_turbo.h>

#include "turbo/iteration.h"
#include "turbo/lte_decoder_kernels.h"

struct softbit_lte_turbo_decoder {
    const softbit_backend *backend;
    const lte_decoder_kernels *kernels;
    size_t max_k;
    lte_workspace *work;
    uint8_t *previous_bits;
};

static softbit_status lay_out(softbit_lte_turbo_decoder **decoder, arena *memory,
                              const softbit_lte_turbo_decoder_config *given) {
    softbit_lte_turbo_decoder_config config;
    TRY(READ_CONFIG(config, given));
    softbit_lte_turbo_decoder made = {.max_k = config.max_k ? config.max_k : SOFTBIT_LTE_MAX_K};
    if (made.max_k < SOFTBIT_LTE_MIN_K || made.max_k > SOFTBIT_LTE_MAX_K)
        return SOFTBIT_ERR_BLOCK_SIZE;
    TRY(softbit_backend_get(&made.backend, config.isa));
    made.kernels = SIMD_PICK(lte_decoder_kernels, made.backend);

    *decoder = ARENA_TAKE(memory, softbit_lte_turbo_decoder, 1);
    made.work = made.kernels->lay_out(memory, made.max_k);
    made.previous_bits = ARENA_TAKE(memory, uint8_t, made.max_k / 8);
    if (*decoder)
        **decoder = made;
    return SOFTBIT_OK;
}

softbit_status softbit_lte_turbo_decoder_size(size_t *bytes,
                                              const softbit_lte_turbo_decoder_config *config) {
    if (!bytes)
        return SOFTBIT_ERR_NULL;
    softbit_lte_turbo_decoder *none;
    arena counted = arena_counting();
    TRY(lay_out(&none, &counted, config));
    return arena_size(&counted, bytes);
}

softbit_status softbit_lte_turbo_decoder_init(softbit_lte_turbo_decoder **decoder, void *memory,
                                              size_t bytes,
                                              const softbit_lte_turbo_decoder_config *config) {
    if (!decoder || !memory)
        return SOFTBIT_ERR_NULL;
    size_t needed;
    TRY(softbit_lte_turbo_decoder_size(&needed, config));
    if (bytes < needed)
        return SOFTBIT_ERR_MEMORY;
    arena room = arena_in(memory);
    return lay_out(decoder, &room, config);
}

softbit_status softbit_lte_turbo_decode(softbit_lte_turbo_decoder *decoder, uint8_t *bits,
                                        softbit_llr *soft, softbit_turbo_result *result,
                                        const softbit_llr *llr, size_t k,
                                        const softbit_turbo_options *options) {
    if (!decoder || !bits || !llr)
        return SOFTBIT_ERR_NULL;
    if (k == 0 || softbit_lte_k_at_least(k) != k)
        return SOFTBIT_ERR_BLOCK_SIZE;
    if (k > decoder->max_k)
        return SOFTBIT_ERR_TOO_LARGE;
    softbit_turbo_options chosen;
    TRY(read_turbo_options(&chosen, options));

    const lte_decoder_kernels *kernels = decoder->kernels;
    kernels->load(decoder->work, llr, k, chosen.algorithm == SOFTBIT_LOGMAP);

    stop_watch watch = {.rule = chosen.stop, .previous = decoder->previous_bits};
    const uint32_t most = 2 * chosen.iterations;
    uint32_t done = 0;
    softbit_llr weakest = 0;
    bool stopped = false;
    while (done < most && !stopped) {
        const int which = (int)(done % 2);
        /* 32767 stands for 1: it changes only extrinsics that the limit catches. */
        const size_t scale_q15 = min_size(extrinsic_scale_q15(&chosen, done), INT16_MAX);
        kernels->half_iteration(decoder->work, which, (int16_t)scale_q15);
        if (++done < most && chosen.stop == SOFTBIT_STOP_NEVER)
            continue;
        weakest = kernels->decide(decoder->work, which, bits);
        uint32_t crc = 0;
        if (stops_on_crc(chosen.stop))
            TRY(softbit_crc(decoder->backend, &crc, bits, k, crc_of_stop(chosen.stop)));
        stopped = should_stop(&watch, bits, k, crc, weakest == 0);
    }

    if (soft)
        kernels->soft_output(decoder->work, soft);
    report_turbo_result(result, done, weakest, stopped);
    return SOFTBIT_OK;
}
