#include "sim/tally.h"

#include <math.h>
#include <string.h>

#define ONE (UINT64_C(1) << SIM_FRACTION_BITS)
#define LARGEST_MEASURE 0x1p40
#define Z_95 1.959963984540054

static void add_sum(sim_sum *sum, sim_sum more) {
    const uint64_t fraction = sum->fraction + more.fraction;
    sum->whole = (int64_t)((uint64_t)sum->whole + (uint64_t)more.whole + fraction / ONE);
    sum->fraction = fraction % ONE;
}

static void add_failure(sim_tally *tally, uint64_t position, uint64_t frame) {
    if (position < SIM_FAILURES_KEPT)
        tally->failures[position] = frame;
}

softbit_status sim_tally_count(sim_tally *tally, const sim_outcome *outcome, uint64_t frame) {
    for (int i = 0; i < SIM_MEASURES; i++) {
        const double measure = outcome->measures[i];
        if (measure == 0)
            continue;
        if (!(fabs(measure) < LARGEST_MEASURE))
            return SOFTBIT_ERR_NAN;
        const double whole = floor(measure);
        add_sum(&tally->sums[i],
                (sim_sum){(int64_t)whole, (uint64_t)((measure - whole) * (double)ONE)});
    }
    tally->frames++;
    tally->bit_errors += outcome->bit_errors;
    tally->bit_errors_squared += outcome->bit_errors * outcome->bit_errors;
    if (outcome->bit_errors > 0)
        add_failure(tally, tally->frame_errors++, frame);
    return SOFTBIT_OK;
}

void sim_tally_join(sim_tally *tally, const sim_tally *later) {
    for (uint64_t i = 0; i < later->frame_errors && i < SIM_FAILURES_KEPT; i++)
        add_failure(tally, tally->frame_errors + i, later->failures[i]);
    for (int i = 0; i < SIM_MEASURES; i++)
        add_sum(&tally->sums[i], later->sums[i]);
    tally->frames += later->frames;
    tally->frame_errors += later->frame_errors;
    tally->bit_errors += later->bit_errors;
    tally->bit_errors_squared += later->bit_errors_squared;
}

double sim_tally_sum(const sim_tally *tally, int measure) {
    return (double)tally->sums[measure].whole + (double)tally->sums[measure].fraction / (double)ONE;
}

uint64_t sim_bit_errors(const uint8_t *sent, const uint8_t *decided, size_t count) {
    const size_t bytes = count / 8;
    uint64_t errors = 0;
    size_t i = memcmp(sent, decided, bytes) == 0 ? bytes : 0;
    for (; i + sizeof(uint64_t) <= bytes; i += sizeof(uint64_t)) {
        uint64_t a, b;
        memcpy(&a, sent + i, sizeof a);
        memcpy(&b, decided + i, sizeof b);
        errors += a == b ? 0 : (uint64_t)__builtin_popcountll(a ^ b);
    }
    for (; i < bytes; i++)
        errors += (uint64_t)__builtin_popcount(sent[i] ^ decided[i]);
    if (count % 8 != 0)
        errors += (uint64_t)__builtin_popcount((sent[i] ^ decided[i]) >> (8 - count % 8));
    return errors;
}

/* Wilson's score interval, which stays inside 0..1 and has a width with no errors too. */
static sim_interval wilson(double rate, double trials) {
    const double pull = Z_95 * Z_95 / trials;
    const double centre = (rate + pull / 2) / (1 + pull);
    const double reach = sqrt(pull * (rate * (1 - rate) + pull / 4)) / (1 + pull);
    return (sim_interval){rate > 0 ? centre - reach : 0, rate < 1 ? centre + reach : 1};
}

sim_interval sim_fer_interval(const sim_tally *tally) {
    return wilson((double)tally->frame_errors / (double)tally->frames, (double)tally->frames);
}

/* Bit errors come in bursts, so the bits are not independent trials. This counts as many trials as
 * would give the variance seen from frame to frame; without one to go by, a trial per frame. */
sim_interval sim_ber_interval(const sim_tally *tally, size_t bits_per_frame) {
    const double frames = (double)tally->frames, bits = (double)bits_per_frame;
    const double rate = (double)tally->bit_errors / frames / bits;
    const double spread = (double)tally->bit_errors_squared / frames / bits / bits - rate * rate;
    if (tally->frames < 2 || spread <= 0)
        return wilson(rate, frames);
    return wilson(rate, fmin((frames - 1) * rate * (1 - rate) / spread, frames * bits));
}

/* The normal interval of the mean's logarithm, which stays positive. */
sim_interval sim_mean_interval(const sim_tally *tally, int measure, int squares) {
    const double frames = (double)tally->frames, sum = sim_tally_sum(tally, measure);
    if (tally->frames < 2 || sum == 0)
        return (sim_interval){NAN, NAN};
    const double spread = fmax(frames * sim_tally_sum(tally, squares) / (sum * sum) - 1, 0);
    const double reach = Z_95 * sqrt(spread / (frames - 1));
    return (sim_interval){exp(-reach), exp(reach)};
}
