/* The receiver's loop, which the kernels and the reference share. */
#ifndef SOFTBIT_SPEC_SPACE_TIME_PASSES_H
#define SOFTBIT_SPEC_SPACE_TIME_PASSES_H

#include "core/iteration.h"
#include "spec/space_time/link.h"

/* What an engine does to the frame in hand. `fed` says that feed_back() has run. */
typedef struct {
    /* From the decoder's extrinsics, scaled, to soft symbols and each block's mean variances. */
    softbit_status (*feed_back)(void *frame, uint32_t scale_q15);
    softbit_status (*prepare_filters)(void *frame, bool fed);
    /* Has the filters state their variances anew: with those of the soft symbols, or noise alone.
     */
    softbit_status (*restate)(void *frame, bool interference);
    softbit_status (*filter)(void *frame, bool fed);
    /* Replaces a stream's variance by its estimates' mean power less 1, where that is positive. */
    void (*measure_variances)(void *frame);
    softbit_status (*demap)(void *frame, softbit_algorithm algorithm, bool with_priors);
    softbit_status (*decode)(void *frame, softbit_turbo_result *result,
                             const softbit_turbo_options *options);
} space_time_steps;

static inline softbit_status read_space_time_options(softbit_space_time_options *options,
                                                     softbit_turbo_options *turbo,
                                                     const softbit_space_time_options *given) {
    static const uint32_t published_scales_q15[] = {29491, 26214, 24576}; /* 0.9, 0.8, 0.75 */
    TRY(READ_CONFIG(*options, given));
    if (options->cancellations > SOFTBIT_SPACE_TIME_MAX_CANCELLATIONS ||
        (unsigned)options->canceller > SOFTBIT_CANCEL_NEW_FILTER)
        return SOFTBIT_ERR_RANGE;
    const softbit_turbo_options wanted = {
        .size = sizeof wanted,
        .algorithm = options->algorithm,
        .iterations = options->iterations ? options->iterations : 10,
        .stop = options->stop,
        .scale_q15 = options->scale_q15 ? options->scale_q15
                                        : published_scales_q15[min_size(options->cancellations, 2)],
    };
    return read_turbo_options(turbo, &wanted);
}

static inline softbit_status detect_again(const space_time_steps *steps, void *frame,
                                          softbit_canceller canceller) {
    if (canceller == SOFTBIT_CANCEL_NEW_FILTER)
        TRY(steps->prepare_filters(frame, true));
    else
        TRY(steps->restate(frame, canceller == SOFTBIT_CANCEL_FIXED_FILTER));
    TRY(steps->filter(frame, true));
    if (canceller == SOFTBIT_CANCEL_SAMPLE_VARIANCE)
        steps->measure_variances(frame);
    return SOFTBIT_OK;
}

static inline softbit_status run_space_time_passes(const space_time_steps *steps, void *frame,
                                                   softbit_space_time_result *result,
                                                   const space_time_link *link,
                                                   const softbit_space_time_options *given) {
    softbit_space_time_options options;
    softbit_turbo_options turbo;
    TRY(read_space_time_options(&options, &turbo, given));
    /* With one bit on each axis, the others' priors say nothing about it. */
    const bool bits_share_an_axis = link->length > 2 * link->symbols;

    softbit_space_time_result sum = {0};
    while (sum.passes <= options.cancellations && !sum.stopped) {
        const bool fed = sum.passes++ > 0;
        if (fed) {
            TRY(steps->feed_back(frame, extrinsic_scale_q15(&turbo, 0)));
            TRY(detect_again(steps, frame, options.canceller));
        } else {
            TRY(steps->prepare_filters(frame, false));
            TRY(steps->filter(frame, false));
        }
        TRY(steps->demap(frame, options.algorithm, fed && bits_share_an_axis));
        softbit_turbo_result decoded;
        TRY(steps->decode(frame, &decoded, &turbo));
        sum.iterations += decoded.iterations;
        sum.weakest_llr = decoded.weakest_llr;
        sum.stopped = decoded.stopped;
    }
    if (result)
        *result = sum;
    return SOFTBIT_OK;
}

#endif
