/* The codes for 1 to 11 bits: 3GPP TS 38.212 5.3.3 and 5.4.3. A word is the payload in 11 bits,
 * with the first on top. */
#ifndef SOFTBIT_NR_CONTROL_SMALL_H
#define SOFTBIT_NR_CONTROL_SMALL_H

#include "simd/dispatch.h"
#include "spec/nr/control.h"

void softbit_nr_small_encode(uint8_t *sent, const uint8_t *payload,
                             const softbit_nr_control *block);
softbit_polar_result softbit_nr_small_decode(const softbit_backend *backend, uint8_t *payload,
                                             const softbit_llr *llr,
                                             const softbit_nr_control *block);

/* The largest correlation, its word, and the next largest. */
typedef struct {
    int32_t best, runner_up;
    unsigned word;
} small_ranking;

static inline void rank_word(small_ranking *ranking, int32_t correlation, unsigned word) {
    const int32_t lesser = correlation < ranking->best ? correlation : ranking->best;
    ranking->runner_up = lesser > ranking->runner_up ? lesser : ranking->runner_up;
    ranking->word = correlation > ranking->best ? word : ranking->word;
    ranking->best = correlation > ranking->best ? correlation : ranking->best;
}

typedef struct {
    /* For 3 to 11 bits. `sums` has the LLRs of the 32 code bits; their sizes add up to under 2^29.
     */
    small_ranking (*rank)(const int32_t *sums, int bits);
} nr_small_kernel;
SIMD_DECLARE(nr_small_kernel);

#endif
