#include <softbit/ref/qam.h>
#include <string.h>

#include "base/common.h"
#include "links/complex_numbers.h"
#include "links/receivers/rotated.h"
#include "sim/channel.h"
#include "sim/loss.h"
#include "sim/outage.h"
#include "sim/recording.h"

enum { BATCH = 32, MOST_BLOCKS = SOFTBIT_ROTATED_MAX_BLOCKS };

typedef struct {
    rotated_link radio;
    channel_settings channel;
    bool constellation_outage;
    double estimation_error;
    loss_settings loss;

    size_t samples;
    outage_region *region;
    sim_figure figures[SIM_MOST_FIGURES];
} settings;

static const option options[] = {
    OPTION(settings, estimation_error, "estimation-error", "V",
           "the variance of an error in each gain that the receiver is told", .max = 1),
    OPTION(settings, constellation_outage, "constellation-outage", NULL,
           "also estimate the outage of the real constellation, for up to 8 bits in a vector"),
    {0},
};

/* Each array holds a batch's frames, one after another. */
typedef struct {
    link_receiver receiver, ideal;
    channel_noise noise;
    uint8_t *sent, *decided;
    softbit_cf32 *received, *gains;
    softbit_ci16 *received_q12, *gains_q12;
    softbit_llr *soft;
    double signal_power[BATCH];
    sim_random *random; /* as each frame left it */
} workspace;

static softbit_status start_worker(sim_worker *worker) {
    const sim_link *link = worker->link;
    const settings *set = link->data;
    const rotated_link *radio = &set->radio;
    const size_t blocks = radio->code.blocks;
    workspace *work = worker->data = SIM_BUFFER(worker, workspace, 1);
    work->sent = SIM_BUFFER(worker, uint8_t, link->batch * bytes_for_bits(link->bits));
    work->decided = SIM_BUFFER(worker, uint8_t, link->batch * bytes_for_bits(link->bits));
    work->received = SIM_BUFFER(worker, softbit_cf32, link->batch * set->samples);
    work->received_q12 = SIM_BUFFER(worker, softbit_ci16, link->batch * set->samples);
    work->gains = SIM_BUFFER(worker, softbit_cf32, link->batch * blocks);
    work->gains_q12 = SIM_BUFFER(worker, softbit_ci16, link->batch * blocks);
    work->random = SIM_BUFFER(worker, sim_random, link->batch);
    work->noise = channel_noise_in(worker, &set->channel, radio->base.layout.vectors, blocks);
    if (set->loss.screen > 0)
        work->soft = SIM_BUFFER(worker, softbit_llr, link->batch * link->bits);
    TRY(link_receiver_open(&work->ideal, &radio->base, &worker->buffers, true, false));
    return link_receiver_open(&work->receiver, &radio->base, &worker->buffers, false, false);
}

/* An estimate from pilots is the gain plus Gaussian noise, so that noise is drawn directly. */
static double error_variance(const settings *set, double noise_variance) {
    return set->estimation_error + noise_variance * set->radio.base.layout.noise_gain;
}

static softbit_status send(workspace *work, const settings *set, size_t frame, sim_random *random,
                           double noise_variance) {
    const size_t blocks = set->radio.code.blocks, k = set->radio.code.k;
    uint8_t *bits = work->sent + frame * bytes_for_bits(k);
    softbit_cf32 *samples = work->received + frame * set->samples;
    softbit_cf32 *gains = work->gains + frame * blocks;
    sim_bits(random, bits, k);
    TRY(link_transmit(&work->receiver, samples, bits));
    channel_draw_gains(&set->channel, random, gains, blocks, 1, 1, 1);
    for (size_t b = 0; b < blocks; b++) {
        const softbit_cf32 d = gains[b];
        for (softbit_cf32 *x = samples + b; x < samples + set->samples; x += blocks)
            *x = (softbit_cf32){d.re * x->re - d.im * x->im, d.re * x->im + d.im * x->re};
    }
    channel_add_noise(&work->noise, random, samples, noise_variance);
    work->signal_power[frame] = c_energy(gains, blocks) / (double)blocks;
    if (error_variance(set, noise_variance) > 0)
        sim_add_complex_gaussians(random, gains, blocks, error_variance(set, noise_variance));
    work->random[frame] = *random;
    return SOFTBIT_OK;
}

static softbit_status count_ideal_errors(uint64_t *errors, workspace *work, const settings *set,
                                         size_t frame, double noise_variance) {
    const size_t k = set->radio.code.k;
    TRY(link_receive(&work->ideal, &(link_frame){work->received + frame * set->samples,
                                                 work->gains + frame * set->radio.code.blocks,
                                                 .noise_variance = noise_variance}));
    *errors = sim_bit_errors(work->sent + frame * bytes_for_bits(k), work->ideal.bits, k);
    return SOFTBIT_OK;
}

static softbit_status run_batch(sim_worker *worker, const sim_batch *batch) {
    const sim_link *link = worker->link;
    const settings *set = link->data;
    workspace *work = worker->data;
    const double noise_variance = 1 / sim_ratio(batch->db);
    /* The receiver counts its estimates' error as noise. */
    const double assumed = noise_variance + error_variance(set, noise_variance);
    for (size_t i = 0; i < batch->count; i++)
        TRY(send(work, set, i, &batch->random[i], noise_variance));
    uint64_t ideal_errors;
    if (link->reference) {
        TRY(count_ideal_errors(&ideal_errors, work, set, 0, assumed));
        batch->outcomes->bit_errors = ideal_errors;
        return SOFTBIT_OK;
    }
    sim_to_q12(link, work->received_q12, work->received, batch->count * set->samples);
    sim_to_q12(link, work->gains_q12, work->gains, batch->count * set->radio.code.blocks);
    const rotated_state *state = work->receiver.state;
    TRY(softbit_rotated_receive_ci16(state->kernel, work->decided, work->soft, work->received_q12,
                                     work->gains_q12, batch->count, (float)assumed,
                                     &set->radio.options));
    for (size_t i = 0; i < batch->count; i++) {
        sim_outcome *outcome = &batch->outcomes[i];
        const size_t first = i * bytes_for_bits(link->bits);
        outcome->bit_errors = sim_bit_errors(work->sent + first, work->decided + first, link->bits);
        const double weakest =
            work->soft ? weakest_nats(work->soft + i * link->bits, link->bits) : 0;
        if (!loss_needs_ideal(set->loss, outcome, weakest))
            continue;
        TRY(count_ideal_errors(&ideal_errors, work, set, i, assumed));
        loss_record(outcome, ideal_errors, link->bits);
    }
    return SOFTBIT_OK;
}

/* Noisy pilots from which least squares gives these very gains. */
static void draw_pilots(softbit_cf32 *samples, const frame_layout *layout, sim_random *random,
                        const softbit_cf32 *gains, double noise_variance) {
    const size_t blocks = layout->channels;
    softbit_cf32 of_noise[MOST_BLOCKS];
    sim_complex_gaussians(random, samples, layout->pilots * blocks, noise_variance);
    layout_estimate(layout, of_noise, samples);
    for (size_t i = 0; i < layout->pilots * blocks; i++) {
        const softbit_cf64 gain = c_sub(c_wide(gains[i % blocks]), c_wide(of_noise[i % blocks]));
        samples[i] = c_narrow(
            c_add(c_wide(samples[i]), c_mul(gain, c_wide(layout->pilot_symbols[i / blocks]))));
    }
}

static void save(sim_worker *worker, size_t index, double db, const invocation *call,
                 const char *path) {
    (void)call;
    const settings *set = worker->link->data;
    const radio_link *radio = &set->radio.base;
    const frame_layout *layout = &radio->layout;
    const workspace *work = worker->data;
    const softbit_cf32 *gains = work->gains + index * layout->channels;
    const size_t known = layout->pilots * layout->channels;
    softbit_cf32 *samples = SIM_BUFFER(worker, softbit_cf32, known + set->samples);
    memcpy(samples + known, work->received + index * set->samples, set->samples * sizeof *samples);
    double noise = 1 / sim_ratio(db) + set->estimation_error;
    if (layout->pilots) {
        draw_pilots(samples, layout, &work->random[index], gains, 1 / sim_ratio(db));
        noise /= work->signal_power[index];
    }
    sim_save_recording(radio, path,
                       (sim_recording){samples, work->sent + index * bytes_for_bits(radio->k),
                                       gains, .noise_variance = noise});
}

/* ---- Outage, at the nominal rate of 1/2 ---- */

static double gaussian_outage(const sim_link *link, double db) {
    const settings *set = link->data;
    return outage_gaussian(set->radio.code.blocks, (double)set->radio.vector_bits / 2,
                           sim_ratio(db));
}

static double constellation_outage(const sim_link *link, double db) {
    return outage_of_constellation(((const settings *)link->data)->region, sim_ratio(db));
}

static void survey_constellation(sim_link *link, settings *set) {
    const size_t blocks = set->radio.code.blocks, bits = set->radio.vector_bits;
    if (bits > 8)
        fail("--constellation-outage: found %zu bits in a vector, expected at most 8", bits);
    const softbit_constellation constellation = {.modulation = set->radio.code.modulation};
    softbit_cf64 v[MOST_BLOCKS * MOST_BLOCKS], x[MOST_BLOCKS];
    softbit_cf64 *vectors = SIM_BUFFER(link, softbit_cf64, blocks << bits);
    require_ok(softbit_ref_rotated_matrix(v, &set->radio.code), "--rotation");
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

static void prepare(sim_link *link, void *data, const invocation *call) {
    settings *set = link->data = data;
    const frame_layout *layout = &set->radio.base.layout;
    link_complete(&set->radio.base, (link_source){call, .buffers = &link->buffers});
    channel_prepare(&set->channel, link, call, layout->vectors);
    set->samples = layout_data_samples(layout);
    const bool outage_applies = !set->channel.colour && set->channel.fading != FADING_RICIAN;
    if (set->constellation_outage && !outage_applies)
        fail("--constellation-outage: it is for Rayleigh fading in white noise");
    if (layout->pilots && set->channel.colour)
        fail("--pilots: their error is modelled for white noise, so expected no other");
    if (link->reference && loss_is_wanted(set->loss))
        fail("--loss: the reference is the ideal receiver, so expected --engine fixed");
    sim_figure *figure = set->figures;
    if (outage_applies)
        *figure++ = (sim_figure){"outage", "outage, Gaussian inputs", SIM_EXACT,
                                 .exact = gaussian_outage, .beside = "fer"};
    if (set->constellation_outage) {
        survey_constellation(link, set);
        *figure++ = (sim_figure){"constellation_outage", "outage, this constellation", SIM_EXACT,
                                 .exact = constellation_outage, .beside = "fer"};
    }
    loss_add_figures(figure, set->loss);
    link->figures = set->figures;
    link->bits = set->radio.code.k;
    link->batch = link->reference ? 1 : BATCH;
    link->sender_kernels = "map llr-float";
    link->receiver_kernels = "rotated";
    link->start_worker = start_worker;
    link->run = run_batch;
}

static int run(invocation *call) {
    settings set = {.radio = rotated_defaults(call)};
    return sim_run(
        call, &(sim_scenario){
                  .options = GROUPS(LINK_GROUPS(&set.radio.base), {fading_options, &set.channel},
                                    {noise_options, &set.channel}, {options, &set},
                                    {loss_options, &set.loss}),
                  .settings = &set,
                  .snr = true,
                  .points = "4:2:12",
                  .prepare = prepare,
                  .save = save,
              });
}

const command rotated_dfe_scenario = {
    .name = "rotated-dfe",
    .summary = "rotated constellations in block fading, beside the outage probability",
    .details = "The SNR is Es/N0, at a mean gain of 1. Pilots are not charged for. " SIM_SAVE_HELP,
    .example = "softbit sim rotated-dfe --blocks 8 --equaliser dfe --snr 4:1:10 --plot dfe.svg\n"
               "softbit sim rotated-dfe --rotation full-diversity --equaliser exact --snr 8:2:18",
    .common = SIM_COMMON | TAKES_ALGORITHM | TAKES_ITERATIONS | TAKES_METRIC_BITS,
    .run = run,
};
