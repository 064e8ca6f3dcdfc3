#include <softbit/ref/qam.h>
#include <softbit/ref/rotated.h>

#include "base/common.h"
#include "sim/loss.h"
#include "sim/outage.h"

enum { BATCH = 32, MOST_BLOCKS = SOFTBIT_ROTATED_MAX_BLOCKS };
enum { LINEAR_MMSE = SOFTBIT_EQUALISER_EXACT + 1 };

typedef struct {
    softbit_rotated_code code;
    int equaliser; /* a softbit_equaliser, or LINEAR_MMSE */
    softbit_rotated_options options;
    bool carry_over, constellation_outage;
    uint32_t pilots;
    double estimation_error;
    loss_settings loss;

    softbit_rotated_receiver_config config;
    size_t vector_bits, samples;
    outage_region *region;
    sim_figure figures[SIM_MOST_FIGURES];
} settings;

static const choice modulations[] = {
    {"bpsk", SOFTBIT_BPSK_REAL}, {"qpsk", SOFTBIT_QPSK}, {"16qam", SOFTBIT_QAM16},
    {"64qam", SOFTBIT_QAM64},    {"4qam", SOFTBIT_QPSK}, {0},
};

static const choice equalisers[] = {
    {"dfe", SOFTBIT_EQUALISER_DFE},
    {"mmse", LINEAR_MMSE},
    {"widely-linear", SOFTBIT_EQUALISER_WIDELY_LINEAR},
    {"exact", SOFTBIT_EQUALISER_EXACT},
    {0},
};

static const choice rotations[] = {
    {"dft", SOFTBIT_ROTATION_DFT},
    {"none", SOFTBIT_ROTATION_NONE},
    {"full-diversity", SOFTBIT_ROTATION_FULL_DIVERSITY},
    {0},
};

static const choice feedbacks[] = {
    {"extrinsic", SOFTBIT_EXTRINSIC}, {"posterior", SOFTBIT_POSTERIOR}, {0}};

static const option options[] = {
    OPTION(settings, code.blocks, "blocks", "B", "the fading blocks of a frame", .min = 1,
           .max = MOST_BLOCKS),
    OPTION(settings, code.modulation, "modulation", "M",
           "the constellation (default: bpsk for 6 blocks, else qpsk)", .choices = modulations),
    OPTION(settings, code.k, "k", "K",
           "information bits in a frame (default: 148, 238 and 318 for 3, 6 and 8 blocks)",
           .min = SOFTBIT_ROTATED_MIN_K, .max = SOFTBIT_ROTATED_MAX_K),
    OPTION(settings, code.rotation, "rotation", "NAME", "what spreads a vector over the blocks",
           .choices = rotations),
    OPTION(settings, code.constraint_length, "constraint-length", "N",
           "of the outer code: (3,2), (5,7), (15,17) or (23,35) in octal", .min = 2,
           .max = SOFTBIT_ROTATED_MAX_CONSTRAINT_LENGTH),
    OPTION(settings, equaliser, "equaliser", "NAME", "mmse is the first pass of dfe alone",
           .choices = equalisers),
    OPTION(settings, options.passes, "passes", "N", "of the equaliser, each with --iterations",
           .min = 1, .max = 1000),
    OPTION(settings, options.feedback, "feedback", "NAME", "the LLRs that make the soft symbols",
           .choices = feedbacks),
    OPTION(settings, carry_over, "carry-over", NULL,
           "keep the decoder's extrinsics from pass to pass"),
    OPTION(settings, estimation_error, "estimation-error", "V",
           "the variance of an error in each gain that the receiver is told", .max = 1),
    OPTION(settings, pilots, "pilots", "N",
           "add the error of an estimate from N pilot symbols in each block", .min = 1, .max = 1e6),
    OPTION(settings, constellation_outage, "constellation-outage", NULL,
           "also estimate the outage of the real constellation, for up to 8 bits in a vector"),
    {0},
};

/* Each array holds a batch's frames, one after another. */
typedef struct {
    softbit_rotated_transmitter *transmitter;
    softbit_rotated_receiver *receiver;
    uint8_t *sent, *decided;
    softbit_cf32 *received, *gains;
    softbit_ci16 *received_q12, *gains_q12;
    softbit_llr *soft;
    softbit_cf64 *exact_received; /* one frame */
} workspace;

static softbit_status start_worker(sim_worker *worker) {
    const sim_link *link = worker->link;
    const settings *set = link->data;
    workspace *work = worker->data = SIM_BUFFER(worker, workspace, 1);
    work->sent = SIM_BUFFER(worker, uint8_t, link->batch * bytes_for_bits(link->bits));
    work->decided = SIM_BUFFER(worker, uint8_t, link->batch * bytes_for_bits(link->bits));
    work->received = SIM_BUFFER(worker, softbit_cf32, link->batch * set->samples);
    work->received_q12 = SIM_BUFFER(worker, softbit_ci16, link->batch * set->samples);
    work->gains = SIM_BUFFER(worker, softbit_cf32, link->batch * set->code.blocks);
    work->gains_q12 = SIM_BUFFER(worker, softbit_ci16, link->batch * set->code.blocks);
    work->exact_received = SIM_BUFFER(worker, softbit_cf64, set->samples);
    if (set->loss.screen > 0)
        work->soft = SIM_BUFFER(worker, softbit_llr, link->batch * link->bits);
    const softbit_rotated_transmitter_config config = {.size = sizeof config, .isa = link->isa};
    SIM_OBJECT(worker, softbit_rotated_transmitter, work->transmitter, &set->code, &config);
    SIM_OBJECT(worker, softbit_rotated_receiver, work->receiver, &set->code, &set->config);
    return SOFTBIT_OK;
}

static double error_variance(const settings *set, double noise_variance) {
    return set->estimation_error + (set->pilots ? noise_variance / set->pilots : 0);
}

static softbit_status send(const workspace *work, const settings *set, size_t frame,
                           sim_random *random, double noise_variance) {
    const size_t blocks = set->code.blocks;
    uint8_t *bits = work->sent + frame * bytes_for_bits(set->code.k);
    softbit_cf32 *samples = work->received + frame * set->samples;
    softbit_cf32 *gains = work->gains + frame * blocks;
    sim_bits(random, bits, set->code.k);
    TRY(softbit_rotated_transmit_cf32(work->transmitter, samples, bits));
    sim_complex_gaussians(random, gains, blocks, 1);
    for (size_t b = 0; b < blocks; b++) {
        const softbit_cf32 d = gains[b];
        for (softbit_cf32 *x = samples + b; x < samples + set->samples; x += blocks)
            *x = (softbit_cf32){d.re * x->re - d.im * x->im, d.re * x->im + d.im * x->re};
    }
    sim_add_complex_gaussians(random, samples, set->samples, noise_variance);
    if (error_variance(set, noise_variance) > 0)
        sim_add_complex_gaussians(random, gains, blocks, error_variance(set, noise_variance));
    return SOFTBIT_OK;
}

static softbit_status receive_ideally(const workspace *work, const settings *set, size_t frame,
                                      double noise_variance) {
    softbit_cf64 gains[MOST_BLOCKS];
    samples_widen(work->exact_received, work->received + frame * set->samples, set->samples);
    samples_widen(gains, work->gains + frame * set->code.blocks, set->code.blocks);
    return softbit_ref_rotated_receive(work->decided + frame * bytes_for_bits(set->code.k), NULL,
                                       work->exact_received, gains, &set->code, noise_variance,
                                       &set->config, &set->options);
}

static uint64_t errors_in(const workspace *work, size_t frame, size_t k) {
    const size_t first = frame * bytes_for_bits(k);
    return sim_bit_errors(work->sent + first, work->decided + first, k);
}

static softbit_status run_batch(sim_worker *worker, const sim_batch *batch) {
    const sim_link *link = worker->link;
    const settings *set = link->data;
    const workspace *work = worker->data;
    const double noise_variance = 1 / sim_ratio(batch->db);
    /* The receiver counts its estimates' error as noise. */
    const double assumed = noise_variance + error_variance(set, noise_variance);
    for (size_t i = 0; i < batch->count; i++)
        TRY(send(work, set, i, &batch->random[i], noise_variance));
    if (link->reference) {
        TRY(receive_ideally(work, set, 0, assumed));
        batch->outcomes->bit_errors = errors_in(work, 0, link->bits);
        return SOFTBIT_OK;
    }
    sim_to_q12(link, work->received_q12, work->received, batch->count * set->samples);
    sim_to_q12(link, work->gains_q12, work->gains, batch->count * set->code.blocks);
    TRY(softbit_rotated_receive_ci16(work->receiver, work->decided, work->soft, work->received_q12,
                                     work->gains_q12, batch->count, (float)assumed, &set->options));
    for (size_t i = 0; i < batch->count; i++) {
        sim_outcome *outcome = &batch->outcomes[i];
        outcome->bit_errors = errors_in(work, i, link->bits);
        const double weakest =
            work->soft ? weakest_nats(work->soft + i * link->bits, link->bits) : 0;
        if (!loss_needs_ideal(set->loss, outcome, weakest))
            continue;
        TRY(receive_ideally(work, set, i, assumed));
        loss_record(outcome, errors_in(work, i, link->bits), link->bits);
    }
    return SOFTBIT_OK;
}

/* ---- Outage, at the nominal rate of 1/2 ---- */

static double gaussian_outage(const sim_link *link, double db) {
    const settings *set = link->data;
    return outage_gaussian(set->code.blocks, (double)set->vector_bits / 2, sim_ratio(db));
}

static double constellation_outage(const sim_link *link, double db) {
    return outage_of_constellation(((const settings *)link->data)->region, sim_ratio(db));
}

static void survey_constellation(sim_link *link, settings *set) {
    const size_t blocks = set->code.blocks, bits = set->vector_bits;
    if (bits > 8)
        fail("--constellation-outage: found %zu bits in a vector, expected at most 8", bits);
    const softbit_constellation constellation = {.modulation = set->code.modulation};
    softbit_cf64 v[MOST_BLOCKS * MOST_BLOCKS], x[MOST_BLOCKS];
    softbit_cf64 *vectors = SIM_BUFFER(link, softbit_cf64, blocks << bits);
    require_ok(softbit_ref_rotated_matrix(v, &set->code), "--rotation");
    for (size_t label = 0; label >> bits == 0; label++) {
        require_ok(
            softbit_ref_map(x, &(uint8_t){(uint8_t)(label << (8 - bits))}, blocks, &constellation),
            "--modulation");
        for (size_t i = 0; i < blocks * blocks; i++) {
            softbit_cf64 *sum = &vectors[label * blocks + i / blocks];
            sum->re += v[i].re * x[i % blocks].re - v[i].im * x[i % blocks].im;
            sum->im += v[i].re * x[i % blocks].im + v[i].im * x[i % blocks].re;
        }
    }
    set->region = SIM_BUFFER(link, outage_region, 1);
    outage_survey(set->region, vectors, (size_t)1 << bits, blocks, (double)bits / 2);
}

/* ---- The settings ---- */

static void complete_code(settings *set) {
    softbit_rotated_code *code = &set->code;
    if (!code->modulation)
        code->modulation = code->blocks == 6 ? SOFTBIT_BPSK_REAL : SOFTBIT_QPSK;
    set->vector_bits = code->blocks * softbit_bits_per_symbol(
                                          &(softbit_constellation){.modulation = code->modulation});
    const size_t memory = code->constraint_length - 1;
    const size_t unit = set->vector_bits % 2 ? set->vector_bits : set->vector_bits / 2;
    size_t vectors = code->blocks == 6 ? 80 : code->blocks == 8 ? 40 : 50;
    if (!code->k)
        code->k = (uint32_t)(vectors * set->vector_bits / 2 - memory);
    if (softbit_rotated_vectors(&vectors, code) == SOFTBIT_ERR_FRAME_SIZE)
        fail("--k: found %u, expected a size whose code bits fill vectors of %zu; the next is %zu",
             code->k, set->vector_bits, round_up(code->k + memory, unit) - memory);
    set->samples = vectors * code->blocks;
}

static void complete_receiver(settings *set, const invocation *call) {
    if (set->equaliser == LINEAR_MMSE) {
        if (option_given(call, "passes") && set->options.passes != 1)
            fail("--passes: found %u, expected 1 with --equaliser mmse", set->options.passes);
        set->options.passes = 1;
    }
    if (set->equaliser == SOFTBIT_EQUALISER_WIDELY_LINEAR &&
        (set->code.modulation != SOFTBIT_BPSK_REAL || 2 * set->code.blocks > MOST_BLOCKS))
        fail("--equaliser: widely-linear expects --modulation bpsk, in at most %d blocks",
             MOST_BLOCKS / 2);
    if (set->equaliser == SOFTBIT_EQUALISER_EXACT) {
        if (set->vector_bits > SOFTBIT_ROTATED_MAX_EXACT_BITS)
            fail("--equaliser: found %zu bits in a vector, expected at most %d for exact",
                 set->vector_bits, SOFTBIT_ROTATED_MAX_EXACT_BITS);
        if (set->options.feedback != SOFTBIT_EXTRINSIC)
            fail("--feedback: found posterior, expected extrinsic with --equaliser exact");
    }
    set->config = (softbit_rotated_receiver_config){
        .size = sizeof set->config,
        .isa = softbit_backend_isa(call->backend),
        .equaliser = set->equaliser == LINEAR_MMSE ? SOFTBIT_EQUALISER_DFE
                                                   : (softbit_equaliser)set->equaliser};
    set->options.algorithm = call->common.algorithm;
    set->options.iterations = call->common.iterations;
    set->options.carry_over = set->carry_over;
}

static void prepare(sim_link *link, void *data, const invocation *call) {
    settings *set = link->data = data;
    complete_code(set);
    complete_receiver(set, call);
    if (link->reference && loss_is_wanted(set->loss))
        fail("--loss: the reference is the ideal receiver, so expected --engine fixed");
    sim_figure *figure = set->figures;
    *figure++ = (sim_figure){"outage", "outage, Gaussian inputs", SIM_EXACT,
                             .exact = gaussian_outage, .beside = "fer"};
    if (set->constellation_outage) {
        survey_constellation(link, set);
        *figure++ = (sim_figure){"constellation_outage", "outage, this constellation", SIM_EXACT,
                                 .exact = constellation_outage, .beside = "fer"};
    }
    loss_add_figures(figure, set->loss);
    link->figures = set->figures;
    link->bits = set->code.k;
    link->batch = link->reference ? 1 : BATCH;
    link->sender_kernels = "map llr-float";
    link->receiver_kernels = "rotated";
    link->start_worker = start_worker;
    link->run = run_batch;
}

static int run(invocation *call) {
    settings set = {.code = {.size = sizeof set.code, .blocks = 3, .constraint_length = 3},
                    .options = {.size = sizeof set.options, .passes = 3}};
    call->common.algorithm = SOFTBIT_LOGMAP;
    call->common.iterations = 10;
    return sim_run(call, &(sim_scenario){
                             .options = GROUPS({options, &set}, {loss_options, &set.loss}),
                             .settings = &set,
                             .snr = true,
                             .points = "4:2:12",
                             .prepare = prepare,
                         });
}

const command rotated_dfe_scenario = {
    .name = "rotated-dfe",
    .summary = "rotated constellations in block fading, beside the outage probability",
    .details = "The SNR is Es/N0, at a mean gain of 1. Pilots are not charged for.",
    .example = "softbit sim rotated-dfe --blocks 8 --equaliser dfe --snr 4:1:10 --plot dfe.svg\n"
               "softbit sim rotated-dfe --rotation full-diversity --equaliser exact --snr 8:2:18",
    .common = SIM_COMMON | TAKES_ALGORITHM | TAKES_ITERATIONS,
    .run = run,
};
