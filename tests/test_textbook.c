/* The textbook algorithms against exhaustive search, and the bit-true models against them. */
#include <math.h>
#include <string.h>

#include "../ref/turbo/turbo_loop.h"
#include "links/stimuli/trellises.h"
#include "support.h"

enum { MOST_STEPS = 520, MOST_BITS = 2 * SOFTBIT_TRELLIS_MAX_BITS };
enum { MOST_LLRS = MOST_STEPS * MOST_BITS };

static const softbit_algorithm algorithms[] = {SOFTBIT_MAXLOG, SOFTBIT_LOGMAP};
static const double any_end[SOFTBIT_TRELLIS_MAX_STATES];

static cost_of_either *either_of(softbit_algorithm algorithm) {
    return algorithm == SOFTBIT_LOGMAP ? softbit_ref_either : fmin;
}

static const double *end_in_zero(void) {
    static double costs[SOFTBIT_TRELLIS_MAX_STATES];
    for (size_t s = 1; s < COUNT_OF(costs); s++)
        costs[s] = INFINITY;
    return costs;
}

static void assert_close(const double *got, const double *want, size_t count, double tolerance) {
    for (size_t i = 0; i < count; i++)
        if (got[i] != want[i] && !(fabs(got[i] - want[i]) <= tolerance))
            cr_assert_fail("LLR %zu is %g, not %g", i, got[i], want[i]);
}

/* Whole eighths of a nat, as the kernels take them. */
static void draw_llrs(rng *random, double *llr, size_t count, double mean) {
    for (size_t i = 0; i < count; i++)
        llr[i] = round(8 * (mean + 2 * rng_gaussian(random))) / 8;
}

/* ---- Exhaustive search, on probabilities ---- */

typedef struct {
    const trellis_block *block;
    softbit_algorithm algorithm;
    unsigned labels[MOST_STEPS]; /* of the path at hand */
    double mass[MOST_LLRS][2];   /* of the paths with each value of each bit */
} path_search;

static size_t bits_of(const trellis_block *block) {
    return block->trellis->input_bits + block->trellis->code_bits;
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static void follow_paths(path_search *search, size_t t, unsigned state, double chance) {
    const trellis_block *block = search->block;
    const size_t bits = bits_of(block);
    if (t == block->steps) {
        chance *= exp(-block->end_costs[state]);
        for (size_t i = 0; i < t * bits; i++) {
            double *mass = &search->mass[i][search->labels[i / bits] >> i % bits & 1];
            *mass = search->algorithm == SOFTBIT_LOGMAP ? *mass + chance : fmax(*mass, chance);
        }
        return;
    }
    for (size_t i = 0; i < block->trellis->branch_count; i++) {
        const softbit_branch *b = &block->trellis->branches[i];
        if (b->from != state)
            continue;
        search->labels[t] = b->input | (unsigned)b->code << block->trellis->input_bits;
        double own = exp(-b->cost / 8.0);
        for (size_t bit = 0; bit < bits; bit++)
            own /= 1 + exp((search->labels[t] >> bit & 1 ? 1 : -1) * block->llr[t * bits + bit]);
        follow_paths(search, t + 1, b->to, chance * own);
    }
}

static void search_paths(double *posterior, const trellis_block *block,
                         softbit_algorithm algorithm) {
    static path_search search;
    search = (path_search){.block = block, .algorithm = algorithm};
    follow_paths(&search, 0, 0, 1);
    for (size_t i = 0; i < block->steps * bits_of(block); i++)
        posterior[i] = log(search.mass[i][0]) - log(search.mass[i][1]);
}

/* ---- One trellis ---- */

static double llr[MOST_LLRS], got[MOST_LLRS], want[MOST_LLRS];

Test(textbook, forward_backward_agrees_with_exhaustive_search) {
    rng random = {1};
    for (uint32_t trial = 0; trial < 40; trial++) {
        pool tables = {0};
        const softbit_trellis trellis =
            random_trellis(&tables, &random, 1 + trial % 7, trial % 5, COSTS_CONSTANT);
        double end_costs[7];
        draw_llrs(&random, end_costs, COUNT_OF(end_costs), 0);
        const trellis_block block = {&trellis, 1 + trial % 6, llr, end_costs};
        const size_t count = block.steps * bits_of(&block);
        draw_llrs(&random, llr, count, 0);
        const softbit_algorithm algorithm = algorithms[trial / 20];
        ASSERT_OK(softbit_ref_forward_backward(got, &block, either_of(algorithm)));
        search_paths(want, &block, algorithm);
        assert_close(got, want, count, 1e-9);
        cr_assert(pool_release(&tables));
    }
}

/* Decodes with the bit-true model: with the kernel's arithmetic, or with none. */
static void run_siso_model(double *posterior, const trellis_block *block,
                           softbit_algorithm algorithm, bool as_kernel) {
    static double streams[2][MOST_LLRS];
    const size_t bits = bits_of(block), inputs = block->trellis->input_bits;
    double *places[MOST_LLRS], *next[2] = {streams[0], streams[1]};
    for (size_t i = 0; i < block->steps * bits; i++) {
        places[i] = next[i % bits >= inputs]++;
        *places[i] = block->llr[i];
    }
    static double given[2][MOST_LLRS];
    memcpy(given, streams, sizeof given);
    const softbit_ref_siso_input input = {
        sizeof input, block->end_costs == any_end ? SOFTBIT_TRUNCATED : SOFTBIT_TERMINATED,
        .input_llr = given[0], .code_llr = given[1]};
    const softbit_siso_options options = {sizeof options, algorithm, .output = SOFTBIT_POSTERIOR};
    const softbit_siso_config config = {.size = sizeof config, .window = 32, .warm_up = MOST_STEPS};
    softbit_ref_siso_arithmetic arithmetic = {.size = sizeof arithmetic};
    if (as_kernel)
        ASSERT_OK(softbit_ref_siso_kernel_arithmetic(&arithmetic, block->trellis, &input,
                                                     block->steps, 1, &config, &options));
    ASSERT_OK(softbit_ref_siso_decode(streams[0], streams[1], block->trellis, &input, block->steps,
                                      &options, &arithmetic));
    for (size_t i = 0; i < block->steps * bits; i++)
        posterior[i] = *places[i];
}

Test(textbook, the_trellis_model_with_nothing_switched_on_is_forward_backward) {
    rng random = {2};
    for (uint32_t trial = 0; trial < 24; trial++) {
        pool tables = {0};
        const bool regular = trial % 2;
        const softbit_trellis trellis =
            regular ? random_code_trellis(&tables, &random, 2 + trial % 5, false, COSTS_NONE)
                    : random_trellis(&tables, &random, 2 + trial, trial, COSTS_CONSTANT);
        const trellis_block block = {&trellis, 100, llr, regular ? end_in_zero() : any_end};
        const size_t count = block.steps * bits_of(&block);
        draw_llrs(&random, llr, count, 0);
        const softbit_algorithm algorithm = algorithms[trial / 12];
        ASSERT_OK(softbit_ref_forward_backward(want, &block, either_of(algorithm)));
        run_siso_model(got, &block, algorithm, false);
        assert_close(got, want, count, 1e-9);
        cr_assert(pool_release(&tables));
    }
}

/* A recursive code's trellis. Its code bits are the parities. */
typedef struct {
    softbit_trellis trellis;
    softbit_branch branches[SOFTBIT_CONV_BRANCHES(SOFTBIT_CONV_MAX_CONSTRAINT_LENGTH)];
    size_t memory;
} recursive_code;

static void make_code(recursive_code *made, softbit_turbo_constituent from) {
    made->memory = (size_t)ilogb(from.feedback);
    const softbit_conv_code code = {sizeof code,
                                    (uint32_t)made->memory + 1,
                                    from.feedback,
                                    {from.parity[0], from.parity[1], from.parity[2]}};
    ASSERT_OK(softbit_conv_trellis(&made->trellis, made->branches, &code));
}

static const softbit_turbo_constituent lte = {.feedback = 013, .parity = {015}};

/* The LLRs are whole units and within the limits, and the warm-ups start at the block's ends. */
Test(textbook, the_trellis_kernels_arithmetic_is_exact_but_for_its_warm_ups) {
    rng random = {3};
    recursive_code code;
    make_code(&code, lte);
    const trellis_block block = {&code.trellis, 500, llr, any_end};
    for (size_t i = 0; i < COUNT_OF(algorithms); i++) {
        draw_llrs(&random, llr, 2 * block.steps, 2);
        ASSERT_OK(softbit_ref_forward_backward(want, &block, either_of(algorithms[i])));
        run_siso_model(got, &block, algorithms[i], true);
        assert_close(got, want, 2 * block.steps, 1e-9);
    }
}

/* ---- The turbo loop ---- */

typedef struct {
    softbit_turbo_code code;
    uint32_t interleaver[MOST_STEPS];
    recursive_code trellises[2];
    double llr[2][MOST_LLRS];
    turbo_block block;
} turbo_case;

/* Deals the codeword's LLRs in `llr` to the two constituents. */
static void deal_llrs(turbo_case *made, size_t length) {
    static uint32_t order[MOST_LLRS];
    ASSERT_OK(softbit_turbo_code_order(order, &made->code));
    memset(made->llr, 0, sizeof made->llr);
    const size_t bits[2] = {bits_of(&made->block.constituents[0]),
                            bits_of(&made->block.constituents[1])};
    for (size_t i = 0; i < length; i++) {
        const size_t step = order[i] / 8, which = order[i] / 4 % 2, output = order[i] % 4;
        made->llr[which][step * bits[which] + output] = llr[i];
    }
    for (size_t t = 0; t < made->code.k; t++)
        made->llr[1][t * bits[1]] = made->llr[0][made->interleaver[t] * bits[0]];
}

/* Sends a random block, and leaves its noisy codeword in `llr`. */
static void send(turbo_case *made, rng *random, softbit_turbo_code code, double esn0_db) {
    const bool is_lte = code.standard == SOFTBIT_TURBO_LTE;
    ASSERT_OK(is_lte ? softbit_interleaver_lte(made->interleaver, code.k)
                     : softbit_interleaver_random(made->interleaver, code.k, code.k));
    code.size = sizeof code;
    code.interleaver = is_lte ? NULL : made->interleaver;
    made->code = code;
    made->block = (turbo_block){.k = code.k, .interleaver = made->interleaver};
    for (size_t i = 0; i < 2; i++) {
        recursive_code *own = &made->trellises[i];
        make_code(own, is_lte ? lte : code.constituents[i]);
        const bool has_tail = code.constituents[i].tail == SOFTBIT_TAIL_OWN;
        made->block.constituents[i] =
            (trellis_block){&own->trellis, code.k + (has_tail ? own->memory : 0), made->llr[i],
                            has_tail ? end_in_zero() : any_end};
    }

    uint8_t bits[MOST_STEPS / 8], codeword[MOST_LLRS / 8];
    static softbit_llr eighths[MOST_LLRS];
    size_t length;
    rng_bytes(random, bits, sizeof bits);
    ASSERT_OK(softbit_turbo_code_length(&length, &code));
    ASSERT_OK(softbit_ref_turbo_encode(codeword, bits, &code));
    rng_bpsk_llrs(random, eighths, codeword, length, esn0_db);
    for (size_t i = 0; i < length; i++)
        llr[i] = eighths[i] / 8.0;
    deal_llrs(made, length);
}

static const softbit_turbo_code codes[] = {
    {.standard = SOFTBIT_TURBO_LTE},
    {.constituents = {{07, {05}, SOFTBIT_TAIL_OWN}, {013, {015, 017}, SOFTBIT_TAIL_NONE}}},
    {.constituents = {{023, {033}, SOFTBIT_TAIL_OWN}, {023, {035}, SOFTBIT_TAIL_OWN}},
     .puncturing = "1,10,01"},
};

static turbo_case sent;

/* Each decoder is given the channel and the other's extrinsics. Its own come from a search in which
 * the bit's input is left out, so that nothing is subtracted. */
static void search_turbo(double *posterior, size_t iterations, softbit_algorithm algorithm) {
    static double input[MOST_LLRS], output[MOST_LLRS];
    double extrinsic[2][MOST_STEPS] = {{0}};
    for (size_t half = 0; half < 2 * iterations; half++) {
        const size_t which = half % 2;
        trellis_block own = sent.block.constituents[which];
        const size_t bits = bits_of(&own);
        memcpy(input, own.llr, sizeof input);
        own.llr = input;
        for (size_t t = 0; t < sent.block.k; t++)
            input[t * bits] += extrinsic[!which][which ? sent.interleaver[t] : t];
        for (size_t t = 0; t < sent.block.k; t++) {
            const size_t bit = which ? sent.interleaver[t] : t;
            const double left_out = input[t * bits];
            input[t * bits] = 0;
            search_paths(output, &own, algorithm);
            input[t * bits] = left_out;
            extrinsic[which][bit] = output[t * bits];
            posterior[bit] = left_out + extrinsic[which][bit];
        }
    }
}

Test(textbook, the_turbo_loop_agrees_with_exhaustive_search_in_each_constituent) {
    rng random = {4};
    for (size_t trial = 0; trial < 4; trial++) {
        softbit_turbo_code code = codes[1 + trial % 2];
        code.k = 7;
        send(&sent, &random, code, -5);
        const softbit_algorithm algorithm = algorithms[trial / 2];
        ASSERT_OK(softbit_ref_turbo_loop(got, &sent.block, 3, either_of(algorithm)));
        search_turbo(want, 3, algorithm);
        assert_close(got, want, code.k, 1e-9);
    }
}

typedef enum {
    IDEAL,
    WINDOWS_WITH_WHOLE_WARM_UP,
    SATURATING_OUT_OF_REACH,
    KERNEL_WITH_WHOLE_WARM_UP,
    KERNEL
} model_kind;

/* Leaves the model's posteriors in `got` and the textbook's in `want`. */
static void run_turbo_model(bool lte_model, model_kind kind, softbit_algorithm algorithm,
                            uint32_t iterations) {
    const softbit_turbo_options options = {sizeof options, algorithm, .iterations = iterations};
    const uint32_t k = sent.code.k;
    softbit_ref_turbo_arithmetic arithmetic = {.size = sizeof arithmetic};
    if (kind == WINDOWS_WITH_WHOLE_WARM_UP)
        arithmetic = (softbit_ref_turbo_arithmetic){sizeof arithmetic, .window = 24, .warm_up = k};
    if (kind == SATURATING_OUT_OF_REACH)
        arithmetic = (softbit_ref_turbo_arithmetic){sizeof arithmetic, .window = 24, .warm_up = k,
                                                    .step = 1. / 8, .saturating_bits = 32};
    softbit_ref_turbo_decoder *decoder;
    ASSERT_OK(softbit_ref_turbo_decoder_create(&decoder, &sent.code));
    if (kind == KERNEL || kind == KERNEL_WITH_WHOLE_WARM_UP)
        ASSERT_OK(lte_model
                      ? softbit_ref_lte_turbo_kernel_arithmetic(&arithmetic, llr, k, &options)
                      : softbit_ref_turbo_kernel_arithmetic(decoder, &arithmetic, llr, &options));
    if (kind == KERNEL_WITH_WHOLE_WARM_UP)
        arithmetic.warm_up = k + arithmetic.lead_in;
    uint8_t bits[MOST_STEPS / 8];
    ASSERT_OK(lte_model
                  ? softbit_ref_lte_turbo_decode(bits, got, NULL, llr, k, &options, &arithmetic)
                  : softbit_ref_turbo_decode(decoder, bits, got, NULL, llr, &options, &arithmetic));
    softbit_ref_turbo_decoder_destroy(decoder);
    ASSERT_OK(softbit_ref_turbo_loop(want, &sent.block, iterations, either_of(algorithm)));
}

/* The LTE model on its code, then the general model on each code; all with both algorithms. */
enum { MODELS = 1 + COUNT_OF(codes), TURBO_TRIALS = 2 * MODELS };

static void run_turbo_trial(size_t trial, model_kind kind, uint32_t k, uint32_t iterations) {
    rng random = {5 + trial};
    const size_t model = trial % MODELS;
    softbit_turbo_code code = codes[model == 0 ? 0 : model - 1];
    code.k = k;
    send(&sent, &random, code, code.puncturing ? -1 : -3.5);
    run_turbo_model(model == 0, kind, algorithms[trial / MODELS], iterations);
}

Test(textbook, the_turbo_models_with_nothing_switched_on_are_the_turbo_loop) {
    for (size_t trial = 0; trial < TURBO_TRIALS; trial++) {
        run_turbo_trial(trial, IDEAL, 104, 4);
        assert_close(got, want, 104, 1e-8);
    }
}

Test(textbook, windows_that_warm_up_from_the_ends_of_the_block_change_nothing) {
    for (size_t trial = 0; trial < TURBO_TRIALS; trial++) {
        run_turbo_trial(trial, WINDOWS_WITH_WHOLE_WARM_UP, 104, 4);
        assert_close(got, want, 104, 1e-8);
    }
}

Test(textbook, the_8_bit_arithmetic_is_exact_max_log_once_nothing_reaches_its_limits) {
    for (size_t trial = 0; trial < MODELS; trial++) {
        run_turbo_trial(trial, SATURATING_OUT_OF_REACH, 104, 4);
        assert_close(got, want, 104, 0);
    }
}

static double distance(const double *a, const double *b, size_t count) {
    double squares = 0;
    for (size_t i = 0; i < count; i++)
        squares += pow(a[i] - b[i], 2);
    return sqrt(squares);
}

/* After one iteration, which reaches no limit. Log-MAP's correction term is a straight line. */
Test(textbook, the_turbo_kernels_numbers_are_exact_for_max_log_and_near_for_log_map) {
    enum { K = 512 };
    for (size_t trial = 0; trial < TURBO_TRIALS; trial++) {
        run_turbo_trial(trial, KERNEL_WITH_WHOLE_WARM_UP, K, 1);
        double max_log[K];
        ASSERT_OK(softbit_ref_turbo_loop(max_log, &sent.block, 1, fmin));
        cr_assert_leq(distance(got, want, K), distance(max_log, want, K) / 5, "trial %zu", trial);
    }
}

Test(textbook, with_their_short_warm_ups_the_turbo_kernels_reach_the_same_decisions) {
    enum { K = 512 };
    for (size_t trial = 0; trial < TURBO_TRIALS; trial++) {
        run_turbo_trial(trial, KERNEL, K, 8);
        for (size_t i = 0; i < K; i++)
            cr_assert_gt(got[i] * want[i], 0, "trial %zu, bit %zu", trial, i);
    }
}
