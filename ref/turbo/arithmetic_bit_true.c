#include "ref/turbo/arithmetic.h"

#include <math.h>
#include <softbit/ref/crc.h>
#include <string.h>

softbit_status softbit_ref_read_arithmetic(softbit_ref_turbo_arithmetic *arithmetic,
                                           const softbit_ref_turbo_arithmetic *given) {
    TRY(READ_CONFIG(*arithmetic, given));
    const double sizes[] = {
        arithmetic->step,      arithmetic->channel_max,      arithmetic->extrinsic_max,
        arithmetic->soft_step, arithmetic->correction_reach, arithmetic->wrong_state_cost,
        arithmetic->tail_max};
    for (size_t i = 0; i < COUNT_OF(sizes); i++)
        if (!isfinite(sizes[i]) || sizes[i] < 0)
            return SOFTBIT_ERR_RANGE;
    const uint32_t bits = arithmetic->saturating_bits;
    return bits == 0 || (bits >= 4 && bits <= 48 && arithmetic->step > 0) ? SOFTBIT_OK
                                                                          : SOFTBIT_ERR_RANGE;
}

/* To the range of a signed integer of `bits` bits that counts steps. */
static double fitted(double x, double step, uint32_t bits) {
    const double reach = (double)(UINT64_C(1) << (bits - 1)) * step;
    return x < -reach ? -reach : x > reach - step ? reach - step : x;
}

double softbit_ref_saturated(const softbit_ref_turbo_arithmetic *arithmetic, double llr) {
    const uint32_t bits = arithmetic->saturating_bits;
    return bits > 0 ? fitted(llr, arithmetic->step, bits) : llr;
}

double softbit_ref_metric_max(const softbit_ref_turbo_arithmetic *arithmetic) {
    return softbit_ref_saturated(arithmetic, INFINITY);
}

static double quantise(double x, double step, double most) {
    /* Even the ideal decoder stops here, so that an infinite LLR cannot make a NaN. */
    const double ceiling = most > 0 ? most : 1e9;
    if (step > 0)
        x = floor(x / step + 0.5) * step;
    return x > ceiling ? ceiling : x < -ceiling ? -ceiling : x;
}

/* Steps per eighth of a nat, rounded down to a Q15 fraction times the least power of two. */
static double gain_in_15_bits(double step) {
    const double gain = 1 / (SOFTBIT_LLR_PER_NAT * step);
    const int whole_bits = gain < 1 ? 0 : ilogb(gain) + 1;
    return ldexp(floor(ldexp(gain, 15 - whole_bits)), whole_bits - 15);
}

double softbit_ref_channel_value(const softbit_ref_turbo_arithmetic *arithmetic, double llr) {
    const double step = arithmetic->step;
    if (arithmetic->saturating_bits > 0)
        llr = softbit_ref_limited(llr, 0) * SOFTBIT_LLR_PER_NAT * gain_in_15_bits(step) * step;
    return quantise(llr, step, arithmetic->channel_max);
}

double softbit_ref_extrinsic_value(const softbit_ref_turbo_arithmetic *arithmetic, double extrinsic,
                                   uint32_t scale_q15) {
    if (arithmetic->saturating_bits > 0) {
        const uint32_t sixteenth = UNSCALED_Q15 / 16;
        scale_q15 = sixteenth * (uint32_t)max_size((scale_q15 + sixteenth / 2) / sixteenth, 1);
        extrinsic = fitted(extrinsic, arithmetic->step, arithmetic->saturating_bits - 1);
    }
    return quantise(extrinsic * scale_q15 / UNSCALED_Q15, arithmetic->step,
                    arithmetic->extrinsic_max);
}

double softbit_ref_limited(double llr, double most) { return quantise(llr, 0, most); }

static double steps_away_from_zero(double x, double step) {
    return copysign(fmin(ceil(fabs(x) / step), INT16_MAX), x);
}

double softbit_ref_soft_value(const softbit_ref_turbo_arithmetic *arithmetic, double posterior) {
    const double step = arithmetic->soft_step;
    return step > 0 ? steps_away_from_zero(posterior, step) * step : posterior;
}

softbit_llr softbit_ref_decide(uint8_t *bits, const double *posterior, size_t k) {
    double weakest = INFINITY;
    memset(bits, 0, bytes_for_bits(k));
    for (size_t i = 0; i < k; i++) {
        set_bit(bits, i, posterior[i] < 0);
        weakest = fmin(weakest, fabs(posterior[i]));
    }
    return (softbit_llr)steps_away_from_zero(weakest, 1.0 / SOFTBIT_LLR_PER_NAT);
}

softbit_status softbit_ref_check_stop(stop_state *state, uint8_t *bits, const double *posterior,
                                      size_t k) {
    const softbit_llr weakest = softbit_ref_decide(bits, posterior, k);
    uint32_t crc = 0;
    if (crc_is_due(state, weakest))
        TRY(softbit_ref_crc(&crc, bits, k, crc_of_stop(state->rule)));
    apply_stop_rule(state, bits, k, weakest, crc);
    return SOFTBIT_OK;
}

ref_survey softbit_ref_turbo_survey(const double *llr, size_t count, size_t k,
                                    softbit_algorithm algorithm) {
    ref_survey survey = softbit_ref_survey(llr, count, k);
    if (algorithm == SOFTBIT_LOGMAP)
        survey.step = 1. / 16;
    return survey;
}
