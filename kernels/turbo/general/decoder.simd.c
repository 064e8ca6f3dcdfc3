/* The general turbo decoder around its passes: loading, interleaving and reading out. */
#include "trellis/shared.simd.h"
#include "turbo/bcjr/window_io.h"
#include "turbo/general/workspace.h"
#include "turbo/interleaver/network_run.h"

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

SIMD_INLINE bool exists(const network *net) { return SIMD_CHEAP_SWITCHING && net->vectors > 0; }

/* A line of the block, as the second encoder reads it. A network works in place. */
static v16 *interleave(const turbo_workspace *work, v16 *line) {
    if (exists(&work->route_network)) {
        network_run(&work->route_network, line, line, false);
        return line;
    }
    gather((int16_t *)work->interleaved, (const int16_t *)line, work->routes[1], line_cells(work));
    return work->interleaved;
}

static void deinterleave(const turbo_workspace *work, v16 *line) {
    if (exists(&work->route_network))
        network_run(&work->route_network, line, line, true);
    else
        gather((int16_t *)line, (const int16_t *)work->interleaved, work->routes[0],
               line_cells(work));
}

SIMD_INLINE v16 load_up_to(const int16_t *from, size_t left) {
    return left >= V16_LANES ? v16_load(from) : v16_load_first(from, left);
}

SIMD_INLINE void store_up_to(int16_t *to, v16 x, size_t left) {
    if (left >= V16_LANES)
        v16_store(to, x);
    else
        v16_store_first(to, x, left);
}

static void scale_in(int16_t *to, const softbit_llr *llr, size_t count, int shift, int16_t most) {
    for (size_t i = 0; i < count; i += V16_LANES)
        store_up_to(to + i, to_working_scale(load_up_to(llr + i, count - i), shift, most),
                    count - i);
}

static void scale_out(softbit_llr *llr, const int16_t *from, size_t count, int shift) {
    for (size_t i = 0; i < count; i += V16_LANES)
        store_up_to(llr + i, from_working_scale(v16_load(from + i), shift), count - i);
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
static int sums_down(const turbo_workspace *work, int shift) {
    return work->different < work->code.length && shift < LOUD_SHIFT ? -shift : 0;
}

/* The tail has one path from each state. Its cost is the state's backward metric at the end. */
static void load_end(turbo_workspace *work, size_t which) {
    const turbo_constituent *c = &work->code.constituents[which];
    const turbo_pass *pass = &work->pass[which];
    const size_t states = (size_t)rsc_states(pass->code);
    int16_t *end = pass->trellis.end;
    for (size_t state = 0; state < states; state++)
        end[state] = (int16_t)(c->ends_in_zero && c->tail == 0 ? pass->trellis.start[state] : 0);
    for (size_t step = c->tail; step-- > 0;) {
        const int16_t *llr =
            (const int16_t *)work->channel + tail_cell(work, which) + step * TURBO_OUTPUTS;
        for (size_t state = states >> step; state-- > 0;) {
            int cost = end[state / 2];
            UNROLLED (output, TURBO_OUTPUTS)
                cost += (pass->labels[2 * state] >> output & 1) * llr[output];
            end[state] = (int16_t)cost;
        }
    }
}

static void load_channel(turbo_workspace *work, const softbit_llr *llr, const softbit_llr *sums) {
    const size_t length = work->code.length;
    scale_in(work->llr, sums, length, work->shift + sums_down(work, work->shift),
             work->plan.channel_max);
    if (work->own_llr != work->llr)
        scale_in(work->own_llr, llr, length, work->shift, work->plan.channel_max);
    if (exists(&work->codeword_network))
        network_run(&work->codeword_network, work->channel, (const v16 *)work->llr, false);
    else
        gather((int16_t *)work->channel, work->llr, work->llr_of_cell, codeword_cells(work));
    for (size_t which = 0; which < 2; which++)
        load_end(work, which);
}

static void update(turbo_workspace *work, const softbit_llr *llr) {
    load_channel(work, llr, sum_repeats(work, llr, sums_down(work, work->shift)));
}

static void begin(turbo_workspace *work, const softbit_llr *llr, bool logmap) {
    const size_t length = work->code.length, k = work->code.k;
    const softbit_llr *sums = sum_repeats(work, llr, 0);
    block_survey survey = survey_block(sums, length, k, USUAL_SHIFT);
    if (!logmap && sums_down(work, survey.shift) > 0) {
        survey = survey_block(sum_repeats(work, llr, -LOUD_SHIFT), length, k, 0);
        survey.shift += LOUD_SHIFT;
        sums = sum_repeats(work, llr, sums_down(work, survey.shift));
    }
    work->shift = logmap ? LOGMAP_SHIFT : survey.shift;
    work->engine.plan.warm_up =
        plan_warm_up(&work->plan, &work->code, work->different, survey.sent, survey.sampled);
    load_channel(work, llr, sums);

    memcpy(work->posterior, work->channel, work->vectors * sizeof(v16));
    for (size_t which = 0; which < 2; which++) {
        turbo_pass *pass = &work->pass[which];
        pass->logmap = logmap;
        reset_seeds(pass->code, &work->engine.plan, &pass->trellis);
        memset(work->extrinsic[which], 0, work->vectors * sizeof(v16));
    }
}

/* ---- Iterating ---- */

/* Runs `pass` on the other decoder's extrinsics. Its posteriors are then in `line`: those of
 * decoder 1 after deinterleave(). */
static void run_on_priors(turbo_workspace *work, turbo_pass *pass, size_t which, v16 *line) {
    const v16 *systematic = work->channel, *prior = work->extrinsic[1 - which];
    for (size_t at = 0, vectors = work->vectors; at < vectors; at++)
        line[at] = v16_add(systematic[at], prior[at]);
    pass->trellis.input = which == 0 ? line : interleave(work, line);
    work->run[which](pass);
}

static void step(turbo_workspace *work, unsigned which, int16_t scale_q15) {
    v16 *posterior = work->posterior, *extrinsic = work->extrinsic[which];
    run_on_priors(work, &work->pass[which], which, posterior);
    if (which == 1)
        deinterleave(work, posterior);

    const v16 *systematic = work->channel, *prior = work->extrinsic[1 - which];
    for (size_t at = 0, vectors = work->vectors; at < vectors; at++) {
        const v16 gained = v16_sub(v16_sub(posterior[at], systematic[at]), prior[at]);
        extrinsic[at] = v16_limit(v16_mul_q15(gained, v16_splat(scale_q15)), TURBO_EXTRINSIC_MAX);
    }
}

/* ---- The block in its own order ---- */

/* Returns the block's first value. */
static int16_t *to_natural(const turbo_workspace *work, const v16 *line) {
    store_windows(work->plan.windows, work->natural, line, 0);
    return work->natural + work->plan.lead_in;
}

static softbit_llr decide(turbo_workspace *work, uint8_t *bits, softbit_llr *soft) {
    const size_t k = work->code.k;
    int16_t *values = to_natural(work, work->posterior);
    if (soft)
        scale_out(soft, values, k, work->shift);
    return magnitude_from_working_scale(pack_decisions(bits, values, k), work->shift);
}

static void read_extrinsic(turbo_workspace *work, softbit_llr *extrinsic, unsigned which) {
    scale_out(extrinsic, to_natural(work, work->extrinsic[which]), work->code.k, work->shift);
}

/* The lead-in and an interleaved tail keep their extrinsics. */
static void write_extrinsic(turbo_workspace *work, const softbit_llr *extrinsic, unsigned which) {
    scale_in(to_natural(work, work->extrinsic[which]), extrinsic, work->code.k, work->shift,
             TURBO_EXTRINSIC_MAX);
    load_windows(work->plan.windows, work->extrinsic[which], work->natural, 0, TURBO_EXTRINSIC_MAX);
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
    static const int16_t output_bits[MAX_WINDOWS] = {1, 2, 4, 8};

    for (size_t step = 0; step < work->code.constituents[which].tail; step++) {
        v16 given[2] = {v16_splat(NO_PATH), v16_splat(NO_PATH)};
        for (size_t state = 0; state < (size_t)rsc_states(pass->code); state++) {
            const v16 path =
                v16_splat((int16_t)(alpha[state * V16_LANES] + pass->trellis.end[state]));
            const v16 label = v16_splat(pass->labels[2 * (state >> step)]);
            const v16_mask zero = v16_equal(v16_and(label, v16_load(output_bits)), v16_zero());
            given[0] = v16_select(zero, either_path(given[0], path, pass->logmap), given[0]);
            given[1] = v16_select(zero, given[1], either_path(given[1], path, pass->logmap));
        }
        v16_store_first((int16_t *)work->outcome + tail_cell(work, which) + step * TURBO_OUTPUTS,
                        v16_limit(v16_sub_sat(given[1], given[0]), TURBO_TAIL_MAX), TURBO_OUTPUTS);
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
        scale_out(posterior + first, values, count, work->shift);
    if (!extrinsic)
        return;
    const int16_t *own = work->own_llr + first;
    for (size_t i = 0; i < count; i += V16_LANES)
        v16_store(values + i, v16_sub(v16_load(values + i), v16_load(own + i)));
    scale_out(extrinsic + first, values, count, work->shift);
}

static void read_codeword(turbo_workspace *work, softbit_llr *posterior, softbit_llr *extrinsic) {
    enum { BATCH = 256 };
    decode_outputs(work, 1);
    decode_outputs(work, 0);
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
