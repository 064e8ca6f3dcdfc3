#include <softbit/llr.h>

#include "core/common.h"
#include "core/llr_kernels.h"
#include "spec/qam/constellation.h"
#include "transport/shared_front.h"

#define VARIANCE_FLOOR 0x1p-20F

softbit_status softbit_front_init(llr_front *front, softbit_isa isa) {
    TRY(softbit_backend_get(&front->backend, isa));
    front->kernels = SIMD_PICK(sum_kernels, front->backend);
    return SOFTBIT_OK;
}

/* Copies short runs from all over the `count` values, `most` in all, and returns how many. */
static size_t take_sample(void *to, const void *from, size_t count, size_t value_size,
                          size_t most) {
    enum { RUN = 8, PLACES = SAMPLED_LLRS / RUN };
    if (count <= most) {
        memcpy(to, from, count * value_size);
        return count;
    }
    for (size_t run = 0; run < most / RUN; run++) {
        const size_t first = (size_t)((uint64_t)(run * (SAMPLED_LLRS / most)) * count / PLACES);
        memcpy((char *)to + run * RUN * value_size, (const char *)from + first * value_size,
               RUN * value_size);
    }
    return most;
}

/* The payload bits that so many of the LLRs carry. */
static size_t payload_share(const transmission_extent *extent, size_t count) {
    return divide_up(count * extent->payload_bits, extent->bits);
}

static void descramble(const llr_front *front, softbit_llr *to, const softbit_llr *from,
                       size_t symbols, gold *scrambler) {
    SIMD_PICK(input_kernels, front->backend)
        ->descramble(to, from, symbols * front->symbol_bits, scrambler);
}

/* ---- LLRs ---- */

static scale_needs needs_of_llrs(const llr_front *front, level_sample *room,
                                 const transmission_extent *extent, bool is_alone) {
    const uint64_t total = front->kernels->sum_magnitudes(front->input.values, extent->bits);
    scale_needs needs = softbit_needs_of_magnitudes(0, total, extent->bits, extent->repeats);
    if (total == 0 || (is_alone && softbit_scale_after(softbit_scale_empty(), needs).exponent == 0))
        return needs;
    const size_t sampled = take_sample(room->llr, front->input.values, extent->sent_bits,
                                       sizeof(softbit_llr), SAMPLED_LLRS);
    needs.least =
        softbit_least_exponent(front->backend, room->llr, sampled, payload_share(extent, sampled));
    return needs;
}

static softbit_status read_llrs(llr_front *front, softbit_llr *llr, size_t first, size_t count,
                                gold *scrambler, demap_plan *kept) {
    (void)kept;
    const softbit_llr *all = front->input.values;
    descramble(front, llr, all + first * front->symbol_bits, count, scrambler);
    front->kernels->scale_sat(llr, count * front->symbol_bits, front->scale.exponent);
    return SOFTBIT_OK;
}

const input_form softbit_llr_form = {AS_BITS, needs_of_llrs, read_llrs};

/* ---- Float LLRs ---- */

/* Those of the integers that the floats would become on their own. */
static scale_needs needs_of_nats(const llr_front *front, level_sample *room,
                                 const transmission_extent *extent, bool is_alone) {
    (void)is_alone;
    const size_t sampled = take_sample(room->nats, front->input.values, extent->sent_bits,
                                       sizeof(float), SAMPLED_LLRS);
    const size_t k = payload_share(extent, sampled);
    int exponent;
    if (softbit_llr_from_float_block(front->backend, room->llr, &exponent, room->nats, sampled,
                                     k) != SOFTBIT_OK)
        return (scale_needs){0, ANY_EXPONENT, 0}; /* reading will meet that NaN too */
    const uint64_t total = front->kernels->sum_magnitudes(room->llr, sampled);
    if (total == 0)
        return (scale_needs){0, ANY_EXPONENT, 0};
    scale_needs needs = softbit_needs_of_magnitudes(exponent, total, sampled, extent->repeats);
    needs.least = exponent + softbit_least_exponent(front->backend, room->llr, sampled, k);
    return needs;
}

static softbit_status read_nats(llr_front *front, softbit_llr *llr, size_t first, size_t count,
                                gold *scrambler, demap_plan *kept) {
    (void)kept;
    const float *nats = (const float *)front->input.values + first * front->symbol_bits;
    if (!SIMD_PICK(llr_float_kernels, front->backend)
             ->from_float(llr, nats, count * front->symbol_bits, front->scale.exponent))
        return SOFTBIT_ERR_NAN;
    descramble(front, llr, llr, count, scrambler);
    return SOFTBIT_OK;
}

const input_form softbit_nats_form = {AS_NATS, needs_of_nats, read_nats};

/* ---- Symbols, with a float variance ---- */

static float floored_variance(const llr_front *front) {
    const float variance = front->input.noise_variance;
    return variance < VARIANCE_FLOOR ? VARIANCE_FLOOR : variance;
}

static scale_needs needs_of_symbols(const llr_front *front, level_sample *room,
                                    const transmission_extent *extent, bool is_alone) {
    (void)room, (void)is_alone;
    return softbit_needs_of_symbols(floored_variance(front), front->symbol_bits, extent->repeats);
}

static softbit_status read_symbols(llr_front *front, softbit_llr *llr, size_t first, size_t count,
                                   gold *scrambler, demap_plan *kept) {
    const received *input = &front->input;
    /* Max-Log LLRs are inversely proportional to the variance, so that carries the scale. */
    const float variance = floored_variance(front) / softbit_power_of_two(front->scale.exponent);
    const samples symbols = input->form->format == AS_CI16
                                ? (samples){.ci16 = (const softbit_ci16 *)input->values + first}
                                : (samples){.cf32 = (const softbit_cf32 *)input->values + first};
    TRY(softbit_demap_with(&front->scratch, kept, front->backend, (demap_output){.llr = llr},
                           symbols, count, &front->constellation, variance, NULL));
    descramble(front, llr, llr, count, scrambler);
    return SOFTBIT_OK;
}

const input_form softbit_ci16_form = {AS_CI16, needs_of_symbols, read_symbols};
const input_form softbit_cf32_form = {AS_CF32, needs_of_symbols, read_symbols};

/* ---- Symbols, in integers alone ---- */

static scale_needs needs_of_integers(const llr_front *front, level_sample *room,
                                     const transmission_extent *extent, bool is_alone) {
    (void)is_alone;
    enum { SAMPLED_VARIANCES = 256 };
    size_t sampled = 1;
    room->variances_q24[0] = front->input.variance_q24;
    if (front->input.variances_q24)
        sampled = take_sample(room->variances_q24, front->input.variances_q24,
                              extent->sent_bits / front->symbol_bits, sizeof(uint32_t),
                              SAMPLED_VARIANCES);
    return softbit_needs_of_variances(room->variances_q24, sampled, front->symbol_bits,
                                      extent->repeats);
}

static void demap_integers(const llr_front *front, softbit_llr *llr, size_t first, size_t count,
                           size_t symbol_bits) {
    const received *input = &front->input;
    const weighted_symbols from = {(const softbit_ci16 *)input->values + first,
                                   input->variances_q24 ? input->variances_q24 + first : NULL,
                                   input->variance_q24};
    SIMD_PICK(integer_demap_kernels, front->backend)
        ->demap_integer(llr, from, count, symbol_bits, front->scale.exponent);
}

/* BPSK is QPSK with its bit on both axes. */
static void demap_integer_bpsk(const llr_front *front, softbit_llr *llr, size_t first,
                               size_t count) {
    enum { RUN = 32 };
    softbit_llr axes[2 * RUN];
    for (size_t done = 0; done < count; done += RUN) {
        const size_t run = min_size(count - done, RUN);
        demap_integers(front, axes, first + done, run, SOFTBIT_QPSK);
        for (size_t i = 0; i < run; i++) {
            const int sum = axes[2 * i] + axes[2 * i + 1];
            llr[done + i] = (softbit_llr)(sum > INT16_MAX    ? INT16_MAX
                                          : sum < -INT16_MAX ? -INT16_MAX
                                                             : sum);
        }
    }
}

static softbit_status read_integers(llr_front *front, softbit_llr *llr, size_t first, size_t count,
                                    gold *scrambler, demap_plan *kept) {
    (void)kept;
    if (front->symbol_bits == SOFTBIT_BPSK)
        demap_integer_bpsk(front, llr, first, count);
    else
        demap_integers(front, llr, first, count, front->symbol_bits);
    descramble(front, llr, llr, count, scrambler);
    return SOFTBIT_OK;
}

const input_form softbit_integer_form = {AS_CI16, needs_of_integers, read_integers};

/* ---- Any form ---- */

void softbit_front_start(llr_front *front, level_sample *room, received input,
                         const transmission_extent *extent, const sum_scale *before) {
    front->input = input;
    front->constellation = (softbit_constellation){.modulation = extent->modulation};
    front->symbol_bits = standard_symbol_bits(extent->modulation);
    front->scale = softbit_scale_after(before ? *before : softbit_scale_empty(),
                                       input.form->needs(front, room, extent, !before));
}

softbit_status softbit_front_refuse_nan(const llr_front *front, received input, size_t symbols,
                                        size_t bits) {
    const size_t floats = input.form->format == AS_CF32   ? 2 * symbols
                          : input.form->format == AS_NATS ? bits
                                                          : 0;
    return floats > 0 && SIMD_PICK(input_kernels, front->backend)->has_nan(input.values, floats)
               ? SOFTBIT_ERR_NAN
               : SOFTBIT_OK;
}
