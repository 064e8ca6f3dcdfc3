/** The reference of <softbit/ofdm.h>. It needs no object, and has no exponent. */
#ifndef SOFTBIT_REF_OFDM_H
#define SOFTBIT_REF_OFDM_H

#include <softbit/ofdm.h>
#include <softbit/ref/core.h>

SOFTBIT_BEGIN_DECLS

SOFTBIT_API softbit_status softbit_ref_ofdm_demodulate(const softbit_ofdm_config *config,
                                                       softbit_cf64 *grid,
                                                       const softbit_cf64 *samples, size_t antennas,
                                                       size_t stride, size_t first_symbol,
                                                       size_t symbols);
SOFTBIT_API softbit_status softbit_ref_ofdm_modulate(const softbit_ofdm_config *config,
                                                     softbit_cf64 *samples,
                                                     const softbit_cf64 *grid, size_t antennas,
                                                     size_t stride, size_t first_symbol,
                                                     size_t symbols);

SOFTBIT_API softbit_status softbit_ref_zadoff_chu(softbit_cf64 *pilots, size_t first, size_t count,
                                                  uint32_t length, uint32_t root);
SOFTBIT_API softbit_status softbit_ref_gold_pilots(softbit_cf64 *pilots, size_t first, size_t count,
                                                   uint32_t c_init);
SOFTBIT_API softbit_status softbit_ref_lte_base_sequence(softbit_cf64 *pilots, size_t subcarriers,
                                                         uint32_t group, uint32_t number,
                                                         uint32_t cyclic_shift);
SOFTBIT_API softbit_status
softbit_ref_lte_pusch_pilots(softbit_cf64 *pilots, size_t subcarriers, uint32_t slot,
                             const softbit_lte_pusch_pilot_config *config);

SOFTBIT_END_DECLS
#endif
