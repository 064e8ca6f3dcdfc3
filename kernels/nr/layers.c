/* Layer mapping: TS 38.211 6.3.1.3 and 7.3.1.3. */
#include <string.h>

#include "spec/nr/arguments.h"

static inline void transpose(char *to, const char *from, size_t rows, size_t columns,
                             size_t item_size) {
    for (size_t column = 0; column < columns; column++)
        for (size_t row = 0; row < rows; row++)
            memcpy(to + (column * rows + row) * item_size,
                   from + (row * columns + column) * item_size, item_size);
}

static softbit_status reorder(void *to, const void *from, size_t count, size_t item_size,
                              size_t layers, bool to_layers) {
    if (!to || !from)
        return SOFTBIT_ERR_NULL;
    if (layers == 0 || layers > SOFTBIT_NR_MAX_LAYERS)
        return SOFTBIT_ERR_LAYERS;
    if (count % layers != 0)
        return SOFTBIT_ERR_SYMBOL_COUNT;
    const size_t rows = to_layers ? count / layers : layers,
                 columns = to_layers ? layers : count / layers;
    /* With a constant size, a symbol is one load and one store. */
    if (item_size == sizeof(softbit_ci16))
        transpose(to, from, rows, columns, sizeof(softbit_ci16));
    else if (item_size == sizeof(softbit_cf32))
        transpose(to, from, rows, columns, sizeof(softbit_cf32));
    else
        transpose(to, from, rows, columns, item_size);
    return SOFTBIT_OK;
}

softbit_status softbit_nr_map_layers(void *by_layer, const void *symbols, size_t count,
                                     size_t item_size, size_t layers) {
    return reorder(by_layer, symbols, count, item_size, layers, true);
}

softbit_status softbit_nr_demap_layers(void *symbols, const void *by_layer, size_t count,
                                       size_t item_size, size_t layers) {
    return reorder(symbols, by_layer, count, item_size, layers, false);
}
