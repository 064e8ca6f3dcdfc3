#include "simd/complex.h"

#include <math.h>

#include "conform/layer/layer.h"

static void check_complex(check_run *run) {
    int16_t a[V16_LANES], b[V16_LANES];
    int32_t words[PART_WORDS][V32_LANES];
    float divisors[V32_LANES];
    rng_extremes(&run->random, a, V16_LANES);
    rng_extremes(&run->random, b, V16_LANES);
    rng_bytes(&run->random, words, sizeof words);
    for (int i = 0; i < V32_LANES; i++)
        divisors[i] =
            (float)ldexp(1 + rng_uniform(&run->random), (int)rng_below(&run->random, 250) - 125);

    const v32 x = v32_load(words[0]), y = v32_load(words[1]);
    CHECK_V32(run,
              v32_add_dot(x, v16_complex(v32_from_pairs(v16_load(a))),
                          v16_complex(v32_from_pairs(v16_load(b)))),
              (int64_t)words[0][i] + (int64_t)a[2 * i] * b[2 * i] +
                  (int64_t)a[2 * i + 1] * b[2 * i + 1]);
    CHECK_V32(run, v32_zip_low(x, y), words[i % 2][i / 4 * 4 + i % 4 / 2]);
    CHECK_V32(run, v32_zip_high(x, y), words[i % 2][i / 4 * 4 + i % 4 / 2 + 2]);
    CHECK_V32(run, v32_swap_neighbours(x), words[0][i ^ 1]);
    CHECK_VF(run, vf_exact_reciprocal(vf_load(divisors)), 1 / divisors[i]);

    v32 rows[] = {x, y, v32_load(words[2]), v32_load(words[3])};
    v32_transpose_parts(rows);
    for (int row = 0; row < PART_WORDS; row++)
        CHECK_V32(run, rows[row], words[i % 4][i / 4 * 4 + row]);
}

SIMD_DEFINE(complex_case) = check_complex;
