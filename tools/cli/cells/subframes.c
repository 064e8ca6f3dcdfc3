#include "cli/cells/subframes.h"

enum {
    TAPS = 16, /* enough, since the cell takes little over half of the band */
    PAD = TAPS / 2,
    MIDDLE_PILOT = 104, /* the first of the sequence that falls in the middle 72 subcarriers */
    CLUSTER = 3,        /* pilots of a row over which the channel is taken to be the same */
    MOST_CORRECTION_HZ = 2300,
    CORRECTION_STEP_HZ = 10,
};

subframe_reader subframe_reader_open(const softbit_backend *backend) {
    const softbit_isa isa = softbit_backend_isa(backend);
    subframe_reader reader = {.backend = backend};
    const softbit_shifter_config shift = {.size = sizeof shift, .isa = isa};
    const softbit_resampler_config rates = {sizeof rates, isa, BASE_RATE, BASE_RATE, 0, TAPS};
    KERNEL(softbit_shifter_create(&reader.shifter, &shift));
    KERNEL(softbit_resampler_create(&reader.resampler, &rates));
    for (size_t extended = 0; extended < 2; extended++) {
        const softbit_ofdm_config shape = {.size = sizeof shape,
                                           .isa = isa,
                                           .points = POINTS,
                                           .subcarriers = SUBCARRIERS,
                                           .centre = SOFTBIT_OFDM_DC_GAP,
                                           .prefix = extended ? 32 : 9,
                                           .long_prefix = extended ? 32 : 10,
                                           .advance = extended ? 12 : 4};
        KERNEL(softbit_ofdm_create(&reader.demodulators[extended], &shape));
    }
    return reader;
}

void subframe_reader_close(subframe_reader *reader) {
    softbit_shifter_destroy(reader->shifter);
    softbit_resampler_destroy(reader->resampler);
    softbit_ofdm_destroy(reader->demodulators[0]);
    softbit_ofdm_destroy(reader->demodulators[1]);
}

ptrdiff_t count_halves(window in, const cell_sync *sync) {
    return (ptrdiff_t)ceil(((double)in.count - sync->timing.start) / sync->timing.period);
}

bool read_subframe(subframe_reader *reader, softbit_ci16 grid[MOST_SYMBOLS][SUBCARRIERS], window in,
                   const cell_sync *sync, ptrdiff_t half) {
    enum { TAKEN = SUBFRAME + 3 * PAD };
    const ptrdiff_t start = start_of_half(sync->timing, half);
    if (start + SUBFRAME * 3 / 4 < 0 || start + SUBFRAME / 2 > (ptrdiff_t)in.count)
        return false;
    softbit_ci16 shifted[TAKEN], resampled[SOFTBIT_RESAMPLER_OUTPUTS(1, 1, TAKEN)];
    size_t first, last;
    const double drift = sync->timing.period / HALF_FRAME - 1;
    KERNEL(softbit_shifter_set_step(reader->shifter,
                                    SOFTBIT_SHIFTER_STEP(-sync->timing.frequency, BASE_RATE)));
    KERNEL(softbit_shift(reader->shifter, shifted, in.samples + start - PAD, TAKEN));
    KERNEL(softbit_resampler_set_drift(reader->resampler, (int32_t)lround(1e9 * drift)));
    KERNEL(softbit_resample(reader->resampler, resampled, &first, shifted, TAKEN));
    KERNEL(softbit_resampler_finish(reader->resampler, resampled + first, &last));
    int exponent;
    KERNEL(softbit_ofdm_demodulate(reader->demodulators[sync->extended], &grid[0][0], &exponent,
                                   resampled + PAD, 1, SUBFRAME, 0, 2 * (size_t)slot_symbols(sync),
                                   SOFTBIT_EXPONENT_AUTO));
    return true;
}

/* TS 36.211 6.10.1 */
pilots pilots_of(const softbit_backend *backend, const cell_sync *sync, ptrdiff_t half,
                 uint32_t port) {
    const uint32_t rows = port < 2 ? 4 : 2, symbols = slot_symbols(sync);
    pilots known = {.rows = rows};
    for (uint32_t i = 0; i < rows; i++) {
        const uint32_t slot = i / (rows / 2), symbol = port >= 2 ? 1 : i % 2 ? symbols - 3 : 0;
        const uint32_t time = 7 * ((uint32_t)half % 2 * 10 + slot + 1) + symbol + 1;
        const uint32_t c_init = 1024 * time * (2 * sync->id + 1) + 2 * sync->id + !sync->extended;
        known.places[i] = (softbit_pilot_place){slot * symbols + symbol,
                                                (sync->id + 3 * (port + i)) % PILOT_SPACING};
        KERNEL(softbit_gold_pilots(backend, known.values[i], MIDDLE_PILOT, ROW_PILOTS, c_init));
    }
    return known;
}

/* Sums over clusters, each a few pilots wide and a subframe long. Each is scaled so that in noise
 * its coherent sum has a mean power of 1. */
typedef struct {
    softbit_cf64 products[MOST_PILOT_ROWS][MOST_PILOT_ROWS]; /* of one row's sum with another's */
    size_t clusters;
} coherence;

static void add_clusters(coherence *to, softbit_ci16 grid[MOST_SYMBOLS][SUBCARRIERS],
                         const pilots *known) {
    for (size_t first = 0; first < ROW_PILOTS; first += CLUSTER) {
        softbit_cf64 sums[MOST_PILOT_ROWS] = {{0}};
        double energy = 0;
        for (size_t r = 0; r < MOST_PILOT_ROWS; r++)
            for (size_t m = first; m < first + CLUSTER; m++) {
                const softbit_pilot_place at = known->places[r];
                const softbit_ci16 got = grid[at.symbol][at.first_subcarrier + PILOT_SPACING * m];
                const softbit_cf64 gain = c_mul_conj(c_of(got), c_of(known->values[r][m]));
                sums[r] = c_add(sums[r], gain);
                energy += c_power(gain);
            }
        if (energy == 0)
            continue;
        to->clusters++;
        for (size_t a = 0; a < MOST_PILOT_ROWS; a++)
            for (size_t b = 0; b < MOST_PILOT_ROWS; b++)
                to->products[a][b] =
                    c_add(to->products[a][b], c_scale(c_mul_conj(sums[a], sums[b]), 1 / energy));
    }
}

static double coherent_power(const coherence *of, const cell_sync *sync, double hz) {
    const double second = sync->extended ? 480 : 548, slot = SUBFRAME / 2.0;
    const double times[MOST_PILOT_ROWS] = {0, second, slot, slot + second};
    softbit_cf64 turns[MOST_PILOT_ROWS];
    for (size_t r = 0; r < MOST_PILOT_ROWS; r++)
        turns[r] = c_polar(1, -TURN * hz * times[r] / BASE_RATE);
    double power = 0;
    for (size_t a = 0; a < MOST_PILOT_ROWS; a++)
        for (size_t b = 0; b < MOST_PILOT_ROWS; b++)
            power += c_mul(of->products[a][b], c_mul_conj(turns[a], turns[b])).re;
    return power;
}

double tune_to_pilots(subframe_reader *reader, cell_sync *sync, window in) {
    coherence found = {.clusters = 0};
    for (ptrdiff_t half = 0; half < count_halves(in, sync); half++) {
        softbit_ci16 grid[MOST_SYMBOLS][SUBCARRIERS];
        if (!read_subframe(reader, grid, in, sync, half))
            continue;
        for (uint32_t port = 0; port < 2; port++) { /* a port that the cell lacks adds noise */
            const pilots known = pilots_of(reader->backend, sync, half, port);
            add_clusters(&found, grid, &known);
        }
    }
    double most = 0;
    int correction = 0;
    for (int hz = -MOST_CORRECTION_HZ; hz <= MOST_CORRECTION_HZ; hz += CORRECTION_STEP_HZ) {
        const double power = coherent_power(&found, sync, hz);
        if (power > most) {
            most = power;
            correction = hz;
        }
    }
    sync->timing.frequency += correction;
    return found.clusters ? (most - (double)found.clusters) / sqrt((double)found.clusters) : 0;
}
