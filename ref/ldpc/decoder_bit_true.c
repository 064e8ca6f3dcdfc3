/* The layered decoder, with the kernel's scale, rounding and limits, each of which can be switched
 * off. docs/ldpc.md defines it. Inside, all values are in steps. */
#include "ref/ldpc/decoder.h"

#include <math.h>
#include <softbit/ref/crc.h>
#include <stdlib.h>

#include "core/iteration.h"
#include "ref/ldpc/step.h"
#include "spec/ldpc/schedule.h"

/* Where there is no limit. They keep sums finite, however many iterations there are. */
static const double unlimited = 1e9, certain = 1e15;

typedef ref_ldpc_decoder decoder;

softbit_status softbit_ref_ldpc_kernel_arithmetic(softbit_ref_ldpc_arithmetic *arithmetic,
                                                  const softbit_ldpc_options *options) {
    if (!arithmetic)
        return SOFTBIT_ERR_NULL;
    softbit_ldpc_options known;
    TRY(softbit_ldpc_read_options(&known, options));
    *arithmetic = (softbit_ref_ldpc_arithmetic){
        .size = sizeof *arithmetic,
        .posterior_bits = 8,
        .step = known.algorithm == SOFTBIT_LOGMAP ? 63.0 / 256 : 0,
        .channel_max = 31,
        .message_max = 63,
        .settled = 96,
    };
    return SOFTBIT_OK;
}

/* ---- To and from steps ---- */

static double limited(double x, double most) { return fmax(fmin(x, most), -most); }

static double saturated(const decoder *state, double x) {
    return fmax(fmin(x, state->posterior_max), -state->posterior_max - 1);
}

/* Integers come from a gain of 15 bits. */
static double channel_value(const decoder *state, double llr) {
    if (!state->rules.rounds)
        return limited(llr / state->step, state->channel_max);
    const double gain = 1 / (SOFTBIT_LLR_PER_NAT * state->step);
    const int whole_bits = gain < 1 ? 0 : ilogb(gain) + 1;
    const double short_gain = ldexp(floor(ldexp(gain, 15 - whole_bits)), whole_bits - 15);
    return limited(floor(llr * SOFTBIT_LLR_PER_NAT * short_gain + 0.5), state->channel_max);
}

static double eighths_away_from_zero(double nats) {
    return limited(copysign(ceil(fabs(nats) * SOFTBIT_LLR_PER_NAT), nats), INT16_MAX);
}

static double in_nats(const decoder *state, double steps) {
    const double nats = steps * state->step;
    return state->rules.rounds ? eighths_away_from_zero(nats) / SOFTBIT_LLR_PER_NAT : nats;
}

/* What the limit cut off the channel's LLR is given back, unless the decoder overruled it. */
static double soft_value(const decoder *state, double posterior, double llr) {
    const double excess = llr - limited(llr, in_nats(state, state->channel_max));
    const double soft = in_nats(state, posterior) + (excess * posterior > 0 ? excess : 0);
    return state->rules.rounds ? limited(soft, (double)INT16_MAX / SOFTBIT_LLR_PER_NAT) : soft;
}

/* ---- Rows ---- */

typedef struct {
    ldpc_entry entries[SOFTBIT_LDPC_MAX_COLUMNS], own;
    size_t degree; /* without its own column, and those of fillers alone */
    bool has_own;
} row_entries;

static void read_row(row_entries *row, const decoder *state, size_t turn) {
    const ldpc_shape *shape = &state->shape;
    size_t count = softbit_ldpc_row(row->entries, shape, state->order[turn]);
    row->own = row->entries[count - 1];
    row->has_own = softbit_ldpc_is_own_column(shape, row->own.column);
    count -= row->has_own;
    row->degree = 0;
    for (size_t e = 0; e < count; e++)
        if (row->entries[e].column * shape->lifting < ldpc_message_bits(shape) ||
            row->entries[e].column >= ldpc_message_columns(shape))
            row->entries[row->degree++] = row->entries[e];
}

static double *bit_of(const decoder *state, ldpc_entry entry, size_t check) {
    const size_t z = state->shape.lifting;
    return &state->posteriors[entry.column * z + (check + entry.shift) % z];
}

static double own_value(const decoder *state, const row_entries *row, size_t check) {
    return row->has_own ? limited(*bit_of(state, row->own, check), state->rules.message_max)
                        : INFINITY;
}

static void pin_fillers(const decoder *state) {
    for (size_t i = 0; i < state->shape.fillers; i++)
        state->posteriors[ldpc_message_bits(&state->shape) + i] = state->posterior_max;
}

static void update_check(const decoder *state, double *messages, const row_entries *row,
                         size_t check) {
    double in[SOFTBIT_LDPC_MAX_COLUMNS], sizes[SOFTBIT_LDPC_MAX_COLUMNS];
    double out[SOFTBIT_LDPC_MAX_COLUMNS];
    const double own = own_value(state, row, check);
    bool odd = own < 0;
    for (size_t e = 0; e < row->degree; e++) {
        in[e] = saturated(state, *bit_of(state, row->entries[e], check) - messages[e]);
        sizes[e] = fabs(in[e]);
        odd ^= in[e] < 0;
    }
    softbit_ref_ldpc_check(out, sizes, row->degree, fabs(own), &state->rules);
    for (size_t e = 0; e < row->degree; e++) {
        const bool settled =
            in[e] < -state->posterior_max || (row->has_own && sizes[e] >= state->settled);
        const double message = settled ? 0 : odd != (in[e] < 0) ? -out[e] : out[e];
        const double posterior = saturated(state, in[e] + message);
        messages[e] = posterior - in[e];
        *bit_of(state, row->entries[e], check) = posterior;
    }
}

size_t softbit_ref_ldpc_iterate(const decoder *state) {
    double *messages = state->messages;
    for (size_t turn = 0; turn < state->shape.rows; turn++) {
        row_entries row;
        read_row(&row, state, turn);
        for (size_t check = 0; check < state->shape.lifting; check++, messages += row.degree)
            update_check(state, messages, &row, check);
        pin_fillers(state);
    }
    return (size_t)(messages - state->messages);
}

/* An own bit counts only where it is surer than one of the others. Elsewhere they decide it. */
static bool parity_holds(const decoder *state) {
    for (size_t turn = 0; turn < state->shape.rows; turn++) {
        row_entries row;
        read_row(&row, state, turn);
        for (size_t check = 0; check < state->shape.lifting; check++) {
            const double own = own_value(state, &row, check);
            bool odd = own < 0, counts = false;
            for (size_t e = 0; e < row.degree; e++) {
                const double posterior = *bit_of(state, row.entries[e], check);
                odd ^= posterior < 0;
                counts |= fabs(posterior) < fabs(own);
            }
            if (odd && counts)
                return false;
        }
    }
    return true;
}

static void finish_own_columns(const decoder *state) {
    const double *messages = state->messages;
    for (size_t turn = 0; turn < state->shape.rows; turn++) {
        row_entries row;
        read_row(&row, state, turn);
        for (size_t check = 0; row.has_own && check < state->shape.lifting; check++) {
            double size = state->rules.message_max;
            bool odd = false;
            for (size_t e = 0; e < row.degree; e++) {
                const double in = saturated(state, *bit_of(state, row.entries[e], check) -
                                                       messages[check * row.degree + e]);
                size = softbit_ref_ldpc_combine(&state->rules, size, fabs(in));
                odd ^= in < 0;
            }
            double *own = bit_of(state, row.own, check);
            *own = saturated(state, *own + (odd ? -size : size));
        }
        messages += state->shape.lifting * row.degree;
    }
}

/* ---- A block ---- */

static softbit_ldpc_result decide(uint8_t *bits, const decoder *state, softbit_stop rule) {
    const size_t count = ldpc_message_bits(&state->shape);
    double weakest = INFINITY;
    memset(bits, 0, bytes_for_bits(count));
    for (size_t i = 0; i < count; i++) {
        set_bit(bits, i, state->posteriors[i] < 0);
        weakest = fmin(weakest, fabs(state->posteriors[i]));
    }
    uint32_t crc = 1;
    if (stops_on_crc(rule))
        softbit_ref_crc(&crc, bits, count, crc_of_stop(rule));
    return (softbit_ldpc_result){
        .weakest_llr = (softbit_llr)eighths_away_from_zero(weakest * state->step),
        .stopped = weakest > 0 && (rule == SOFTBIT_STOP_PARITY ? parity_holds(state) : crc == 0)};
}

static softbit_status set_arithmetic(decoder *state, const double *llr, softbit_algorithm algorithm,
                                     const softbit_ref_ldpc_arithmetic *given) {
    enum { MIN_SUM_STEPS_PER_NAT = 4 };
    softbit_ref_ldpc_arithmetic known;
    TRY(READ_CONFIG(known, given));
    const uint32_t bits = known.posterior_bits;
    if ((bits != 0 && (bits < 4 || bits > 16)) || !(known.step >= 0) || isinf(known.step))
        return SOFTBIT_ERR_RANGE;
    const bool finds_step = known.step == 0 && algorithm != SOFTBIT_LOGMAP;
    state->step = finds_step       ? softbit_ref_ldpc_step(llr, &state->shape, bits > 0)
                  : known.step > 0 ? known.step
                                   : 1.0 / SOFTBIT_LLR_PER_NAT;
    state->posterior_max = bits ? (1 << (bits - 1)) - 1 : certain;
    const double most = fmin(state->posterior_max, unlimited);
    state->channel_max = known.channel_max ? fmin(known.channel_max, most) : most;
    state->settled = known.settled ? (double)known.settled : INFINITY;
    state->rules = (check_rules){
        .algorithm = algorithm,
        .rounds = bits > 0,
        .steps_per_nat = finds_step ? MIN_SUM_STEPS_PER_NAT : 1 / state->step,
        .message_max = known.message_max ? fmin(known.message_max, most) : most,
    };
    return SOFTBIT_OK;
}

static void write_soft(double *soft, const decoder *state, const double *llr) {
    const size_t punctured = ldpc_punctured_bits(&state->shape);
    finish_own_columns(state);
    for (size_t i = 0; i < ldpc_soft_bits(&state->shape); i++)
        soft[i] = soft_value(state, state->posteriors[i], i < punctured ? 0 : llr[i - punctured]);
    for (size_t i = 0; i < state->shape.fillers; i++)
        soft[ldpc_message_bits(&state->shape) + i] =
            (double)SOFTBIT_LLR_KNOWN_ZERO / SOFTBIT_LLR_PER_NAT;
}

softbit_status softbit_ref_ldpc_begin(decoder *state, const double *llr,
                                      softbit_algorithm algorithm,
                                      const softbit_ref_ldpc_arithmetic *arithmetic) {
    const ldpc_shape *shape = &state->shape;
    for (size_t i = 0; i < ldpc_code_bits(shape); i++)
        if (isnan(llr[i]))
            return SOFTBIT_ERR_NAN;
    TRY(set_arithmetic(state, llr, algorithm, arithmetic));
    state->posteriors = calloc((shape->columns + shape->entries) * shape->lifting, sizeof(double));
    if (!state->posteriors)
        return SOFTBIT_ERR_MEMORY;
    state->messages = state->posteriors + ldpc_soft_bits(shape);
    softbit_ldpc_row_order(state->order, shape);

    for (size_t i = 0; i < ldpc_code_bits(shape); i++)
        state->posteriors[ldpc_punctured_bits(shape) + i] = channel_value(state, llr[i]);
    pin_fillers(state);
    return SOFTBIT_OK;
}

softbit_status softbit_ref_ldpc_decode(uint8_t *bits, double *soft, softbit_ldpc_result *result,
                                       const double *llr, const softbit_ldpc_code *code,
                                       const softbit_ldpc_options *options,
                                       const softbit_ref_ldpc_arithmetic *arithmetic) {
    if (!bits || !llr)
        return SOFTBIT_ERR_NULL;
    decoder state;
    softbit_ldpc_options known;
    TRY(softbit_ldpc_read_code(&state.shape, code));
    TRY(softbit_ldpc_read_options(&known, options));
    TRY(softbit_ref_ldpc_begin(&state, llr, known.algorithm, arithmetic));
    softbit_ldpc_result outcome = {0};
    for (uint32_t done = 1; done <= known.iterations && !outcome.stopped; done++) {
        softbit_ref_ldpc_iterate(&state);
        outcome = decide(bits, &state, known.stop);
        outcome.iterations = done;
    }
    if (result)
        *result = outcome;
    if (soft)
        write_soft(soft, &state, llr);
    free(state.posteriors);
    return SOFTBIT_OK;
}
