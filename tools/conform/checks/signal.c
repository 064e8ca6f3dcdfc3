#include <math.h>
#include <softbit/ref/signal.h>
#include <string.h>

#include "base/common.h"
#include "conform/check.h"

/* Samples of every magnitude, up to full scale divided by 2^quiet. */
static softbit_ci16 *draw_samples(check_run *run, size_t count, uint32_t quiet) {
    int16_t *parts = (int16_t *)CHECK_BUFFER(run, softbit_ci16, count);
    rng_extremes(&run->random, parts, 2 * count);
    for (size_t i = 0; i < 2 * count; i++)
        parts[i] = (int16_t)(parts[i] >> quiet);
    return (softbit_ci16 *)parts;
}

/* Errors count in units of what is `allowed`. */
static void compare(check_run *run, const softbit_ci16 *got, const softbit_cf64 *want, size_t count,
                    double allowed) {
    for (size_t i = 0; i < count; i++) {
        check_error(run, fabs(got[i].re - within_int16(want[i].re)) / allowed);
        check_error(run, fabs(got[i].im - within_int16(want[i].im)) / allowed);
    }
}

static size_t draw_piece(check_run *run, size_t left) {
    const uint32_t most = 1U << rng_below(&run->random, 11);
    return min_size(rng_below(&run->random, most + 1), left);
}

/* The step changes part of the way along. */
static void shift_case(check_run *run, uint32_t step, uint32_t quiet) {
    const size_t before = rng_below(&run->random, 300);
    const size_t count = before + rng_below(&run->random, 300);
    const uint32_t phase = rng_below(&run->random, 8) << 29;
    const uint32_t later_step = (uint32_t)rng_u64(&run->random);
    const softbit_ci16 *samples = draw_samples(run, count, quiet);
    softbit_ci16 *got = CHECK_BUFFER(run, softbit_ci16, count);
    const softbit_shifter_config config = {sizeof config, run->isa, step};
    softbit_shifter *shifter = NULL;
    if (!CHECK_OBJECT(run, softbit_shifter, &shifter, &config))
        return;
    CHECK_OK(run, softbit_shifter_set_phase(shifter, phase));
    for (size_t done = 0, some; done < before; done += some) {
        some = draw_piece(run, before - done);
        CHECK_OK(run, softbit_shift(shifter, got + done, samples + done, some));
    }
    CHECK_OK(run, softbit_shifter_set_step(shifter, later_step));
    memcpy(got + before, samples + before, (count - before) * sizeof *got);
    CHECK_OK(run, softbit_shift(shifter, got + before, got + before, count - before));
    check_output(run, got, count * sizeof *got);

    softbit_cf64 *want = check_widened(run, samples, count, 1);
    const double turn = 0x1p32;
    CHECK_OK(run, softbit_ref_shift(want, want, before, step / turn, phase / turn));
    CHECK_OK(run, softbit_ref_shift(want + before, want + before, count - before, later_step / turn,
                                    (phase + (double)before * step) / turn));
    compare(run, got, want, count, 1 + ldexp(6, -(int)quiet));
}

static void shift_conforms(check_run *run) {
    for (uint32_t turn = 0; turn < 12; turn++) {
        const uint32_t step = turn < 4 ? turn << 29 : (uint32_t)rng_u64(&run->random);
        shift_case(run, step, turn % 3 == 2 ? 6 : 0);
        check_end_case(run);
    }
}

/* A whole stream, in one call or in many. */
static size_t resample_stream(check_run *run, softbit_resampler *resampler, softbit_ci16 *resampled,
                              const softbit_ci16 *samples, size_t count, bool in_pieces) {
    size_t total = 0, written = 0;
    for (size_t done = 0, some; done < count; done += some, total += written) {
        some = in_pieces ? draw_piece(run, count - done) : count;
        CHECK_OK(run,
                 softbit_resample(resampler, resampled + total, &written, samples + done, some));
    }
    CHECK_OK(run, softbit_resampler_finish(resampler, resampled + total, &written));
    return total + written;
}

typedef struct {
    uint32_t input_rate, output_rate, bandwidth, taps, count;
    bool drifts;
} resampling;

static void resample_case(check_run *run, resampling task, uint32_t quiet) {
    const softbit_resampler_config config = {sizeof config,    run->isa,       task.input_rate,
                                             task.output_rate, task.bandwidth, task.taps};
    const uint32_t most = SOFTBIT_RESAMPLER_MAX_DRIFT_PPB;
    const int32_t ppb =
        task.drifts ? (int32_t)rng_below(&run->random, 2 * most) - (int32_t)most : 0;
    const size_t count = task.count + rng_below(&run->random, 32);
    const size_t room = SOFTBIT_RESAMPLER_OUTPUTS(task.input_rate, task.output_rate, count);
    const softbit_ci16 *samples = draw_samples(run, count, quiet);
    softbit_ci16 *got = CHECK_BUFFER(run, softbit_ci16, room);
    softbit_ci16 *again = CHECK_BUFFER(run, softbit_ci16, room);
    softbit_resampler *resampler = NULL;
    if (!CHECK_OBJECT(run, softbit_resampler, &resampler, &config))
        return;
    CHECK_OK(run, softbit_resampler_set_drift(resampler, ppb));
    const size_t written = resample_stream(run, resampler, got, samples, count, false);
    CHECK(run, resample_stream(run, resampler, again, samples, count, true) == written);
    CHECK(run, memcmp(got, again, written * sizeof *got) == 0);
    check_output(run, got, written * sizeof *got);

    /* A buffer draws a random number, so these are taken even when they are not used. */
    softbit_cf64 *want = CHECK_BUFFER(run, softbit_cf64, room);
    const softbit_cf64 *exact = check_widened(run, samples, count, 1);
    if (run->by_digest)
        return;
    size_t wanted = 0;
    CHECK_OK(run, softbit_ref_resample(want, &wanted, exact, count, &config, ppb));
    /* The taps' rounding adds up as noise does, and interpolation is within 2^-11 of the peak. */
    const double window = fmin((double)task.taps * task.input_rate / task.bandwidth, 160);
    if (CHECK(run, written == wanted))
        compare(run, got, want, written, 0.5 + ldexp(16 + 3 * sqrt(window), -(int)quiet));
}

static void resample_conforms(check_run *run) {
    static const resampling tasks[] = {
        {10, 1, 1, 32, 1300, false},
        {1, 3, 1, 32, 40, false},
        {1, 1, 1, 8, 600, true},
        {2048000, 1920000, 1080000, 20, 100, true},
        {4000000000, 4294967295, 4000000000, 64, 70, true},
        {256, 1, 1, 9, 3000, false},
        {1, 256, 1, 8, 0, false},
    };
    for (size_t i = 0; i < COUNT_OF(tasks); i++)
        for (uint32_t quiet = 0; quiet <= 8 * (i < 4); quiet += 8) {
            resample_case(run, tasks[i], quiet);
            check_end_case(run);
        }
}

static void correlate_case(check_run *run, size_t length, size_t count, uint32_t quiet) {
    softbit_ci16 *samples = draw_samples(run, count + length - 1, quiet);
    softbit_ci16 *pattern = draw_samples(run, length, rng_below(&run->random, 14));
    pattern[0].re |= 1;
    for (size_t k = 0; k < length && count > 0 && !quiet; k++) /* the largest sum there can be */
        samples[k] = (softbit_ci16){pattern[k].re < 0 ? INT16_MAX : INT16_MIN,
                                    pattern[k].im < 0 ? INT16_MAX : INT16_MIN};
    softbit_ci16 *got = CHECK_BUFFER(run, softbit_ci16, count);
    uint32_t *before = CHECK_BUFFER(run, uint32_t, count);
    uint32_t *power = CHECK_BUFFER(run, uint32_t, count);
    memcpy(before, draw_samples(run, count, 0), count * sizeof *before);
    memcpy(power, before, count * sizeof *power);
    const softbit_correlator_config config = {sizeof config, run->isa, pattern, length};
    softbit_correlator *correlator = NULL;
    if (!CHECK_OBJECT(run, softbit_correlator, &correlator, &config))
        return;
    CHECK_OK(run, softbit_correlate(correlator, got, samples, count));
    CHECK_OK(run, softbit_correlate_add_power(correlator, power, samples, count));
    check_output(run, got, count * sizeof *got);
    for (size_t n = 0; n < count; n++) {
        const uint64_t added = (uint32_t)(got[n].re * got[n].re + got[n].im * got[n].im);
        CHECK(run, power[n] == min_u64(before[n] + added, UINT32_MAX));
    }

    softbit_cf64 *want = CHECK_BUFFER(run, softbit_cf64, count);
    CHECK_OK(run, softbit_ref_correlate(want, check_widened(run, samples, count + length - 1, 1),
                                        check_widened(run, pattern, length, 1), count, length));
    /* Each part of each tap is within half a step, or one if it is the only one. */
    compare(run, got, want, count, 0.5 + ldexp((double)length + 1, -(int)quiet));
}

static void correlate_conforms(check_run *run) {
    static const size_t lengths[] = {1, 2, 13, 128};
    for (size_t turn = 0; turn < 2 * COUNT_OF(lengths); turn++) {
        correlate_case(run, lengths[turn / 2], 64 + rng_below(&run->random, 80), turn % 2 * 8);
        check_end_case(run);
    }
    correlate_case(run, SOFTBIT_CORRELATOR_MAX_LENGTH, rng_below(&run->random, 4), 0);
    check_end_case(run);
}

const check signal_checks[] = {
    {"signal-shift", 1, shift_conforms},
    {"signal-resample", 1, resample_conforms},
    {"signal-correlate", 1, correlate_conforms},
    {0},
};
