#include "signal/resampler.h"

#include "simd/complex.h"

static void split(int16_t *re, int16_t *im, const softbit_ci16 *samples, size_t count) {
    size_t i = 0;
    for (; i + V16_LANES <= count; i += V16_LANES) {
        const v32 low = v32_from_pairs(v16_load(&samples[i].re));
        const v32 high = v32_from_pairs(v16_load(&samples[i + V32_LANES].re));
        v16_store(re + i, v16_narrow_sat(v32_shift_right(v32_shift_left(low, 16), 16),
                                         v32_shift_right(v32_shift_left(high, 16), 16)));
        v16_store(im + i, v16_narrow_sat(v32_shift_right(low, 16), v32_shift_right(high, 16)));
    }
    for (; i < count; i++) {
        re[i] = samples[i].re;
        im[i] = samples[i].im;
    }
}

/* What is constant in each copy of the loop. */
typedef struct {
    bool whole; /* every output falls on an input, so phase 0 serves */
    bool fine;  /* the taps have `fine_bits` more than TAP_BITS */
} variant;

/* The lanes of sums[0] add up to one output's I, and those of sums[1] to its Q. Which products
 * share a lane differs between instruction sets, but the total does not. The taps' magnitudes add
 * up to less than 4, so it fits in Q14.
 *
 * With fine taps only a run of them fits. Each run's top bits then go to `sums`, and the rest to
 * `rests`, so that the total is still exact. */
SIMD_INLINE void add_products(v32 sums[2], v32 rests[2], const polyphase *bank, uint64_t time,
                              variant is) {
    const int16_t *parts[] = {bank->re + (time >> TIME_BITS), bank->im + (time >> TIME_BITS)};
    const uint64_t phase_q32 = (uint64_t)(uint32_t)(time >> (TIME_BITS - 32)) * bank->phases;
    const int16_t *taps = bank->taps + (phase_q32 >> 32) * bank->row, *next = taps + bank->row;
    const v16 fraction = v16_splat((int16_t)((uint32_t)phase_q32 >> 17));
    const v32 low_bits = v32_splat((1 << bank->fine_bits) - 1);
    sums[0] = sums[1] = rests[0] = rests[1] = v32_splat(0);
    size_t i = 0;
    do {
        v32 run[2] = {v32_splat(0), v32_splat(0)};
        const size_t end = is.fine ? min_size(i + bank->run, bank->row) : bank->row;
        for (; i < end; i += V16_LANES) {
            v16 tap = v16_load(taps + i);
            if (!is.whole)
                tap = v16_add(tap, v16_mul_q15(v16_sub(v16_load(next + i), tap), fraction));
            UNROLLED (p, 2)
                run[p] = v32_add_dot(run[p], tap, v16_load(parts[p] + i));
        }
        UNROLLED (p, 2) {
            sums[p] = is.fine ? v32_add(sums[p], v32_shift_right(run[p], bank->fine_bits)) : run[p];
            rests[p] = v32_add(rests[p], v32_and(run[p], low_bits));
        }
    } while (is.fine && i < bank->row);
}

/* Each part of the result is a share of I and Q of one output, then of the next. */
SIMD_INLINE v32 fold_lanes(v32 sums[PART_WORDS]) {
    const v32 first = v32_add(v32_zip_low(sums[0], sums[2]), v32_zip_high(sums[0], sums[2]));
    const v32 second = v32_add(v32_zip_low(sums[1], sums[3]), v32_zip_high(sums[1], sums[3]));
    return v32_add(v32_zip_low(first, second), v32_zip_high(first, second));
}

/* Part p of the result is the sum of the parts of shares[p]. */
SIMD_INLINE v32 fold_parts(const v32 shares[V16_PARTS]) {
    v32 sum = v32_splat(0);
    UNROLLED (part, V16_PARTS) {
        const uint8_t *first = (const uint8_t *)shares + part * sizeof(int16_t[PART_LANES]);
        sum = v32_add(sum, v32_from_pairs(v16_load_strided(first, sizeof(v32))));
    }
    return sum;
}

SIMD_INLINE v32 rounded_total(const v32 *sums, const v32 *rests, int fine_bits, variant is) {
    v32 total = v32_add(fold_parts(sums), v32_splat(1 << (TAP_BITS - 1)));
    if (is.fine)
        total = v32_add(total, v32_shift_right(fold_parts(rests), fine_bits));
    return v32_shift_right(total, TAP_BITS);
}

SIMD_INLINE void filter_all(softbit_ci16 *resampled, polyphase bank, size_t count, variant is) {
    v32 pair_sums[2 * V16_PARTS], pair_rests[2 * V16_PARTS];
    UNROLLED (pair, 2 * V16_PARTS)
        pair_sums[pair] = pair_rests[pair] = v32_splat(0);
    for (size_t done = 0; done < count; done += V32_LANES) {
        const size_t some = min_size(count - done, V32_LANES);
        for (size_t i = 0; i < some; i += 2, bank.time += 2 * bank.step) {
            v32 sums[PART_WORDS], rests[PART_WORDS];
            add_products(sums, rests, &bank, bank.time, is);
            add_products(sums + 2, rests + 2, &bank, bank.time + (i + 1 < some ? bank.step : 0),
                         is);
            pair_sums[i / 2] = fold_lanes(sums);
            if (is.fine)
                pair_rests[i / 2] = fold_lanes(rests);
        }
        const v16 outputs = v16_narrow_sat(
            rounded_total(pair_sums, pair_rests, bank.fine_bits, is),
            rounded_total(pair_sums + V16_PARTS, pair_rests + V16_PARTS, bank.fine_bits, is));
        if (some == V32_LANES)
            v16_store(&resampled[done].re, outputs);
        else
            v16_store_first(&resampled[done].re, outputs, 2 * some);
    }
}

static void filter(softbit_ci16 *resampled, const polyphase *bank, size_t count) {
    const bool whole = (bank->time | bank->step) << (64 - TIME_BITS) == 0;
    if (whole && bank->fine_bits)
        filter_all(resampled, *bank, count, (variant){true, true});
    else if (whole)
        filter_all(resampled, *bank, count, (variant){true, false});
    else if (bank->fine_bits)
        filter_all(resampled, *bank, count, (variant){false, true});
    else
        filter_all(resampled, *bank, count, (variant){false, false});
}

SIMD_DEFINE(resampler_kernels) = {V16_LANES, split, filter};
