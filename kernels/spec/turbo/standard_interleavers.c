/* The permutations of LTE, UMTS and CCSDS. */
#include <softbit/interleaver.h>
#include <softbit/lte_turbo.h>

#include "spec/turbo/code.h"

softbit_status softbit_interleaver_lte(uint32_t *permutation, size_t k) {
    if (!permutation)
        return SOFTBIT_ERR_NULL;
    uint32_t f1, f2;
    TRY(softbit_lte_qpp(&f1, &f2, k));
    for (uint32_t i = 0; i < k; i++)
        permutation[i] = (f1 + f2 * i) % k * i % k;
    return SOFTBIT_OK;
}

softbit_status softbit_interleaver_ccsds(uint32_t *permutation, size_t k) {
    static const uint8_t primes[] = {31, 37, 43, 47};
    if (!permutation)
        return SOFTBIT_ERR_NULL;
    if (!is_ccsds_size(k))
        return SOFTBIT_ERR_BLOCK_SIZE;
    const uint32_t k2 = (uint32_t)k / 8;
    for (uint32_t s = 0; s < k; s++) {
        const uint32_t m = s % 2, i = s / (2 * k2), j = s / 2 - i * k2;
        const uint32_t t = (19 * i + 1) % 4, c = (primes[t] * j + 21 * m) % k2;
        permutation[s] = 2 * (t + 4 * c) + 1 - m;
    }
    return SOFTBIT_OK;
}

/* UMTS writes the block by rows into a matrix, permutes each row by the powers of a primitive
 * root of a prime, permutes the rows, and reads by columns. */

enum { MOST_ROWS = 20, LARGEST_PRIME = 257 };

typedef struct {
    uint32_t k, rows, columns, prime;
    uint16_t powers[LARGEST_PRIME - 1];
    uint8_t strides[MOST_ROWS]; /* through the powers, for each output row */
} umts_matrix;

static uint32_t prime_after(uint32_t n) {
    for (n++;; n++) {
        uint32_t divisor = 2;
        while (divisor * divisor <= n && n % divisor != 0)
            divisor++;
        if (divisor * divisor > n)
            return n;
    }
}

static void choose_shape(umts_matrix *m) {
    const bool special = m->k >= 481 && m->k <= 530;
    m->rows = m->k <= 159 ? 5 : m->k <= 200 || special ? 10 : 20;
    m->prime = 7;
    while (m->k > m->rows * (m->prime + 1))
        m->prime = prime_after(m->prime);
    m->columns = special ? m->prime : max_size(m->prime - 1, divide_up(m->k, m->rows));
}

/* False if the powers of `root` repeat early: it is not primitive. */
static bool list_powers(umts_matrix *m, uint32_t root) {
    m->powers[0] = 1;
    for (uint32_t j = 1; j < m->prime - 1; j++) {
        m->powers[j] = (uint16_t)(m->powers[j - 1] * root % m->prime);
        if (m->powers[j] == 1)
            return false;
    }
    return true;
}

static void choose_strides(umts_matrix *m) {
    m->strides[0] = 1;
    for (uint32_t row = 1, stride = 7; row < m->rows; stride = prime_after(stride))
        if ((m->prime - 1) % stride != 0)
            m->strides[row++] = (uint8_t)stride;
}

static uint32_t source_row(const umts_matrix *m, uint32_t row) {
    static const uint8_t orders[2][MOST_ROWS] = {
        {19, 9, 14, 4, 0, 2, 5, 7, 12, 18, 10, 8, 13, 17, 3, 1, 16, 6, 15, 11},
        {19, 9, 14, 4, 0, 2, 5, 7, 12, 18, 16, 13, 17, 15, 3, 1, 6, 11, 8, 10}};
    if (m->rows < MOST_ROWS)
        return m->rows - 1 - row;
    return orders[(m->k >= 2281 && m->k <= 2480) || (m->k >= 3161 && m->k <= 3210)][row];
}

static uint32_t source_column(const umts_matrix *m, uint32_t row, uint32_t column) {
    const uint32_t p = m->prime;
    const bool ends_swapped = row == 0 && m->columns == p + 1 && m->k == m->rows * m->columns;
    if (ends_swapped && (column == 0 || column == p))
        column = p - column;
    if (column >= p - 1)
        return column == p ? p : 0;
    /* NOLINTNEXTLINE(clang-analyzer-core.DivideZero): p is at least 7. */
    return m->powers[column * m->strides[row] % (p - 1)] - (m->columns == p - 1);
}

softbit_status softbit_interleaver_umts(uint32_t *permutation, size_t k) {
    if (!permutation)
        return SOFTBIT_ERR_NULL;
    if (!is_umts_size(k))
        return SOFTBIT_ERR_BLOCK_SIZE;
    umts_matrix m = {.k = (uint32_t)k};
    choose_shape(&m);
    choose_strides(&m);
    uint32_t root = 2;
    while (!list_powers(&m, root))
        root++;

    for (uint32_t column = 0; column < m.columns; column++)
        for (uint32_t row = 0; row < m.rows; row++) {
            const uint32_t source =
                source_row(&m, row) * m.columns + source_column(&m, row, column);
            if (source < k)
                *permutation++ = source;
        }
    return SOFTBIT_OK;
}
