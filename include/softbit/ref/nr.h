/** The references of <softbit/nr.h>. Nothing here scales or saturates. */
#ifndef SOFTBIT_REF_NR_H
#define SOFTBIT_REF_NR_H

#include <softbit/nr.h>
#include <softbit/ref/core.h>

SOFTBIT_BEGIN_DECLS

/* ---- The whole chain ---- */

/** Takes a block of any size. */
typedef struct softbit_ref_nr_harq softbit_ref_nr_harq;

SOFTBIT_API softbit_status softbit_ref_nr_harq_create(softbit_ref_nr_harq **harq);
SOFTBIT_API void softbit_ref_nr_harq_destroy(softbit_ref_nr_harq *harq);
SOFTBIT_API softbit_status softbit_ref_nr_harq_reset(softbit_ref_nr_harq *harq);

SOFTBIT_API softbit_status softbit_ref_nr_encode_bits(uint8_t *bits, const uint8_t *payload,
                                                      const softbit_nr_transmission *transmission);
SOFTBIT_API softbit_status softbit_ref_nr_encode(softbit_cf64 *symbols, const uint8_t *payload,
                                                 const softbit_nr_transmission *transmission);

/** With the ideal LDPC decoder. It decodes every code block again at each transmission. */
SOFTBIT_API softbit_status softbit_ref_nr_decode(softbit_ref_nr_harq *harq, uint8_t *payload,
                                                 softbit_nr_result *result,
                                                 const softbit_cf64 *symbols, double noise_variance,
                                                 const softbit_nr_transmission *transmission,
                                                 const softbit_ldpc_options *options);
SOFTBIT_API softbit_status softbit_ref_nr_decode_llr(softbit_ref_nr_harq *harq, uint8_t *payload,
                                                     softbit_nr_result *result, const double *llr,
                                                     const softbit_nr_transmission *transmission,
                                                     const softbit_ldpc_options *options);

/* ---- Its steps. The scrambler is LTE's: softbit_ref_lte_scramble() ---- */

SOFTBIT_API softbit_status softbit_ref_nr_segmentation_get(softbit_nr_segmentation *segmentation,
                                                           size_t tbs, float code_rate);
SOFTBIT_API softbit_status softbit_ref_nr_segment(uint8_t *blocks, const uint8_t *payload,
                                                  size_t tbs, float code_rate);
SOFTBIT_API softbit_status softbit_ref_nr_desegment(uint8_t *payload, bool *crc_ok,
                                                    const uint8_t *blocks, size_t tbs,
                                                    float code_rate);

SOFTBIT_API softbit_status softbit_ref_nr_code_block_get(
    softbit_nr_code_block *block, const softbit_nr_transmission *transmission, size_t index);
SOFTBIT_API softbit_status softbit_ref_nr_rate_match(uint8_t *bits, const uint8_t *codeword,
                                                     const softbit_nr_code_block *block);
SOFTBIT_API softbit_status softbit_ref_nr_combine(double *codeword, const double *llr,
                                                  const softbit_nr_code_block *block);

SOFTBIT_API softbit_status softbit_ref_nr_interleave(uint8_t *interleaved, const uint8_t *bits,
                                                     size_t symbols, softbit_modulation modulation);
SOFTBIT_API softbit_status softbit_ref_nr_deinterleave(double *llr, const double *interleaved,
                                                       size_t symbols,
                                                       softbit_modulation modulation);

SOFTBIT_END_DECLS
#endif
