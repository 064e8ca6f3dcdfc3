#include <softbit/llr.h>

#include "turbo/bcjr/control.h"
#include "turbo/lte/decoder_kernels.h"
#include "turbo/lte/objects.h"
#include "turbo/shared_lte.h"

struct softbit_lte_turbo_decoder {
    const softbit_backend *backend;
    uint32_t max_k, metric_bits;
    bool low_memory;
    uint8_t *previous_bits;
    void *room; /* for any workspace */

    /* What is planned there. */
    const lte_decoder_kernels *kernels;
    void *work;
    size_t k;
    metric_kind kind;
};

/* A shorter block has too few windows to fill 8-bit lanes, and 16 bits decode it as fast. */
enum { SMALLEST_NARROW_K = 2048 };

static metric_kind kind_for(const softbit_lte_turbo_decoder *decoder, size_t k, bool logmap) {
    return metric_kind_of(decoder->metric_bits == 8 && k >= SMALLEST_NARROW_K, logmap);
}

static const lte_decoder_kernels *kernels_for(const softbit_lte_turbo_decoder *decoder, size_t k,
                                              metric_kind kind) {
    const softbit_backend *backend = decoder->backend;
    if (decoder->low_memory)
        return SIMD_PICK(lte_low_memory_kernels, backend)->kernels;
    const lte_decoder_kernels *folded = SIMD_PICK(lte_folded_kernels, backend)->kernels;
    return folded && folded->takes(k, kind) ? folded
                                            : SIMD_PICK(lte_windowed_kernels, backend)->kernels;
}

static bool has_logmap(const softbit_lte_turbo_decoder *decoder) {
    return decoder->metric_bits != 8 && !decoder->low_memory;
}

/* A smaller block can need more, if it fills fewer lanes. */
static size_t largest_workspace(const softbit_lte_turbo_decoder *decoder) {
    const int algorithms = has_logmap(decoder) ? 2 : 1;
    size_t bytes = 0;
    for (size_t k = softbit_lte_k_at_most(decoder->max_k); k > 0; k = softbit_lte_k_at_most(k - 1))
        for (int logmap = 0; logmap < algorithms; logmap++) {
            const metric_kind kind = kind_for(decoder, k, logmap);
            arena counted = arena_counting();
            kernels_for(decoder, k, kind)->plan(&counted, k, kind);
            bytes = max_size(bytes, counted.used);
        }
    return bytes;
}

softbit_status softbit_lte_turbo_decoder_take(softbit_lte_turbo_decoder **decoder,
                                              size_t *workspace_mark, arena *memory,
                                              const softbit_lte_turbo_decoder_config *config) {
    const softbit_backend *backend;
    softbit_lte_turbo_decoder_config known;
    TRY(read_lte_config(&backend, &known, config));
    softbit_lte_turbo_decoder made = {.backend = backend,
                                      .max_k = known.max_k,
                                      .metric_bits = known.metric_bits,
                                      .low_memory = known.low_memory};
    *decoder = ARENA_TAKE(memory, softbit_lte_turbo_decoder, 1);
    made.previous_bits = ARENA_TAKE(memory, uint8_t, made.max_k / 8);
    *workspace_mark = memory->used;
    made.room = ARENA_TAKE(memory, uint8_t, largest_workspace(&made));
    if (*decoder)
        **decoder = made;
    return SOFTBIT_OK;
}

softbit_status softbit_lte_turbo_decoder_build(arena *memory, const void *code,
                                               const void *config) {
    (void)code;
    softbit_lte_turbo_decoder *decoder;
    size_t workspace_mark;
    return softbit_lte_turbo_decoder_take(&decoder, &workspace_mark, memory, config);
}

softbit_status softbit_lte_turbo_decoder_size(size_t *bytes,
                                              const softbit_lte_turbo_decoder_config *config) {
    return object_size(softbit_lte_turbo_decoder_build, bytes, NULL, config);
}

softbit_status softbit_lte_turbo_decoder_init(softbit_lte_turbo_decoder **decoder, void *memory,
                                              size_t bytes,
                                              const softbit_lte_turbo_decoder_config *config) {
    return object_init(softbit_lte_turbo_decoder_build, decoder, memory, bytes, NULL, config);
}

static void plan_for(softbit_lte_turbo_decoder *decoder, size_t k, metric_kind kind) {
    if (k == decoder->k && kind == decoder->kind)
        return;
    arena room = arena_in(decoder->room);
    decoder->kernels = kernels_for(decoder, k, kind);
    decoder->work = decoder->kernels->plan(&room, k, kind);
    decoder->k = k;
    decoder->kind = kind;
}

void softbit_lte_turbo_forget_plan(softbit_lte_turbo_decoder *decoder) { decoder->k = 0; }

softbit_status softbit_lte_turbo_check_algorithm(const softbit_lte_turbo_decoder *decoder,
                                                 softbit_algorithm algorithm) {
    if (decoder->low_memory && algorithm == SOFTBIT_LOGMAP)
        return SOFTBIT_ERR_LOW_MEMORY;
    return check_metric_bits(decoder->metric_bits, algorithm);
}

softbit_llr *softbit_lte_turbo_staging(softbit_lte_turbo_decoder *decoder, size_t k,
                                       softbit_algorithm algorithm) {
    plan_for(decoder, k, kind_for(decoder, k, algorithm == SOFTBIT_LOGMAP));
    return decoder->kernels->staging(decoder->work);
}

/* Checks a call, and plans the workspace for it. */
static softbit_status prepare(softbit_lte_turbo_decoder *decoder, softbit_turbo_options *chosen,
                              size_t k, const softbit_turbo_options *options) {
    TRY(check_lte_size(k, decoder->max_k));
    TRY(read_turbo_options(chosen, options));
    TRY(softbit_lte_turbo_check_algorithm(decoder, chosen->algorithm));
    plan_for(decoder, k, kind_for(decoder, k, chosen->algorithm == SOFTBIT_LOGMAP));
    return SOFTBIT_OK;
}

softbit_status softbit_lte_turbo_decode(softbit_lte_turbo_decoder *decoder, uint8_t *bits,
                                        softbit_llr *soft, softbit_turbo_result *result,
                                        const softbit_llr *llr, size_t k,
                                        const softbit_turbo_options *options) {
    if (!decoder || !bits || !llr)
        return SOFTBIT_ERR_NULL;
    softbit_turbo_options chosen;
    TRY(prepare(decoder, &chosen, k, options));
    const lte_decoder_kernels *kernels = decoder->kernels;
    void *work = decoder->work;
    kernels->load(work, llr);

    stop_state state = start_turbo_steps(&chosen, decoder->previous_bits);
    const bool needs_weakest = result || chosen.stop != SOFTBIT_STOP_NEVER;
    while (!steps_are_over(&state)) {
        const uint32_t half = state.steps++;
        const bool last = steps_are_over(&state);
        kernels->half_iteration(work, (int)(half % 2), kernel_scale_q15(&chosen, half), last);
        if (!decisions_are_due(&state))
            continue;
        const softbit_llr weakest = (softbit_llr)(needs_weakest ? kernels->weakest(work) : 0);
        /* Far from convergence some posterior is nearly always 0, and then no CRC needs bits. */
        if (last || chosen.stop == SOFTBIT_STOP_AGREEMENT || crc_is_due(&state, weakest)) {
            kernels->decide(work, bits, soft);
            check_decisions(&state, decoder->backend, bits, k, weakest);
        }
    }
    report_turbo_steps(result, &state);
    return SOFTBIT_OK;
}

softbit_status softbit_lte_turbo_decode_int8(softbit_lte_turbo_decoder *decoder, uint8_t *bits,
                                             softbit_llr *soft, softbit_turbo_result *result,
                                             const int8_t *llr, size_t k,
                                             const softbit_turbo_options *options) {
    if (!decoder || !bits || !llr)
        return SOFTBIT_ERR_NULL;
    softbit_turbo_options chosen;
    TRY(prepare(decoder, &chosen, k, options));
    softbit_llr *wide = decoder->kernels->staging(decoder->work);
    TRY(softbit_llr_from_int8(decoder->backend, wide, llr, SOFTBIT_LTE_CODE_BITS(k)));
    return softbit_lte_turbo_decode(decoder, bits, soft, result, wide, k, options);
}
