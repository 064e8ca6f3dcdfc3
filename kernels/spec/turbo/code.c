#include "spec/turbo/code.h"

#include <softbit/lte_turbo.h>
#include <string.h>

#include "core/config.h"

enum { MOST_ROWS = 1 + 2 * SOFTBIT_TURBO_MAX_PARITIES };

/* ---- Puncturing patterns ---- */

typedef struct {
    size_t rows;
    struct {
        const char *digits;
        size_t period;
    } row[MOST_ROWS];
} pattern;

/* No rows if the text is malformed. */
static pattern read_pattern(const char *text) {
    pattern read = {0};
    for (; read.rows < MOST_ROWS; text++) {
        const char *digits = text;
        while (*text == '0' || *text == '1')
            text++;
        if (text == digits || (*text != ',' && *text != '\0'))
            break;
        read.row[read.rows].digits = digits;
        read.row[read.rows++].period = (size_t)(text - digits);
        if (*text == '\0')
            return read;
    }
    return (pattern){0};
}

static bool keeps(const pattern *kept, size_t row, uint32_t step) {
    const size_t period = kept->row[row].period; /* 0 without a pattern */
    return period == 0 || kept->row[row].digits[step % period] == '1';
}

/* ---- The order of a codeword ---- */

typedef struct {
    uint32_t *order; /* NULL while counting */
    size_t length;
} listing;

static void send(listing *list, uint32_t step, uint32_t encoder, uint32_t output) {
    if (list->order)
        list->order[list->length] = SOFTBIT_TURBO_BIT(step, encoder, output);
    list->length++;
}

static void list_steps(listing *list, const turbo_code *code, uint32_t steps, const char *text) {
    const pattern kept = text ? read_pattern(text) : (pattern){0};
    for (uint32_t step = 0; step < steps; step++)
        for (uint32_t encoder = 0, row = 0; encoder < 2; encoder++)
            for (uint32_t output = encoder; output <= code->constituents[encoder].parities;
                 output++)
                if (keeps(&kept, row++, step))
                    send(list, step, encoder, output);
}

static void list_tails(listing *list, const turbo_code *code) {
    for (uint32_t encoder = 0; encoder < 2; encoder++)
        for (uint32_t step = 0; step < code->constituents[encoder].tail; step++)
            for (uint32_t output = 0; output <= code->constituents[encoder].parities; output++)
                send(list, code->block + step, encoder, output);
}

/* Three streams, to which the twelve tail bits are dealt in turn. */
static void list_lte(listing *list, uint32_t k) {
    for (uint32_t stream = 0; stream < 3; stream++) {
        for (uint32_t step = 0; step < k; step++)
            send(list, step, stream == 2, stream != 0);
        for (uint32_t n = stream; n < 12; n += 3)
            send(list, k + n % 6 / 2, n / 6, n % 2);
    }
}

static void list_given(listing *list, const softbit_turbo_code *given) {
    list->length = given->order_length;
    if (list->order)
        memmove(list->order, given->order, list->length * sizeof *list->order);
}

size_t softbit_turbo_code_list(uint32_t *order, const turbo_code *code) {
    listing list = {0};
    list.order = order;
    const softbit_turbo_code *given = &code->given;
    if (given->order) {
        list_given(&list, given);
    } else if (given->standard == SOFTBIT_TURBO_LTE && !given->puncturing) {
        list_lte(&list, code->k);
    } else if (given->standard >= SOFTBIT_TURBO_CCSDS_1_2 && !given->puncturing) {
        /* The tails run side by side, and the second one's inputs are never sent. */
        const bool alternates = given->standard == SOFTBIT_TURBO_CCSDS_1_2;
        list_steps(&list, code, code->k + 4, alternates ? "1,10,01" : NULL);
    } else {
        list_steps(&list, code, code->block, given->puncturing);
        list_tails(&list, code);
    }
    return list.length;
}

/* ---- Checking a description ---- */

static softbit_status spell_out_standard(softbit_turbo_code *given) {
    static const uint8_t polynomials[][2][TURBO_OUTPUTS] = {
        [SOFTBIT_TURBO_LTE] = {{013, 015}, {013, 015}},
        [SOFTBIT_TURBO_UMTS] = {{013, 015}, {013, 015}},
        [SOFTBIT_TURBO_CCSDS_1_2] = {{023, 033}, {023, 033}},
        [SOFTBIT_TURBO_CCSDS_1_3] = {{023, 033}, {023, 033}},
        [SOFTBIT_TURBO_CCSDS_1_4] = {{023, 025, 037}, {023, 033}},
        [SOFTBIT_TURBO_CCSDS_1_6] = {{023, 033, 025, 037}, {023, 033, 037}},
    };
    if ((size_t)given->standard >= COUNT_OF(polynomials) || given->interleaver)
        return SOFTBIT_ERR_STANDARD;
    for (int i = 0; i < 2; i++) {
        softbit_turbo_constituent *c = &given->constituents[i];
        if (c->feedback || c->parity[0] || c->parity[1] || c->parity[2] || c->tail)
            return SOFTBIT_ERR_STANDARD;
        const uint8_t *taps = polynomials[given->standard][i];
        *c = (softbit_turbo_constituent){taps[0], {taps[1], taps[2], taps[3]}, SOFTBIT_TAIL_OWN};
    }
    const size_t k = given->k;
    const bool known = given->standard == SOFTBIT_TURBO_LTE    ? softbit_lte_k_at_least(k) == k
                       : given->standard == SOFTBIT_TURBO_UMTS ? is_umts_size(k)
                                                               : is_ccsds_size(k);
    return known ? SOFTBIT_OK : SOFTBIT_ERR_BLOCK_SIZE;
}

static softbit_status read_constituent(turbo_constituent *c,
                                       const softbit_turbo_constituent *given) {
    *c = (turbo_constituent){.feedback = given->feedback};
    while (c->feedback >> c->memory > 1)
        c->memory++;
    if (c->memory == 0 || c->memory > SOFTBIT_TURBO_MAX_MEMORY || c->feedback == 1U << c->memory)
        return SOFTBIT_ERR_CONSTITUENT;
    for (uint32_t i = 0; i < SOFTBIT_TURBO_MAX_PARITIES; i++) {
        if (given->parity[i] == 0)
            continue;
        if (c->parities < i || given->parity[i] >> c->memory > 1)
            return SOFTBIT_ERR_CONSTITUENT;
        c->parity[c->parities++] = given->parity[i];
    }
    if (c->parities == 0)
        return SOFTBIT_ERR_CONSTITUENT;
    if ((uint32_t)given->tail > SOFTBIT_TAIL_INTERLEAVED)
        return SOFTBIT_ERR_TAIL;
    c->tail = given->tail == SOFTBIT_TAIL_OWN ? c->memory : 0;
    c->ends_in_zero = given->tail != SOFTBIT_TAIL_NONE;
    return SOFTBIT_OK;
}

static softbit_status check_order(const turbo_code *code) {
    const softbit_turbo_code *given = &code->given;
    if (!given->order || given->order_length == 0 || given->puncturing)
        return SOFTBIT_ERR_ORDER;
    if (given->order_length > SOFTBIT_TURBO_MAX_LENGTH)
        return SOFTBIT_ERR_TOO_LARGE;
    for (size_t i = 0; i < given->order_length; i++) {
        const code_bit bit = code_bit_of(given->order[i]);
        const turbo_constituent *c = &code->constituents[bit.encoder];
        if (bit.step >= code->block + c->tail || bit.output > c->parities)
            return SOFTBIT_ERR_ORDER;
    }
    return SOFTBIT_OK;
}

softbit_status softbit_turbo_code_read(turbo_code *code, const softbit_turbo_code *description) {
    if (!description)
        return SOFTBIT_ERR_NULL;
    TRY(READ_CONFIG(code->given, description));
    const softbit_turbo_code *given = &code->given;
    if (given->standard != SOFTBIT_TURBO_CUSTOM)
        TRY(spell_out_standard(&code->given));
    if (given->k == 0)
        return SOFTBIT_ERR_BLOCK_SIZE;
    if (given->k > SOFTBIT_TURBO_MAX_K)
        return SOFTBIT_ERR_TOO_LARGE;

    turbo_constituent *both = code->constituents;
    for (int i = 0; i < 2; i++)
        TRY(read_constituent(&both[i], &given->constituents[i]));
    if (given->constituents[1].tail == SOFTBIT_TAIL_INTERLEAVED)
        return SOFTBIT_ERR_TAIL;
    code->block = code->k = given->k;
    if (given->constituents[0].tail == SOFTBIT_TAIL_INTERLEAVED)
        code->block += both[0].memory;

    if (given->order || given->order_length)
        TRY(check_order(code));
    if (given->puncturing &&
        read_pattern(given->puncturing).rows != 1 + both[0].parities + both[1].parities)
        return SOFTBIT_ERR_PUNCTURING;
    code->length = (uint32_t)softbit_turbo_code_list(NULL, code);
    return code->length > 0 ? SOFTBIT_OK : SOFTBIT_ERR_PUNCTURING;
}

softbit_status softbit_turbo_code_permutation(uint32_t *permutation, uint32_t *inverse,
                                              const turbo_code *code) {
    const softbit_turbo_code *given = &code->given;
    if (given->standard == SOFTBIT_TURBO_LTE)
        TRY(softbit_interleaver_lte(permutation, code->k));
    else if (given->standard == SOFTBIT_TURBO_UMTS)
        TRY(softbit_interleaver_umts(permutation, code->k));
    else if (given->standard != SOFTBIT_TURBO_CUSTOM)
        TRY(softbit_interleaver_ccsds(permutation, code->k));
    else if (given->interleaver)
        memcpy(permutation, given->interleaver, code->block * sizeof *permutation);
    else
        return SOFTBIT_ERR_NULL;
    return softbit_interleaver_invert(inverse, permutation, code->block);
}
