/** The references of <softbit/lte.h>. Nothing here scales or saturates. */
#ifndef SOFTBIT_REF_LTE_H
#define SOFTBIT_REF_LTE_H

#include <softbit/lte.h>
#include <softbit/ref/core.h>

SOFTBIT_BEGIN_DECLS

/* ---- The whole chain ---- */

/** Takes a block of any size. */
typedef struct softbit_ref_lte_harq softbit_ref_lte_harq;

SOFTBIT_API softbit_status softbit_ref_lte_harq_create(softbit_ref_lte_harq **harq);
SOFTBIT_API void softbit_ref_lte_harq_destroy(softbit_ref_lte_harq *harq);
SOFTBIT_API softbit_status softbit_ref_lte_harq_reset(softbit_ref_lte_harq *harq);

SOFTBIT_API softbit_status softbit_ref_lte_encode_bits(
    uint8_t *bits, const uint8_t *payload, const softbit_lte_transmission *transmission);
SOFTBIT_API softbit_status softbit_ref_lte_encode(softbit_cf64 *symbols, const uint8_t *payload,
                                                  const softbit_lte_transmission *transmission);

/** With the ideal turbo decoder. It decodes every code block again at each transmission. */
SOFTBIT_API softbit_status softbit_ref_lte_decode(softbit_ref_lte_harq *harq, uint8_t *payload,
                                                  softbit_lte_result *result,
                                                  const softbit_cf64 *symbols,
                                                  double noise_variance,
                                                  const softbit_lte_transmission *transmission,
                                                  const softbit_turbo_options *options);
SOFTBIT_API softbit_status softbit_ref_lte_decode_llr(softbit_ref_lte_harq *harq, uint8_t *payload,
                                                      softbit_lte_result *result, const double *llr,
                                                      const softbit_lte_transmission *transmission,
                                                      const softbit_turbo_options *options);

/* ---- Its steps ---- */

SOFTBIT_API softbit_status softbit_ref_lte_segmentation_get(softbit_lte_segmentation *segmentation,
                                                            size_t tbs);
SOFTBIT_API softbit_status softbit_ref_lte_segment(uint8_t *blocks, const uint8_t *payload,
                                                   size_t tbs);
SOFTBIT_API softbit_status softbit_ref_lte_desegment(uint8_t *payload, bool *crc_ok,
                                                     const uint8_t *blocks, size_t tbs);

SOFTBIT_API softbit_status softbit_ref_lte_code_block_get(
    softbit_lte_code_block *block, const softbit_lte_transmission *transmission, size_t index);
SOFTBIT_API softbit_status softbit_ref_lte_rate_match(uint8_t *bits, const uint8_t *codeword,
                                                      const softbit_lte_code_block *block);
/** This soft buffer is in the codeword's own order, and has SOFTBIT_LTE_CODE_BITS(k) values. */
SOFTBIT_API softbit_status softbit_ref_lte_combine(double *soft_buffer, const double *llr,
                                                   const softbit_lte_code_block *block);
SOFTBIT_API softbit_status softbit_ref_lte_rate_dematch(double *codeword, const double *soft_buffer,
                                                        const softbit_lte_code_block *block);

SOFTBIT_API softbit_status softbit_ref_lte_conv_rate_match(uint8_t *bits, const uint8_t *codeword,
                                                           size_t k, size_t sent_bits);
SOFTBIT_API softbit_status softbit_ref_lte_conv_rate_dematch(double *codeword, const double *llr,
                                                             size_t k, size_t sent_bits);

SOFTBIT_API softbit_status softbit_ref_lte_interleave(uint8_t *interleaved, const uint8_t *bits,
                                                      const softbit_lte_transmission *transmission);
SOFTBIT_API softbit_status softbit_ref_lte_deinterleave(
    double *llr, const double *interleaved, const softbit_lte_transmission *transmission);

SOFTBIT_API softbit_status softbit_ref_lte_scramble(uint8_t *scrambled, const uint8_t *bits,
                                                    size_t count, uint32_t c_init);
SOFTBIT_API softbit_status softbit_ref_lte_descramble(double *llr, const double *scrambled,
                                                      size_t count, uint32_t c_init);
SOFTBIT_API softbit_status softbit_ref_lte_scramble_from(uint8_t *scrambled, const uint8_t *bits,
                                                         size_t count, uint32_t c_init,
                                                         uint32_t offset);
SOFTBIT_API softbit_status softbit_ref_lte_descramble_from(double *llr, const double *scrambled,
                                                           size_t count, uint32_t c_init,
                                                           uint32_t offset);

SOFTBIT_END_DECLS
#endif
