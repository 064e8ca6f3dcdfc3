#include "links/stimuli/levels.h"

#include <math.h>
#include <stdio.h>

#include "base/common.h"

enum { WIDEST_DB = 50 };

/* Uniform, or one time in four close to 0 or 1. */
static double any_share(rng *random) {
    const double share = rng_uniform(random);
    if (rng_below(random, 4) > 0)
        return share;
    return rng_below(random, 2) ? share / 16 : 1 - share / 16;
}

level_mix random_level_mix(rng *random, double most_erased) {
    level_mix mix = {.shares = {1}};
    mix.run = rng_below(random, 2) ? 1 : (size_t)8 << rng_below(random, 6);
    const uint32_t kind = rng_below(random, 8);
    const size_t levels = kind < 3 ? 2 : kind < 5 ? 3 : 1;
    for (size_t i = 1; i < levels; i++) {
        mix.level_db[i] = -WIDEST_DB * rng_uniform(random);
        mix.shares[i] = mix.shares[i - 1] * any_share(random);
        mix.shares[i - 1] -= mix.shares[i];
    }
    mix.fading = kind == 5 || kind == 6;
    if (mix.fading)
        mix.shadowing_db = 10 * rng_uniform(random);
    if (rng_below(random, 3) == 0)
        mix.erased = most_erased * rng_uniform(random);
    if (rng_below(random, 4) == 0)
        mix.known = 0.2 * rng_uniform(random);
    return mix;
}

void describe_level_mix(char *text, size_t size, const level_mix *mix) {
    snprintf(text, size,
             "%.0f%% at 0 dB, %.0f%% at %.0f dB, %.0f%% at %.0f dB, in runs of %zu; %s, "
             "shadowing %.0f dB; %.0f%% erased, %.0f%% known",
             100 * mix->shares[0], 100 * mix->shares[1], mix->level_db[1], 100 * mix->shares[2],
             mix->level_db[2], mix->run, mix->fading ? "fading" : "no fading", mix->shadowing_db,
             100 * mix->erased, 100 * mix->known);
}

static double level_of_run(rng *random, const level_mix *mix) {
    size_t which = 0;
    for (double left = rng_uniform(random); which + 1 < MIX_LEVELS && left > mix->shares[which];)
        left -= mix->shares[which++];
    const double db = mix->level_db[which] + mix->shadowing_db * rng_gaussian(random);
    return pow(10, db / 10) * (mix->fading ? -log(rng_uniform(random)) : 1);
}

void draw_levels(rng *random, float *levels, size_t count, const level_mix *mix) {
    float level = 0;
    for (size_t i = 0; i < count; i++) {
        if (i % mix->run == 0)
            level = (float)level_of_run(random, mix);
        const double draw = rng_uniform(random);
        levels[i] = draw < mix->erased ? 0 : draw > 1 - mix->known ? INFINITY : level;
    }
}

void nats_at_levels(float *nats, const uint8_t *bits, const float *levels, const float *noise,
                    size_t count, double esn0_db) {
    const float nominal = (float)(4 * pow(10, esn0_db / 10));
    for (size_t i = 0; i < count; i++) {
        const float mean = nominal * levels[i];
        nats[i] =
            (get_bit(bits, i) ? -mean : mean) + (isinf(mean) ? 0 : sqrtf(2 * mean) * noise[i]);
    }
}
