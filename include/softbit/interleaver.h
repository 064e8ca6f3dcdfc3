/**
 * Interleavers. A permutation p lists where each output comes from: output i is input p[i]. In a
 * turbo code, the second encoder reads bit p[i] at step i.
 */
#ifndef SOFTBIT_INTERLEAVER_H
#define SOFTBIT_INTERLEAVER_H

#include <softbit/core.h>

SOFTBIT_BEGIN_DECLS

#define SOFTBIT_INTERLEAVER_MAX_SIZE (1 << 26)
#define SOFTBIT_UMTS_MIN_K 40
#define SOFTBIT_UMTS_MAX_K 5114

/* The standards' permutations of k bits. Each returns SOFTBIT_ERR_BLOCK_SIZE for another k. */

/** 3GPP TS 36.212 5.1.3.2.3, for the 188 sizes of LTE. */
SOFTBIT_API softbit_status softbit_interleaver_lte(uint32_t *permutation, size_t k);
/** 3GPP TS 25.212 4.2.3.2.3, for every k from 40 to 5114. */
SOFTBIT_API softbit_status softbit_interleaver_umts(uint32_t *permutation, size_t k);
/** CCSDS 131.0-B section 6, for k = 1784, 3568, 7136 and 8920. */
SOFTBIT_API softbit_status softbit_interleaver_ccsds(uint32_t *permutation, size_t k);

/** A random permutation. A seed gives the same one on every platform and in every version. */
SOFTBIT_API softbit_status softbit_interleaver_random(uint32_t *permutation, size_t count,
                                                      uint64_t seed);

/**
 * An S-random permutation: outputs at most `spread` apart come from inputs more than `spread`
 * apart. A seed gives the same one everywhere. The time grows as `count` times `spread`.
 *
 * @return SOFTBIT_ERR_SPREAD if `spread` is above the square root of count / 2, or if the search
 *         fails, as it does at that limit for a count of 2, 3 or 8.
 */
SOFTBIT_API softbit_status softbit_interleaver_s_random(uint32_t *permutation, size_t count,
                                                        size_t spread, uint64_t seed);

/** @return SOFTBIT_ERR_PERMUTATION unless `permutation` has each of 0 to count - 1 once. */
SOFTBIT_API softbit_status softbit_interleaver_invert(uint32_t *inverse,
                                                      const uint32_t *permutation, size_t count);

/* Output i is input permutation[i]; give the inverse to de-interleave. Output and input must not
 * overlap. An entry of `count` or more is SOFTBIT_ERR_PERMUTATION. */

SOFTBIT_API softbit_status softbit_interleave_bits(uint8_t *interleaved, const uint8_t *bits,
                                                   const uint32_t *permutation, size_t count);
SOFTBIT_API softbit_status softbit_interleave_llr(softbit_llr *interleaved, const softbit_llr *llr,
                                                  const uint32_t *permutation, size_t count);

SOFTBIT_END_DECLS
#endif
