#include "ref/turbo/arithmetic.h"

#include <math.h>
#include <softbit/ref/crc.h>
#include <stdlib.h>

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
    return arithmetic->reserved == 0 ? SOFTBIT_OK : SOFTBIT_ERR_RANGE;
}

static double quantise(double x, double step, double most) {
    /* Even the ideal decoder stops here, so that an infinite LLR cannot make a NaN. */
    const double ceiling = most > 0 ? most : 1e9;
    if (step > 0)
        x = floor(x / step + 0.5) * step;
    return x > ceiling ? ceiling : x < -ceiling ? -ceiling : x;
}

double softbit_ref_channel_value(const softbit_ref_turbo_arithmetic *arithmetic, double llr) {
    return quantise(llr, arithmetic->step, arithmetic->channel_max);
}

double softbit_ref_extrinsic_value(const softbit_ref_turbo_arithmetic *arithmetic, double extrinsic,
                                   uint32_t scale_q15) {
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

static int by_size(const void *a, const void *b) {
    const double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

ref_survey softbit_ref_survey(const double *llr, size_t count, softbit_algorithm algorithm) {
    enum { RUNS = 24, RUN = 32 };
    const size_t sampled = min_size(count, RUNS * RUN), stride = max_size(count / RUNS, RUN);
    double magnitudes[RUNS * RUN];
    size_t sent = 0;
    for (size_t i = 0; i < sampled; i++) {
        const double eighths = llr[i / RUN * stride + i % RUN] * SOFTBIT_LLR_PER_NAT;
        if (eighths != 0 && eighths < SOFTBIT_LLR_KNOWN_ZERO)
            magnitudes[sent++] = fmin(fabs(eighths), INT16_MAX);
    }
    qsort(magnitudes, sent, sizeof *magnitudes, by_size);

    /* The finest power of two, from 1/64 to 512 eighths, that holds the median below 64 steps and
     * the upper quartile below 256. */
    double step = 512;
    while (sent > 0 && step > 1. / 64 && magnitudes[sent / 2] < 64 * (step / 2) &&
           magnitudes[3 * sent / 4] < 256 * (step / 2))
        step /= 2;
    return (ref_survey){.step = algorithm == SOFTBIT_LOGMAP ? 1. / 16 : step / SOFTBIT_LLR_PER_NAT,
                        .sent = sent,
                        .sampled = sampled};
}
