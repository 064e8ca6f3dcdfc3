#include "fft/plan.h"

/* Between two measurements the gains allow for the worst case, in which a pass multiplies the peak
 * by its radix. Noise grows only by the root of that, so a longer run of passes loses precision. */
enum { MOST_GROWTH = 32 };

softbit_fft *softbit_fft_take(arena *memory, const softbit_backend *backend, size_t max_points) {
    const fft_kernels *kernels = SIMD_PICK(fft_kernels, backend);
    softbit_fft *fft = ARENA_TAKE(memory, softbit_fft, 1);
    int16_t *cells = arena_take_padded(memory, SOFTBIT_FFT_CELLS_(max_points, kernels->lanes),
                                       kernels->lanes * sizeof(softbit_ci16), 0);
    if (fft)
        *fft = (softbit_fft){.kernels = kernels,
                             .outputs = SIMD_PICK(fft_output_kernels, backend),
                             .backend = backend,
                             .early = cells,
                             .max_points = (uint16_t)max_points};
    return fft;
}

/* The radices come in the order 4, 2, 3, 5. A fast front starts with 8 and 4. After it an 8 takes
 * the place of a 4 and a 2 if that leaves a 4, and one 4 is kept for the end. */
static uint8_t next_radix(const softbit_fft *fft, size_t index, unsigned rest) {
    if (has_fast_front(fft)) {
        if (index == 0 || (index == 2 && rest % 32 == 0 && __builtin_ctz(rest) % 2 == 1))
            return 8;
        if (index > 1 && rest > 4 && rest % 4 == 0)
            rest /= 4;
    }
    return rest % 4 == 0 ? 4 : index == 0 ? 1 : rest % 2 == 0 ? 2 : rest % 3 == 0 ? 3 : 5;
}

static void choose_passes(softbit_fft *fft) {
    unsigned rest = fft->points, growth = 1;
    uint8_t count = 0;
    do {
        const uint8_t radix = next_radix(fft, count, rest);
        /* At 1280 points a longer first run saves a measurement, which is 6% of the time. */
        const unsigned most = fft->points == 1280 ? 2 * MOST_GROWTH : MOST_GROWTH;
        /* If an 8 is not in the last run of passes, it loses least in a run of its own. */
        if (growth * radix > most || (count == 3 && growth == 8 && rest > 4)) {
            fft->passes[count - 1].measures = true;
            growth = 1;
        }
        fft->passes[count++] = (fft_pass){.radix = radix};
        growth *= radix;
        rest /= radix;
    } while (rest > 1);
    fft->pass_count = count;
}

/* How many columns the first pass reads at once. */
static size_t column_group(const softbit_fft *fft) {
    return has_fast_front(fft) ? fft->kernels->lanes / 2 : fft->kernels->lanes;
}

/* The transposition that leaves the least work, of those that fit the memory. */
static void choose_matrix(softbit_fft *fft) {
    const size_t lanes = fft->kernels->lanes, room = SOFTBIT_FFT_CELLS_(fft->max_points, lanes);
    size_t height = 1, least_work = SIZE_MAX;
    for (size_t passes = 1; passes <= fft->pass_count; passes++) {
        height *= fft->passes[passes - 1].radix;
        const size_t width = fft->points / height, row = divide_up(height, lanes);
        const size_t early = height * round_up(width, column_group(fft)) / lanes;
        const size_t late = width * row;
        const size_t work = early * (passes + 1) + late * (fft->pass_count - passes + 2);
        /* The late cells have a spare row, and the transposition reads past the early ones. */
        const size_t cells = early + max_size(lanes, 2 * late + height);
        const bool fits = height <= MOST_HEIGHT && width <= MOST_WIDTH && cells <= room;
        if (has_fast_front(fft) ? height != FAST_HEIGHT : !fits || work >= least_work)
            continue;
        least_work = work;
        fft->height = (uint16_t)height;
        fft->width = (uint16_t)width;
        fft->early_passes = (uint8_t)passes;
        fft->late = fft->early + 2 * lanes * early;
        fft->twiddles = fft->late + 2 * lanes * (late + row);
    }
}

/* `index` with its digits reversed. The passes' radices are its bases, the lowest first. */
static uint8_t reversed(size_t index, const fft_pass *first, const fft_pass *end) {
    size_t result = 0;
    for (const fft_pass *pass = first; pass < end; index /= pass++->radix)
        result = result * pass->radix + index % pass->radix;
    return (uint8_t)result;
}

/* Where the column that is read `index`-th comes in the early cells. Each front says why. */
static size_t place_of(const softbit_fft *fft, size_t index) {
    const size_t lanes = fft->kernels->lanes, half = lanes / 2, in_half = index & (half - 1);
    if (has_fast_front(fft))
        return index - in_half + in_half % 4 * (half / 4) + in_half / 4;
    return (index & ~(lanes - 1)) + 2 * in_half + ((index & half) != 0);
}

static void order_rows(softbit_fft *fft) {
    const fft_pass *late = fft->passes + fft->early_passes;
    for (size_t i = 0; i < fft->height / fft->passes[0].radix; i++)
        fft->first_rows[i] = reversed(i, fft->passes + 1, late);
    memset(fft->late_rows, (uint8_t)fft->width, sizeof fft->late_rows);
    const size_t width = fft->width, left_over = width % column_group(fft);
    for (size_t row = 0; row < width; row++) {
        const size_t column = reversed(row, late, fft->passes + fft->pass_count);
        const size_t index = (column < left_over ? column + width : column) - left_over;
        fft->late_rows[place_of(fft, index)] = (uint8_t)row;
    }
}

/* One leg's twiddles, into every `stride`-th cell. Each `row` of them starts a new cell. If its
 * length is a power of two, it repeats to fill that. */
static void spread_twiddles(size_t lanes, int16_t *to, size_t stride, const softbit_ci16 *from,
                            size_t count, size_t row) {
    for (const softbit_ci16 *end = from + count; from < end; from += row)
        for (size_t first = 0; first < row; first += lanes, to += 2 * lanes * stride)
            for (size_t lane = 0; lane < lanes; lane++) {
                const softbit_ci16 twiddle =
                    from[first + lane < row ? first + lane : lane & (row - 1)];
                to[lane] = twiddle.re;
                to[lanes + lane] = twiddle.im;
            }
}

/* A pass joins `radix` transforms of `length` points. Point k of leg p is turned back by
 * p k / (radix length), or with half bins by p (k + 1/2) / (radix length). */
static void make_twiddles(softbit_fft *fft) {
    const size_t lanes = fft->kernels->lanes;
    softbit_ci16 *scratch = (softbit_ci16 *)fft->early;
    int16_t *to = fft->twiddles;
    uint32_t length = 1;
    for (size_t i = 0; i < fft->pass_count; length *= fft->passes[i++].radix) {
        fft_pass *pass = &fft->passes[i];
        const size_t row = i >= fft->early_passes ? fft->height : has_fast_front(fft) ? length : 1;
        const size_t legs = pass->radix - 1U;
        const uint64_t half_step = -turns(1, 2 * pass->radix * length);
        pass->span = (uint16_t)(length / row * divide_up(row, lanes));
        for (size_t p = 1; p <= legs; p++) {
            const chirp wave = {fft->half_bins ? p * half_step : 0, 2 * p * half_step, 0};
            softbit_write_chirp(fft->backend, scratch, length, wave, 15);
            spread_twiddles(lanes, to + 2 * lanes * (p - 1), legs, scratch, length, row);
        }
        to += 2 * lanes * legs * pass->span;
    }
}

static uint32_t root_q25(uint64_t x) {
    uint32_t root = 0;
    for (uint32_t bit = 1U << 31; bit; bit >>= 1)
        if ((uint64_t)(root | bit) * (root | bit) <= x << 50)
            root |= bit;
    return root;
}

void softbit_fft_plan(softbit_fft *fft, size_t points, bool half_bins) {
    if (fft->points == points && fft->half_bins == half_bins)
        return;
    fft->points = (uint16_t)points;
    fft->half_bins = half_bins;
    fft->root_q25 = root_q25(points);
    choose_passes(fft);
    choose_matrix(fft);
    order_rows(fft);
    make_twiddles(fft);
}

int16_t *softbit_fft_take_factors(arena *memory, const softbit_backend *backend, size_t points) {
    const size_t lanes = SIMD_PICK(fft_kernels, backend)->lanes;
    return arena_take_padded(memory, 2 * points + lanes, sizeof(int16_t), 0);
}

void softbit_fft_set_factors(softbit_fft *fft, int16_t *factors, chirp wave) {
    softbit_ci16 *scratch = (softbit_ci16 *)fft->early;
    softbit_write_chirp(fft->backend, scratch, fft->points, wave, 15);
    for (size_t k = 0; k < fft->points; k++) {
        factors[k] = scratch[k].re;
        factors[fft->points + k] = scratch[k].im;
    }
}
