#include <softbit/ref/ofdm.h>
#include <string.h>

#include "base/common.h"
#include "conform/checks/fft.h"

/* points, subcarriers, offset, centre, prefix, long_prefix, period, advance, precoded */
#define LAYOUT(...)                                                                                \
    { sizeof(softbit_ofdm_config), SOFTBIT_ISA_AUTO, __VA_ARGS__ }
static const softbit_ofdm_config layouts[] = {
    LAYOUT(128, 72, 0, SOFTBIT_OFDM_DC_GAP, 9, 10, 7, 4, 0),
    LAYOUT(2048, 1200, 0, SOFTBIT_OFDM_HALF_SHIFT, 144, 160, 7, 72, 0),
    LAYOUT(1536, 300, -290, SOFTBIT_OFDM_HALF_SHIFT, 108, 120, 7, 0, 0x77),
    LAYOUT(256, 48, 17, SOFTBIT_OFDM_HALF_SHIFT, 64, 64, 6, 64, 0x3B),
    LAYOUT(128, 1, -6, SOFTBIT_OFDM_HALF_SHIFT, 9, 10, 7, 3, UINT32_MAX),
    LAYOUT(1024, 612, 0, SOFTBIT_OFDM_PLAIN, 72, 88, 14, 36, 0),
    LAYOUT(60, 59, 0, SOFTBIT_OFDM_DC_GAP, 60, 1, 2, 1, 0),
    LAYOUT(45, 45, 0, SOFTBIT_OFDM_HALF_SHIFT, 7, 7, 1, 2, 1),
    LAYOUT(600, 120, 200, SOFTBIT_OFDM_DC_GAP, 0, 0, 7, 0, 5),
};

static void direction_conforms(check_run *run, softbit_ofdm *ofdm,
                               const softbit_ofdm_config *config, bool modulates,
                               signal_kind kind) {
    const size_t antennas = 1 + rng_below(&run->random, 2), first = rng_below(&run->random, 15);
    const size_t symbols = config->points > 1000 ? 2 : 4;
    const int exponent =
        rng_below(&run->random, 3) ? SOFTBIT_EXPONENT_AUTO : (int)rng_below(&run->random, 8) - 4;
    size_t length = 0;
    CHECK_OK(run, softbit_ofdm_length(&length, config, first, symbols));
    const size_t stride = length + (antennas > 1 ? 5 : 0);
    const test_signal grid = draw_signal(run, kind, antennas * symbols, config->subcarriers);
    const test_signal samples = draw_signal(run, kind, antennas, stride);
    const test_signal from = modulates ? grid : samples, to = modulates ? samples : grid;
    memset(to.fixed, 0x55, to.count * sizeof *to.fixed);

    int safe = 0;
    CHECK_OK(run,
             (modulates ? softbit_ofdm_modulate : softbit_ofdm_demodulate)(
                 ofdm, to.fixed, &safe, from.fixed, antennas, stride, first, symbols, exponent));
    if (!run->by_digest)
        CHECK_OK(run, (modulates ? softbit_ref_ofdm_modulate : softbit_ref_ofdm_demodulate)(
                          config, to.exact, from.exact, antennas, stride, first, symbols));
    const size_t row = to.count / antennas, used = modulates ? length : row;
    for (size_t start = 0; start < to.count; start += row) {
        check_signal(run, (test_signal){to.fixed + start, to.exact + start, used}, exponent, safe);
        for (size_t gap = used; gap < row; gap++)
            CHECK(run, to.fixed[start + gap].re == 0x5555);
    }
}

static void symbols_conform(check_run *run) {
    for (size_t i = 0; i < COUNT_OF(layouts); i++) {
        softbit_ofdm_config config = layouts[i];
        config.isa = run->isa;
        softbit_ofdm *ofdm;
        if (CHECK_OBJECT(run, softbit_ofdm, &ofdm, &config))
            for (size_t turn = 0; turn < 4; turn++)
                direction_conforms(run, ofdm, &config, turn % 2, turn < 2 ? NOISE : 1 + i % 2);
        check_end_case(run);
    }
    CHECK(run, run->by_digest || check_rms_error(run) < 2 * FFT_RMS_ERROR);
}

/* The half-subcarrier shift has butterflies of its own, whose errors the other layouts' would hide.
 */
static void half_shift_conforms(check_run *run) {
    softbit_ofdm_config config = LAYOUT(512, 512, 0, SOFTBIT_OFDM_HALF_SHIFT, 36, 40, 7, 0, 0);
    config.isa = run->isa;
    softbit_ofdm *ofdm;
    if (CHECK_OBJECT(run, softbit_ofdm, &ofdm, &config))
        for (size_t turn = 0; turn < 4; turn++)
            direction_conforms(run, ofdm, &config, false, NOISE);
    check_end_case(run);
    CHECK(run, run->by_digest || check_rms_error(run) < FFT_RMS_ERROR);
}

static test_signal new_pilots(check_run *run, size_t count) {
    return (test_signal){CHECK_BUFFER(run, softbit_ci16, count),
                         CHECK_BUFFER(run, softbit_cf64, count), count};
}

/* The errors are in Q12 steps. It ends the case. */
static void compare_pilots(check_run *run, test_signal pilots) {
    check_output(run, pilots.fixed, pilots.count * sizeof *pilots.fixed);
    for (size_t i = 0; i < pilots.count; i++) {
        check_error(run, pilots.fixed[i].re - 4096 * pilots.exact[i].re);
        check_error(run, pilots.fixed[i].im - 4096 * pilots.exact[i].im);
    }
    check_end_case(run);
}

static void zadoff_chu_conforms(check_run *run) {
    static const uint32_t cases[][3] = {{63, 25, 63}, {139, 138, 300},    {839, 129, 839},
                                        {64, 7, 150}, {65536, 65535, 99}, {2, 1, 5},
                                        {601, 600, 0}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const uint32_t length = cases[i][0], root = cases[i][1];
        const size_t first = rng_below(&run->random, 3 * length);
        const test_signal x = new_pilots(run, cases[i][2]);
        CHECK_OK(run, softbit_zadoff_chu(run->backend, x.fixed, first, x.count, length, root));
        CHECK_OK(run, softbit_ref_zadoff_chu(x.exact, first, x.count, length, root));
        compare_pilots(run, x);
    }
}

static void gold_pilots_conform(check_run *run) {
    for (size_t count = 0; count < 200; count += 1 + count / 3) {
        const size_t first = rng_below(&run->random, 300);
        const uint32_t c_init = rng_below(&run->random, 1U << 31);
        const test_signal x = new_pilots(run, count);
        CHECK_OK(run, softbit_gold_pilots(run->backend, x.fixed, first, count, c_init));
        CHECK_OK(run, softbit_ref_gold_pilots(x.exact, first, count, c_init));
        compare_pilots(run, x);
    }
}

static void pusch_pilots_conform(check_run *run) {
    static const size_t blocks[] = {1, 2, 3, 5, 6, 6, 8, 10, 12, 18, 100, 275};
    for (size_t i = 0; i < 3 * COUNT_OF(blocks); i++) {
        softbit_lte_pusch_pilot_config cell = {sizeof cell, .group_hopping = i % 3 == 0,
                                               .sequence_hopping = i % 6 < 5,
                                               .slot_symbols = 6 + i % 2};
        cell.cell_id = rng_below(&run->random, 504);
        cell.group_assignment = rng_below(&run->random, 30);
        cell.cyclic_shift = rng_below(&run->random, 21);
        const uint32_t slot = rng_below(&run->random, 20);
        const test_signal x = new_pilots(run, 12 * blocks[i / 3]);
        CHECK_OK(run, softbit_lte_pusch_pilots(run->backend, x.fixed, x.count, slot, &cell));
        CHECK_OK(run, softbit_ref_lte_pusch_pilots(x.exact, x.count, slot, &cell));
        compare_pilots(run, x);
    }
}

static void base_sequences_conform(check_run *run) {
    for (uint32_t group = 0; group < 30; group++) {
        const uint32_t number = group % 3 > 0, shift = group % 12;
        const test_signal x =
            new_pilots(run, number ? 72 + 12 * (group % 5) : 12 + 12 * (group % 2));
        CHECK_OK(run,
                 softbit_lte_base_sequence(run->backend, x.fixed, x.count, group, number, shift));
        CHECK_OK(run, softbit_ref_lte_base_sequence(x.exact, x.count, group, number, shift));
        compare_pilots(run, x);
    }
}

const check ofdm_checks[] = {
    {"ofdm", 2 * FFT_TOLERANCE, symbols_conform}, /* precoding is a second transform */
    {"ofdm-half-shift", FFT_TOLERANCE, half_shift_conforms},
    {"zadoff-chu", 0.51, zadoff_chu_conforms},
    {"gold-pilots", 0.51, gold_pilots_conform},
    {"pusch-pilots", 0.51, pusch_pilots_conform},
    {"base-sequence", 0.51, base_sequences_conform},
    {0},
};
