/* The general turbo decoder around its passes: loading, interleaving and reading out. */
#include "simd/gather.h"
#include "trellis/shared.simd.h"
#include "turbo/bcjr/window_io.h"
#include "turbo/general/workspace.h"
#include "turbo/interleaver/network_run.h"

_Static_assert((int)TURBO_BYTE_EXTRINSIC_MAX == BYTE_EXTRINSIC_REACH, "the plan and the engine");

/* ---- Moving cells ---- */

/* Where there is no network. `count` is a multiple of 8. */
static void gather(int16_t *restrict to, const int16_t *restrict from,
                   const uint32_t *restrict sources, size_t count) {
    for (size_t i = 0; i < count; i += 8)
        UNROLLED (j, 4) {
            uint64_t two;
            memcpy(&two, sources + i + 2 * j, sizeof two);
            to[i + 2 * j] = from[(uint32_t)two];
            to[i + 2 * j + 1] = from[two >> 32];
        }
}

static void gather_line(const turbo_workspace *work, v16 *to, const v16 *from,
                        const uint32_t *sources) {
    const size_t count = line_cells(work);
    if (!has_byte_cells(work)) {
        gather((int16_t *)to, (const int16_t *)from, sources, count);
        return;
    }
    for (size_t i = 0; i < count; i += GATHERED_BYTES)
        gather_bytes((int8_t *)to + i, (const int8_t *)from, 1, sources + i);
}

/* `to` may be `from`. */
static void widen_cells(v16 *to, const v16 *from, size_t count) {
    for (size_t at = count / V16_LANES; at-- > 0;)
        to[at] = v16_load_int8((const int8_t *)from + at * V16_LANES);
}

static void narrow_cells(v16 *to, const v16 *from, size_t count) {
    for (size_t at = 0; at < count / V16_LANES; at++)
        v16_store_int8_sat((int8_t *)to + at * V16_LANES, from[at]);
}

SIMD_INLINE bool exists(const network *net) { return SIMD_CHEAP_SWITCHING && net->vectors > 0; }

static void switch_line(const turbo_workspace *work, v16 *line, bool backward) {
    v16 *cells = has_byte_cells(work) ? work->interleaved : line;
    if (cells != line)
        widen_cells(cells, line, line_cells(work));
    network_run(&work->route_network, cells, cells, backward);
    if (cells != line)
        narrow_cells(line, cells, line_cells(work));
}

/* A line of the block, as the second encoder reads it. A network works in place. */
static v16 *interleave(const turbo_workspace *work, v16 *line) {
    if (exists(&work->route_network)) {
        switch_line(work, line, false);
        return line;
    }
    gather_line(work, work->interleaved, line, work->routes[1]);
    return work->interleaved;
}

static void deinterleave(const turbo_workspace *work, v16 *line) {
    if (exists(&work->route_network))
        switch_line(work, line, true);
    else
        gather_line(work, line, work->interleaved, work->routes[0]);
}

/* ---- The working scale ---- */

SIMD_INLINE void store_up_to(int16_t *to, v16 x, size_t left) {
    if (left >= V16_LANES)
        v16_store(to, x);
    else
        v16_store_first(to, x, left);
}

SIMD_INLINE void scale_in_as(bool narrow, int16_t *to, const softbit_llr *llr, size_t count,
                             block_gain gain, int16_t most) {
    const working_scale scale =
        splat_scale(narrow ? byte_scale_of(gain) : lane_scale_of(gain.shift, most));
    for (size_t i = 0; i < count; i += V16_LANES) {
        const v16 x = v16_load_up_to(llr + i, count - i);
        store_up_to(to + i,
                    narrow ? v16_limit(to_byte_scale(x, &scale, true), most) : rescale(x, scale),
                    count - i);
    }
}

static void scale_in(int16_t *to, const softbit_llr *llr, size_t count, block_gain gain,
                     int16_t most) {
    if (is_narrow(gain))
        scale_in_as(true, to, llr, count, gain, most);
    else
        scale_in_as(false, to, llr, count, gain, most);
}

static void scale_out(softbit_llr *llr, const int16_t *from, size_t count, block_gain gain) {
    for (size_t i = 0; i < count; i += V16_LANES) {
        const v16 x = v16_mul(v16_load(from + i), v16_splat(gain.divisor));
        store_up_to(llr + i, from_working_scale(x, gain.shift), count - i);
    }
}

/* ---- The channel ---- */

static int32_t clamp(int32_t x, int32_t most) { return x > most ? most : x < -most ? -most : x; }

/* Down to this shift, a sum that saturates is past the channel's limit in any case. */
enum { LOUD_SHIFT = -6 };

/* The LLRs, with each one of a repeated bit replaced by their sum times 2^-down. */
static const softbit_llr *sum_repeats(turbo_workspace *work, const softbit_llr *llr, int down) {
    const size_t length = work->code.length;
    if (work->different == length)
        return llr;
    /* Until it is complete, a sum is 65536 * high + low. */
    int16_t *low = work->llr, *high = work->own_llr;
    for (size_t i = 0; i < length; i++) {
        const size_t first = work->llr_of_cell[work->cell_of_llr[i]];
        const int32_t sum = llr[i] + (first < i ? low[first] : 0), carry = (sum + 32768) >> 16;
        low[first] = (int16_t)(sum - 65536 * carry);
        high[first] = (int16_t)clamp(carry + (first < i ? high[first] : 0), 16383);
    }
    for (size_t i = 0; i < length; i++) {
        const size_t first = work->llr_of_cell[work->cell_of_llr[i]];
        const int32_t sum = (65536 * high[i] + low[i] + (1 << down >> 1)) >> down;
        low[i] = (int16_t)(first < i ? low[first] : clamp(sum, INT16_MAX));
    }
    return low;
}

/* How far the sums must be shifted before they are cut to 16 bits. */
static int sums_down(const turbo_workspace *work, block_gain gain) {
    if (work->different == work->code.length)
        return 0;
    if (is_narrow(gain))
        return gain.shift < 0 ? -LOUD_SHIFT : 0; /* a gain under 1 / 64 */
    return gain.shift < LOUD_SHIFT ? -gain.shift : 0;
}

static void normalise_for_bytes(int16_t *metrics, size_t states) {
    int least = INT16_MAX;
    for (size_t state = 0; state < states; state++)
        least = metrics[state] < least ? metrics[state] : least;
    for (size_t state = 0; state < states; state++)
        metrics[state] = (int16_t)min_size((size_t)(metrics[state] - least), HOPELESS_BYTE);
}

/* The tail has one path from each state. Its cost is the state's backward metric at the end. */
static void load_end(turbo_workspace *work, size_t which, const int16_t *tail) {
    const turbo_constituent *c = &work->code.constituents[which];
    const turbo_pass *pass = &work->pass[which];
    const size_t states = (size_t)rsc_states(pass->code);
    int16_t *end = pass->trellis.end;
    const bool already_zero = c->ends_in_zero && c->tail == 0;
    for (size_t state = 0; state < states; state++)
        end[state] = (int16_t)(already_zero && state ? work->plan.wrong_state_cost : 0);
    for (size_t step = c->tail; step-- > 0;) {
        const int16_t *llr = tail + step * TURBO_OUTPUTS;
        for (size_t state = states >> step; state-- > 0;) {
            int cost = end[state / 2];
            UNROLLED (output, TURBO_OUTPUTS)
                cost += (pass->labels[2 * state] >> output & 1) * llr[output];
            end[state] = (int16_t)cost;
        }
    }
    if (has_byte_cells(work))
        normalise_for_bytes(end, states);
}

/* Fills the channel's lines from `llr`. Returns a codeword of int16 cells that has the tails. */
static const int16_t *distribute_llrs(const turbo_workspace *work) {
    v16 *cells = has_byte_cells(work) ? work->outcome : work->channel;
    const size_t bytes = has_byte_cells(work) ? tail_cell(work, 0) : 0;
    if (exists(&work->codeword_network)) {
        network_run(&work->codeword_network, cells, (const v16 *)work->llr, false);
        narrow_cells(work->channel, cells, bytes);
        return (const int16_t *)cells;
    }
    int8_t *channel = (int8_t *)work->channel;
    const int8_t *low_bytes = (const int8_t *)work->llr;
    const uint32_t *sources = work->llr_of_cell;
    for (size_t i = 0; i < bytes; i += GATHERED_BYTES)
        gather_bytes(channel + i, low_bytes, sizeof *work->llr, sources + i);
    gather((int16_t *)cells + bytes, work->llr, sources + bytes, codeword_cells(work) - bytes);
    return (const int16_t *)cells;
}

static void load_channel(turbo_workspace *work, const softbit_llr *llr, const softbit_llr *sums) {
    const size_t length = work->code.length;
    block_gain of_sums = work->gain;
    of_sums.shift = (int16_t)(of_sums.shift + sums_down(work, work->gain));
    scale_in(work->llr, sums, length, of_sums, work->plan.channel_max);
    if (work->own_llr != work->llr)
        scale_in(work->own_llr, llr, length, work->gain, work->plan.channel_max);
    const int16_t *cells = distribute_llrs(work);
    for (size_t which = 0; which < 2; which++)
        load_end(work, which, cells + tail_cell(work, which));
}

static void update(turbo_workspace *work, const softbit_llr *llr) {
    load_channel(work, llr, sum_repeats(work, llr, sums_down(work, work->gain)));
}

static void begin(turbo_workspace *work, const softbit_llr *llr, bool logmap) {
    const size_t length = work->code.length, k = work->code.k;
    const softbit_llr *sums = sum_repeats(work, llr, 0);
    block_survey survey = survey_block(sums, length, k, USUAL_SHIFT);
    const int down = !logmap && sums_down(work, wide_gain(survey.shift)) > 0 ? -LOUD_SHIFT : 0;
    if (down > 0) {
        sums = sum_repeats(work, llr, down);
        survey = survey_block(sums, length, k, 0);
    }
    work->gain = has_byte_cells(work) ? byte_gain_of(sums, length, k, survey.shift)
                                      : wide_gain(logmap ? LOGMAP_SHIFT : survey.shift);
    work->gain.shift = (int16_t)(work->gain.shift - down);
    if (sums_down(work, work->gain) != down)
        sums = sum_repeats(work, llr, sums_down(work, work->gain));
    work->engine.plan.warm_up =
        plan_warm_up(&work->plan, &work->code, work->different, survey.sent, survey.sampled);
    load_channel(work, llr, sums);

    memcpy(work->posterior, work->channel, work->vectors * sizeof(v16));
    for (size_t which = 0; which < 2; which++) {
        turbo_pass *pass = &work->pass[which];
        pass->kind = metric_kind_of(has_byte_cells(work), logmap);
        reset_seeds(pass->code, &work->engine.plan, &pass->trellis);
        memset(work->extrinsic[which], 0, work->vectors * sizeof(v16));
    }
}

/* ---- Iterating ---- */

SIMD_INLINE void add_priors(metric_kind kind, const turbo_workspace *work, size_t which,
                            v16 *line) {
    const v16 *systematic = work->channel, *prior = work->extrinsic[1 - which];
    for (size_t at = 0, vectors = work->vectors; at < vectors; at++)
        line[at] = metric_add(kind, systematic[at], prior[at]);
}

SIMD_INLINE void take_extrinsics(metric_kind kind, const turbo_workspace *work, size_t which,
                                 int16_t scale_q15) {
    const extrinsic_scale scale = extrinsic_scale_of(kind, scale_q15);
    const v16 *systematic = work->channel, *prior = work->extrinsic[1 - which];
    v16 *posterior = work->posterior, *extrinsic = work->extrinsic[which];
    for (size_t at = 0, vectors = work->vectors; at < vectors; at++)
        extrinsic[at] =
            scaled_extrinsic(kind, posterior[at], metric_add(kind, systematic[at], prior[at]),
                             &scale, TURBO_EXTRINSIC_MAX);
}

/* Runs `pass` on the other decoder's extrinsics. Its posteriors are then in `line`: those of
 * decoder 1 after deinterleave(). */
static void run_on_priors(turbo_workspace *work, turbo_pass *pass, size_t which, v16 *line) {
    if (has_byte_cells(work))
        add_priors(MAXLOG_8, work, which, line);
    else
        add_priors(MAXLOG_16, work, which, line);
    pass->trellis.input = which == 0 ? line : interleave(work, line);
    work->run[which](pass);
}

static void step(turbo_workspace *work, unsigned which, int16_t scale_q15) {
    run_on_priors(work, &work->pass[which], which, work->posterior);
    if (which == 1)
        deinterleave(work, work->posterior);
    if (has_byte_cells(work))
        take_extrinsics(MAXLOG_8, work, which, scale_q15);
    else
        take_extrinsics(MAXLOG_16, work, which, scale_q15);
}

/* ---- The block in its own order ---- */

/* Returns the block's first value. */
static int16_t *to_natural(const turbo_workspace *work, const v16 *line) {
    store_soft(work->plan.windows, work->natural, line, wide_gain(0));
    return work->natural + work->plan.lead_in;
}

static softbit_llr decide(turbo_workspace *work, uint8_t *bits, softbit_llr *soft) {
    const size_t k = work->code.k;
    int16_t *values = to_natural(work, work->posterior);
    if (soft)
        scale_out(soft, values, k, work->gain);
    return magnitude_from_working_scale(pack_decisions(bits, values, k) * work->gain.divisor,
                                        work->gain.shift);
}

static void read_extrinsic(turbo_workspace *work, softbit_llr *extrinsic, unsigned which) {
    scale_out(extrinsic, to_natural(work, work->extrinsic[which]), work->code.k, work->gain);
}

/* The lead-in and an interleaved tail keep their extrinsics. */
static void write_extrinsic(turbo_workspace *work, const softbit_llr *extrinsic, unsigned which) {
    const block_gain unit_byte_gain = {.shift = 6, .divisor = 64};
    const int16_t most = work->plan.extrinsic_max;
    v16 *line = work->extrinsic[which];
    scale_in(to_natural(work, line), extrinsic, work->code.k, work->gain, most);
    if (has_byte_cells(work))
        load_narrow_windows(work->plan.windows, line, work->natural, unit_byte_gain, (int8_t)most);
    else
        load_windows(work->plan.windows, line, work->natural, 0, most);
}

/* ---- The whole codeword ---- */

/* Just after the pass, while the last window's forward metrics are those at the end of the block.
 * Here a lane is one of a step's outputs. */
static void decode_tail(turbo_workspace *work, size_t which) {
    const turbo_pass *pass = &work->pass[which];
    const window_plan *cut = &work->plan.windows;
    const size_t last = cut->windows - 1;
    const int16_t *alpha =
        (const int16_t *)metrics_at(pass->code, work->engine.alpha, column_of_window(cut, last)) +
        v16_least(lanes_of_windows(cut, v16_splat((int16_t)last)));
    const int to_last = cut->narrow ? 8 : 0; /* which is in the high byte */
    const bool logmap = pass->kind == LOGMAP_16;
    static const int16_t output_bits[MAX_WINDOWS] = {1, 2, 4, 8};

    for (size_t step = 0; step < work->code.constituents[which].tail; step++) {
        v16 given[2] = {v16_splat(NO_PATH), v16_splat(NO_PATH)};
        for (size_t state = 0; state < (size_t)rsc_states(pass->code); state++) {
            const v16 path = v16_add(v16_shift_right(v16_splat(alpha[state * V16_LANES]), to_last),
                                     v16_splat(pass->trellis.end[state]));
            const v16 label = v16_splat(pass->labels[2 * (state >> step)]);
            const v16_mask zero = v16_equal(v16_and(label, v16_load(output_bits)), v16_zero());
            given[0] = v16_select(zero, either_path(given[0], path, logmap), given[0]);
            given[1] = v16_select(zero, given[1], either_path(given[1], path, logmap));
        }
        v16_store_first((int16_t *)work->outcome + tail_cell(work, which) + step * TURBO_OUTPUTS,
                        v16_limit(v16_sub_sat(given[1], given[0]), work->plan.tail_max),
                        TURBO_OUTPUTS);
    }
}

/* On a copy of the seeds, so that later steps are as they would have been. */
static void decode_outputs(turbo_workspace *work, size_t which) {
    turbo_pass pass = work->pass[which];
    const window_plan *cut = &work->plan.windows;
    const size_t bytes = window_columns(cut) * (size_t)rsc_states(pass.code) * sizeof(v16);
    pass.trellis.alpha_seed = memcpy(work->spare_alpha_seed, pass.trellis.alpha_seed, bytes);
    pass.trellis.beta_seed =
        memcpy(work->spare_beta_seed, pass.trellis.beta_seed, warmed_spans(cut) * bytes);
    v16 *parities[RSC_MAX_PARITIES] = {NULL};
    for (size_t parity = 0; parity < (size_t)pass.code.parities; parity++)
        parities[parity] = work->outcome + parity_line(work, which, parity) * work->vectors;
    pass.parity_posterior = parities;
    run_on_priors(work, &pass, which, work->outcome);
    decode_tail(work, which);
}

/* `values` are the posteriors from bit `first` on. */
static void give_outputs(const turbo_workspace *work, softbit_llr *posterior,
                         softbit_llr *extrinsic, int16_t *values, size_t first, size_t count) {
    if (posterior)
        scale_out(posterior + first, values, count, work->gain);
    if (!extrinsic)
        return;
    const int16_t *own = work->own_llr + first;
    for (size_t i = 0; i < count; i += V16_LANES)
        v16_store(values + i, v16_sub(v16_load(values + i), v16_load(own + i)));
    scale_out(extrinsic + first, values, count, work->gain);
}

static void read_codeword(turbo_workspace *work, softbit_llr *posterior, softbit_llr *extrinsic) {
    enum { BATCH = 256 };
    decode_outputs(work, 1);
    decode_outputs(work, 0);
    if (has_byte_cells(work))
        widen_cells(work->outcome, work->outcome, tail_cell(work, 0));
    const size_t length = work->code.length;
    if (exists(&work->codeword_network)) {
        network_run(&work->codeword_network, work->outcome, work->outcome, true);
        give_outputs(work, posterior, extrinsic, (int16_t *)work->outcome, 0, length);
        return;
    }
    for (size_t first = 0; first < length; first += BATCH) {
        const size_t count = min_size(length - first, BATCH);
        int16_t values[BATCH];
        gather(values, (const int16_t *)work->outcome, work->cell_of_llr + first,
               round_up(count, V16_LANES));
        give_outputs(work, posterior, extrinsic, values, first, count);
    }
}

SIMD_DEFINE(turbo_decoder_kernels) = {.begin = begin,
                                      .update = update,
                                      .step = step,
                                      .decide = decide,
                                      .read_codeword = read_codeword,
                                      .read_extrinsic = read_extrinsic,
                                      .write_extrinsic = write_extrinsic};
