/* TS 36.212 5.2.2.8 with no control information, and 6.3.2: written by rows and read by columns. */
#include <softbit/ref/lte.h>
#include <string.h>

#include "spec/lte/arguments.h"

/* Where bit i goes. */
static size_t interleaved_position(const softbit_lte_transmission *transmission, size_t i) {
    const size_t layers = transmission->channel == SOFTBIT_LTE_UL_SCH ? transmission->layers : 1;
    const size_t width = transmission->modulation * layers,
                 columns = transmission->interleaver_columns;
    const size_t rows = transmission->channel == SOFTBIT_LTE_NPUSCH
                            ? transmission->tones
                            : transmission->symbols / layers / columns;
    const size_t matrix = i / width / (rows * columns), cell = i / width % (rows * columns);
    return (matrix * rows * columns + cell % columns * rows + cell / columns) * width + i % width;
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
