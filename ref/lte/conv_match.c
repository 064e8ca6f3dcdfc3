/* TS 36.212 5.1.4.2. */
#include <softbit/ref/lte.h>
#include <string.h>

#include "spec/lte/arguments.h"

/* Reads the circular buffer from `position` on, and returns the place in the codeword of the first
 * value that is no dummy. */
static size_t next_source(size_t *position, size_t k) {
    static const size_t columns[] = {1, 17, 9, 25, 5, 21, 13, 29, 3, 19, 11, 27, 7, 23, 15, 31,
                                     0, 16, 8, 24, 4, 20, 12, 28, 2, 18, 10, 26, 6, 22, 14, 30};
    const size_t rows = divide_up(k, 32), n = 32 * rows, dummies = n - k;
    for (;;) {
        const size_t stream = *position / n % 3, i = *position % n;
        const size_t y = columns[i / rows] + 32 * (i % rows);
        ++*position;
        if (y >= dummies)
            return 3 * (y - dummies) + stream;
    }
}

softbit_status softbit_ref_lte_conv_rate_match(uint8_t *bits, const uint8_t *codeword, size_t k,
                                               size_t sent_bits) {
    if (!bits || !codeword)
        return SOFTBIT_ERR_NULL;
    TRY(check_conv_k(k));
    memset(bits, 0, bytes_for_bits(sent_bits));
    for (size_t i = 0, position = 0; i < sent_bits; i++)
        set_bit(bits, i, get_bit(codeword, next_source(&position, k)));
    return SOFTBIT_OK;
}

softbit_status softbit_ref_lte_conv_rate_dematch(double *codeword, const double *llr, size_t k,
                                                 size_t sent_bits) {
    if (!codeword || !llr)
        return SOFTBIT_ERR_NULL;
    TRY(check_conv_k(k));
    memset(codeword, 0, 3 * k * sizeof *codeword);
    for (size_t i = 0, position = 0; i < sent_bits; i++)
        codeword[next_source(&position, k)] += llr[i];
    return SOFTBIT_OK;
}
