/* TS 36.212 5.2.2.8, as the sidelink uses it: symbols are written by rows and read by columns. */
#include <softbit/ref/lte.h>
#include <string.h>

#include "spec/lte/arguments.h"

/* Where bit i goes. */
static size_t interleaved_position(const softbit_lte_transmission *transmission, size_t i) {
    const size_t qm = transmission->modulation, columns = transmission->interleaver_columns;
    const size_t rows = transmission->symbols / columns, symbol = i / qm;
    return (symbol % columns * rows + symbol / columns) * qm + i % qm;
}

softbit_status softbit_ref_lte_interleave(uint8_t *interleaved, const uint8_t *bits,
                                          const softbit_lte_transmission *transmission) {
    if (!interleaved || !bits)
        return SOFTBIT_ERR_NULL;
    softbit_lte_transmission known;
    TRY(read_transmission(&known, transmission));
    memset(interleaved, 0, bytes_for_bits(transmission_bits(&known)));
    for (size_t i = 0; i < transmission_bits(&known); i++)
        set_bit(interleaved, interleaved_position(&known, i), get_bit(bits, i));
    return SOFTBIT_OK;
}

softbit_status softbit_ref_lte_deinterleave(double *llr, const double *interleaved,
                                            const softbit_lte_transmission *transmission) {
    if (!llr || !interleaved)
        return SOFTBIT_ERR_NULL;
    softbit_lte_transmission known;
    TRY(read_transmission(&known, transmission));
    for (size_t i = 0; i < transmission_bits(&known); i++)
        llr[i] = interleaved[interleaved_position(&known, i)];
    return SOFTBIT_OK;
}
