/* Random permutations, and the inverse of any. What a seed gives is part of the interface. */
#include "spec/turbo/permutations.h"

#include <string.h>

enum { SEARCHES = 1000 }; /* for an S-random permutation, each from a new shuffle */

/* 0 to bound - 1, from the top half of SplitMix64. */
static uint32_t draw_below(uint64_t *state, uint32_t bound) {
    uint64_t x = *state += 0x9E3779B97F4A7C15;
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9;
    x = (x ^ x >> 27) * 0x94D049BB133111EB;
    return (uint32_t)(((x ^ x >> 31) >> 32) * bound >> 32);
}

static void swap(uint32_t *p, size_t i, size_t j) {
    const uint32_t held = p[i];
    p[i] = p[j];
    p[j] = held;
}

static void shuffle(uint32_t *p, uint32_t count, uint64_t *state) {
    for (uint32_t i = 0; i < count; i++) {
        p[i] = i;
        swap(p, i, draw_below(state, i + 1));
    }
}

softbit_status softbit_interleaver_random(uint32_t *permutation, size_t count, uint64_t seed) {
    TRY(check_list(permutation, count));
    shuffle(permutation, (uint32_t)count, &seed);
    return SOFTBIT_OK;
}

/* Whether p[at] is far enough from its neighbours among the first `placed` entries. */
static bool fits(const uint32_t *p, uint32_t at, uint32_t placed, uint32_t spread) {
    const size_t end = min_size(at + spread + 1, placed);
    for (size_t i = at - min_size(at, spread); i < end; i++)
        if (p[i] - p[at] + spread <= 2 * spread && i != at)
            return false;
    return true;
}

/* Swaps p[at] with an earlier entry, if there is one that leaves both fitting. */
static bool trade(uint32_t *p, uint32_t at, uint32_t spread, uint64_t *state) {
    const uint32_t first = draw_below(state, at);
    for (uint32_t i = 0; i < at; i++) {
        const uint32_t earlier = (first + i) % at;
        swap(p, at, earlier);
        if (fits(p, at, at, spread) && fits(p, earlier, at + 1, spread))
            return true;
        swap(p, at, earlier);
    }
    return false;
}

/* Tries each unplaced entry at `at`: first as it is, then with a trade, which is what rescues the
 * last few places. */
static bool place(uint32_t *p, uint32_t at, uint32_t count, uint32_t spread, uint64_t *state) {
    const uint32_t left = count - at, first = draw_below(state, left);
    for (uint32_t i = 0; i < 2 * left; i++) {
        const uint32_t candidate = at + (first + i) % left;
        swap(p, at, candidate);
        if (i < left ? fits(p, at, at, spread) : trade(p, at, spread, state))
            return true;
        swap(p, at, candidate);
    }
    return false;
}

softbit_status softbit_interleaver_s_random(uint32_t *permutation, size_t count, size_t spread,
                                            uint64_t seed) {
    TRY(check_list(permutation, count));
    if (spread > 0 && spread > count / 2 / spread)
        return SOFTBIT_ERR_SPREAD;
    for (int search = 0; search < SEARCHES; search++) {
        shuffle(permutation, (uint32_t)count, &seed);
        uint32_t at = 0;
        while (at < count && place(permutation, at, (uint32_t)count, (uint32_t)spread, &seed))
            at++;
        if (at == count)
            return SOFTBIT_OK;
    }
    return SOFTBIT_ERR_SPREAD;
}

softbit_status softbit_interleaver_invert(uint32_t *inverse, const uint32_t *permutation,
                                          size_t count) {
    TRY(check_list(inverse, count));
    TRY(check_list(permutation, count));
    memset(inverse, 0xFF, count * sizeof *inverse);
    for (uint32_t i = 0; i < count; i++) {
        if (permutation[i] >= count || inverse[permutation[i]] != UINT32_MAX)
            return SOFTBIT_ERR_PERMUTATION;
        inverse[permutation[i]] = i;
    }
    return SOFTBIT_OK;
}
