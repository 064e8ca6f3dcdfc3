/* A turbo code's description, checked and with its standard spelt out. The references use it too:
 * it holds tables and no arithmetic. */
#ifndef SOFTBIT_SPEC_TURBO_CODE_H
#define SOFTBIT_SPEC_TURBO_CODE_H

#include <softbit/turbo.h>

#include "core/common.h"

enum { TURBO_OUTPUTS = 1 + SOFTBIT_TURBO_MAX_PARITIES };

typedef struct {
    uint32_t feedback, parity[SOFTBIT_TURBO_MAX_PARITIES];
    uint32_t memory, parities;
    uint32_t tail;     /* steps after the block */
    bool ends_in_zero; /* after the block and the tail */
} turbo_constituent;

typedef struct {
    softbit_turbo_code given; /* its pointers are the caller's: of no use after `_init` */
    turbo_constituent constituents[2];
    uint32_t k;
    uint32_t block;  /* bits that both encoders read: k, and an interleaved tail */
    uint32_t length; /* of a codeword */
} turbo_code;

softbit_status softbit_turbo_code_read(turbo_code *code, const softbit_turbo_code *description);

/* Both [block]. */
softbit_status softbit_turbo_code_permutation(uint32_t *permutation, uint32_t *inverse,
                                              const turbo_code *code);

/* Lists the SOFTBIT_TURBO_BIT() of each bit of a codeword, unless `order` is NULL; counts them. */
size_t softbit_turbo_code_list(uint32_t *order, const turbo_code *code);

/* The parts of a SOFTBIT_TURBO_BIT(). */
typedef struct {
    uint32_t step, encoder, output;
} code_bit;

static inline code_bit code_bit_of(uint32_t name) {
    return (code_bit){name / 8, name / 4 % 2, name % 4};
}

static inline bool is_umts_size(size_t k) {
    return k >= SOFTBIT_UMTS_MIN_K && k <= SOFTBIT_UMTS_MAX_K;
}

static inline bool is_ccsds_size(size_t k) {
    return k == 1784 || k == 3568 || k == 7136 || k == 8920;
}

#endif
