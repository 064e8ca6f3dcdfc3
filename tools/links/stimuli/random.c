#include "links/stimuli/random.h"

#include <math.h>
#include <softbit/llr.h>
#include <string.h>

#include "base/common.h"
#include "base/rng.h"

/* Values per pass through the stages, whose buffers then stay in the first-level cache. */
enum { PIECE = 1024 };

static const random_kernels *kernels_of(const sim_random *random) {
    return SIMD_PICK(random_kernels, random->backend);
}

void sim_random_start(sim_random *random, const softbit_backend *backend, uint64_t seed,
                      uint64_t frame) {
    /* Each hash is one to one, so no two frames of a run start alike. */
    rng hash = {seed};
    hash.state = rng_u64(&hash) + frame;
    hash.state = rng_u64(&hash);
    random->backend = backend;
    for (size_t word = 0; word < 4; word += 2)
        for (size_t generator = 0; generator < SIM_GENERATORS; generator++) {
            const uint64_t two = rng_u64(&hash);
            random->state[word][generator] = (int32_t)(uint32_t)two;
            random->state[word + 1][generator] = (int32_t)(uint32_t)(two >> 32);
        }
}

/* At least `count` words, at most PIECE. Returns how many. */
static size_t draw(sim_random *random, int32_t *words, size_t count) {
    const size_t whole = round_up(count, SIM_GROUP);
    kernels_of(random)->words(random->state, words, whole);
    return whole;
}

static void draw_bytes(sim_random *random, uint8_t *bytes, size_t count) {
    _Alignas(64) int32_t words[PIECE];
    for (size_t done = 0; done < count; done += sizeof words) {
        const size_t now = min_size(count - done, sizeof words);
        draw(random, words, divide_up(now, sizeof *words));
        memcpy(bytes + done, words, now);
    }
}

void sim_bits(sim_random *random, uint8_t *bits, size_t count) {
    draw_bytes(random, bits, bytes_for_bits(count));
    if (count % 8 != 0)
        bits[count / 8] &= (uint8_t)(0xFF00U >> count % 8);
}

void sim_words(sim_random *random, uint32_t *words, size_t count) {
    draw_bytes(random, (uint8_t *)words, count * sizeof *words);
}

/* These three fill whole groups of a buffer of PIECE values. */

static void gaussian_piece(sim_random *random, float *piece, size_t count, double variance) {
    _Alignas(64) int32_t words[PIECE];
    kernels_of(random)->gaussian(piece, words, draw(random, words, count), (float)sqrt(variance));
}

static void rayleigh_piece(sim_random *random, float *piece, size_t count) {
    _Alignas(64) int32_t words[PIECE];
    kernels_of(random)->rayleigh(piece, words, draw(random, words, count), sqrtf(0.5F));
}

static void bpsk_piece(sim_random *random, float *piece, const uint8_t *bits, size_t count,
                       double esn0, bool fading) {
    _Alignas(64) float gains[PIECE];
    uint8_t padded[PIECE / 8] = {0};
    memcpy(padded, bits, bytes_for_bits(count));
    gaussian_piece(random, piece, count, 8 * esn0);
    if (fading)
        rayleigh_piece(random, gains, count);
    kernels_of(random)->add_bpsk(piece, padded, fading ? gains : NULL, round_up(count, SIM_GROUP),
                                 (float)(4 * esn0));
}

void sim_gaussians(sim_random *random, float *samples, size_t count, double variance) {
    _Alignas(64) float piece[PIECE];
    for (size_t done = 0; done < count; done += PIECE) {
        const size_t now = min_size(count - done, PIECE);
        gaussian_piece(random, piece, now, variance);
        memcpy(samples + done, piece, now * sizeof *piece);
    }
}

void sim_add_gaussians(sim_random *random, float *samples, size_t count, double variance) {
    _Alignas(64) float piece[PIECE];
    for (size_t done = 0; done < count; done += PIECE) {
        const size_t now = min_size(count - done, PIECE), body = now - now % SIM_GROUP;
        gaussian_piece(random, piece, now, variance);
        kernels_of(random)->add(samples + done, piece, body);
        for (size_t i = body; i < now; i++)
            samples[done + i] += piece[i];
    }
}

void sim_bpsk_nats(sim_random *random, float *nats, const uint8_t *bits, size_t count, double esn0,
                   bool fading) {
    _Alignas(64) float piece[PIECE];
    for (size_t done = 0; done < count; done += PIECE) {
        const size_t now = min_size(count - done, PIECE);
        bpsk_piece(random, piece, bits + done / 8, now, esn0, fading);
        memcpy(nats + done, piece, now * sizeof *piece);
    }
}

void sim_bpsk_llrs(sim_random *random, softbit_llr *llr, const uint8_t *bits, size_t count,
                   double esn0, bool fading) {
    _Alignas(64) float piece[PIECE];
    for (size_t done = 0; done < count; done += PIECE) {
        const size_t now = min_size(count - done, PIECE);
        bpsk_piece(random, piece, bits + done / 8, now, esn0, fading);
        softbit_llr_from_float(random->backend, llr + done, piece, now);
    }
}
