#include <softbit/llr.h>

#include "core/common.h"
#include "core/llr_kernels.h"
#include "transport/shared_front.h"

#define VARIANCE_FLOOR 0x1p-20F

softbit_status softbit_front_init(llr_front *front, softbit_isa isa) {
    TRY(softbit_backend_get(&front->backend, isa));
    front->kernels = SIMD_PICK(sum_kernels, front->backend);
    return SOFTBIT_OK;
}

/* Copies short runs from all over the first `count` values, and returns how many. */
static size_t take_sample(void *to, const llr_front *front, size_t count, size_t value_size) {
    enum { RUN = 8, RUNS = SAMPLED_LLRS / RUN };
    const char *from = front->input.values;
    if (count <= SAMPLED_LLRS) {
        memcpy(to, from, count * value_size);
        return count;
    }
    for (size_t run = 0; run < RUNS; run++) {
        const size_t first = (size_t)((uint64_t)run * count / RUNS);
        memcpy((char *)to + run * RUN * value_size, from + first * value_size, RUN * value_size);
    }
    return SAMPLED_LLRS;
}

/* The payload bits that so many of the LLRs carry. */
static size_t payload_share(const transmission_extent *extent, size_t count) {
    return divide_up(count * extent->payload_bits, extent->bits);
}

static float mean_magnitude(const llr_front *front, const softbit_llr *llr, size_t count) {
    return (float)front->kernels->sum_magnitudes(llr, count) / (float)count;
}

static scale_needs needs_of_llrs(const llr_front *front, level_sample *room,
                                 const transmission_extent *extent, bool is_alone) {
    const float level =
        mean_magnitude(front, front->input.values, extent->bits) * (float)extent->repeats;
    scale_needs needs = {0, ANY_EXPONENT, level};
    if (level == 0 || (is_alone && softbit_scale_after(softbit_scale_empty(), needs).exponent == 0))
        return needs;
    const size_t sampled = take_sample(room->llr, front, extent->sent_bits, sizeof(softbit_llr));
    needs.least =
        softbit_least_exponent(front->backend, room->llr, sampled, payload_share(extent, sampled));
    return needs;
}

/* Those of the integers that the floats would become on their own. */
static scale_needs needs_of_nats(const llr_front *front, level_sample *room,
                                 const transmission_extent *extent) {
    const size_t sampled = take_sample(room->nats, front, extent->sent_bits, sizeof(float));
    const size_t k = payload_share(extent, sampled);
    int exponent;
    if (softbit_llr_from_float_block(front->backend, room->llr, &exponent, room->nats, sampled,
                                     k) != SOFTBIT_OK)
        return (scale_needs){0, ANY_EXPONENT, 0}; /* reading will meet that NaN too */
    const float level = mean_magnitude(front, room->llr, sampled) * (float)extent->repeats;
    if (level == 0)
        return (scale_needs){0, ANY_EXPONENT, 0};
    const int least = softbit_least_exponent(front->backend, room->llr, sampled, k);
    return (scale_needs){exponent, exponent + least, level};
}

void softbit_front_start(llr_front *front, level_sample *room, received input,
                         const transmission_extent *extent, const sum_scale *before) {
    if (input.noise_variance < VARIANCE_FLOOR)
        input.noise_variance = VARIANCE_FLOOR;
    front->input = input;
    front->constellation = (softbit_constellation){.modulation = extent->modulation};
    front->symbol_bits = softbit_bits_per_symbol(&front->constellation);
    const scale_needs needs =
        input.format == AS_BITS ? needs_of_llrs(front, room, extent, !before)
        : input.format == AS_NATS
            ? needs_of_nats(front, room, extent)
            : softbit_needs_of_symbols(input.noise_variance, front->symbol_bits, extent->repeats);
    front->scale = softbit_scale_after(before ? *before : softbit_scale_empty(), needs);
}

softbit_status softbit_front_read(llr_front *front, softbit_llr *llr, size_t first, size_t count,
                                  gold *scrambler, demap_plan *kept) {
    const received *input = &front->input;
    const size_t first_bit = first * front->symbol_bits, bits = count * front->symbol_bits;
    const int exponent = front->scale.exponent;
    if (input->format == AS_BITS) {
        SIMD_PICK(input_kernels, front->backend)
            ->descramble(llr, (const softbit_llr *)input->values + first_bit, bits, scrambler);
        front->kernels->scale_sat(llr, bits, exponent);
        return SOFTBIT_OK;
    }
    if (input->format == AS_NATS) {
        const float *nats = (const float *)input->values + first_bit;
        if (!SIMD_PICK(llr_kernels, front->backend)->from_float(llr, nats, bits, exponent))
            return SOFTBIT_ERR_NAN;
    } else {
        /* Max-Log LLRs are inversely proportional to the variance, so that carries the scale. */
        const float variance = input->noise_variance / softbit_power_of_two(exponent);
        const samples symbols =
            input->format == AS_CI16
                ? (samples){.ci16 = (const softbit_ci16 *)input->values + first}
                : (samples){.cf32 = (const softbit_cf32 *)input->values + first};
        TRY(softbit_demap_with(&front->scratch, kept, front->backend, (demap_output){.llr = llr},
                               symbols, count, &front->constellation, variance, NULL));
    }
    SIMD_PICK(input_kernels, front->backend)->descramble(llr, llr, bits, scrambler);
    return SOFTBIT_OK;
}

softbit_status softbit_front_refuse_nan(const llr_front *front, received input, size_t symbols,
                                        size_t bits) {
    const size_t floats = input.format == AS_CF32   ? 2 * symbols
                          : input.format == AS_NATS ? bits
                                                    : 0;
    return floats > 0 && SIMD_PICK(input_kernels, front->backend)->has_nan(input.values, floats)
               ? SOFTBIT_ERR_NAN
               : SOFTBIT_OK;
}
