#include <softbit/interleaver.h>

#include "receivers/coloured_noise/costs.h"
#include "receivers/coloured_noise/streams.h"
#include "trellis/shared.h"

enum {
    WARM_UP = 32,
    MOST_RUNS = 4,
    /* In working units. The trellis takes a prior plus its systematic LLR as one input. */
    CHANNEL_MAX = LLR_BUDGET / 3,
    PRIOR_MAX = LLR_BUDGET / 2 - CHANNEL_MAX,
    /* With 8-bit metrics the trellis clips that input to a byte. A prior must be free to fill it,
     * or it could not overrule a burst of noise. */
    BYTE_CHANNEL_MAX = INT8_MAX / 2,
    BYTE_PRIOR_MAX = PRIOR_MAX * BYTE_WORKING_PER_NAT / WORKING_PER_NAT,
};

/* LLRs are in eighths of a nat for Log-MAP, which doubles them, and in working units otherwise. */
struct softbit_coloured_noise_receiver {
    softbit_coloured_noise_config config;
    const softbit_backend *backend;
    const coloured_streams *streams;
    softbit_siso *siso;
    uint8_t *labels;        /* [branches] */
    uint32_t *sources[2];   /* [k] where each decoder's bits are in the other's order */
    planes runs[MOST_RUNS]; /* the samples; after filtering, Q times them */
    planes errors;
    softbit_llr *systematic[2], *parity[2];
    softbit_llr *prior,
        *input;          /* of the decoder that runs next; without and with its systematic LLRs */
    softbit_llr *output; /* the posteriors of the one that ran last */
    softbit_llr *extrinsic, *posterior;
    uint8_t *previous;

    frame_costs costs;
    softbit_algorithm algorithm;
};

/* ---- The object ---- */

static void *take_stream(arena *from, size_t k, size_t item_size) {
    return arena_take_padded(from, k, item_size, (padded(k) - k) * item_size);
}

static void take_buffers(softbit_coloured_noise_receiver *self, arena *from, size_t branches) {
    const size_t k = self->config.k;
    self->labels = ARENA_TAKE(from, uint8_t, branches);
    for (size_t run = 0; run < 2 * runs_each(&self->config); run++)
        self->runs[run] = take_planes(from, k);
    self->errors = take_planes(from, k);
    for (size_t i = 0; i < 2; i++) {
        self->sources[i] = take_stream(from, k, sizeof(uint32_t));
        self->systematic[i] = take_stream(from, k, sizeof(softbit_llr));
        self->parity[i] = take_stream(from, k, sizeof(softbit_llr));
    }
    self->prior = take_stream(from, k, sizeof(softbit_llr));
    self->input = take_stream(from, k, sizeof(softbit_llr));
    self->output = take_stream(from, k, sizeof(softbit_llr));
    self->extrinsic = take_stream(from, k, sizeof(softbit_llr));
    self->posterior = take_stream(from, k, sizeof(softbit_llr));
    self->previous = arena_take_padded(from, bytes_for_bits(k), 1, 0);
}

/* The only code bit is the parity: the systematic bit is the input bit. */
static softbit_status find_trellis(softbit_trellis *trellis, softbit_branch *branches,
                                   uint32_t order) {
    const softbit_conv_code code = supertrellis_code(order);
    TRY(softbit_conv_trellis(trellis, branches, &code));
    trellis->code_bits = 1;
    for (size_t b = 0; b < trellis->branch_count; b++)
        branches[b].code >>= 1;
    return SOFTBIT_OK;
}

softbit_status softbit_coloured_noise_receiver_build(arena *memory, const void *code,
                                                     const void *given) {
    (void)code;
    softbit_coloured_noise_receiver made = {0};
    softbit_trellis trellis;
    softbit_branch branches[MOST_BRANCHES];
    TRY(softbit_coloured_read_config(&made.config, given));
    TRY(find_trellis(&trellis, branches, made.config.order));
    const softbit_siso_config siso_config = {.size = sizeof siso_config,
                                             .isa = made.config.isa,
                                             .max_steps = made.config.k,
                                             .warm_up = WARM_UP};
    size_t siso_bytes;
    TRY(softbit_siso_size(&siso_bytes, &trellis, &siso_config));
    TRY(softbit_backend_get(&made.backend, made.config.isa));
    made.streams = SIMD_PICK(coloured_streams, made.backend);

    softbit_coloured_noise_receiver *receiver =
        ARENA_TAKE(memory, softbit_coloured_noise_receiver, 1);
    take_buffers(&made, memory, trellis.branch_count);
    void *siso = arena_take(memory, siso_bytes, 1);
    if (!receiver)
        return SOFTBIT_OK;
    TRY(softbit_siso_init(&made.siso, siso, siso_bytes, &trellis, &siso_config));
    TRY(softbit_interleaver_invert(made.sources[0], made.config.interleaver, made.config.k));
    made.config.interleaver =
        memcpy(made.sources[1], made.config.interleaver, made.config.k * sizeof(uint32_t));
    for (size_t b = 0; b < trellis.branch_count; b++)
        made.labels[b] = (uint8_t)(branches[b].code << 1 | branches[b].input);
    *receiver = made;
    return SOFTBIT_OK;
}

softbit_status softbit_coloured_noise_receiver_size(size_t *bytes,
                                                    const softbit_coloured_noise_config *config) {
    return object_size(softbit_coloured_noise_receiver_build, bytes, NULL, config);
}

softbit_status softbit_coloured_noise_receiver_init(softbit_coloured_noise_receiver **receiver,
                                                    void *memory, size_t bytes,
                                                    const softbit_coloured_noise_config *config) {
    return object_init(softbit_coloured_noise_receiver_build, receiver, memory, bytes, NULL,
                       config);
}

/* ---- From samples to LLRs ---- */

/* In either format. */
typedef struct {
    const softbit_ci16 *ci16;
    const softbit_cf32 *cf32;
} frame_samples;

static softbit_status load(const softbit_coloured_noise_receiver *self, frame_samples samples) {
    if (!self || !(samples.ci16 || samples.cf32))
        return SOFTBIT_ERR_NULL;
    const size_t k = self->config.k;
    for (size_t run = 0; run < 2 * runs_each(&self->config); run++)
        if (samples.ci16)
            self->streams->load_ci16(self->runs[run], samples.ci16 + run * k, k);
        else if (!self->streams->load_cf32(self->runs[run], samples.cf32 + run * k, k))
            return SOFTBIT_ERR_NAN;
    return SOFTBIT_OK;
}

static void estimate(const softbit_coloured_noise_receiver *self, softbit_noise_model *model) {
    const size_t k = self->config.k, runs = 2 * runs_each(&self->config),
                 order = self->config.order;
    softbit_cf32 correlation[MOST_ORDER + 1] = {{0}};
    for (size_t lag = 0; lag <= order; lag++)
        for (size_t run = 0; run < runs; run++) {
            const softbit_cf32 sum = self->streams->correlate(self->runs[run], k, lag);
            correlation[lag].re += sum.re;
            correlation[lag].im += sum.im;
        }
    const bool real = self->config.modulation == SOFTBIT_BPSK_REAL && correlation[0].im == 0;
    const float signal = real ? 2 : 1;
    for (size_t lag = 0; lag <= order; lag++)
        correlation[lag] = complex_scaled(correlation[lag], signal / (float)(runs * k));
    const float power = correlation[0].re;
    float loading = first_loading(runs * k);
    do {
        correlation[0] = (softbit_cf32){power - signal * (1 - loading), 0};
        loading *= 2;
    } while (softbit_noise_model_design(model, correlation, order) != SOFTBIT_OK);
}

static bool is_narrow(const softbit_coloured_noise_receiver *self) {
    return self->config.metric_bits == 8;
}

/* In the unit of this frame's LLRs. */
static int16_t in_llr_units(const softbit_coloured_noise_receiver *self, int working) {
    return (int16_t)(self->algorithm == SOFTBIT_LOGMAP ? (working + 1) / 2 : working);
}

static void set_sample(planes of, size_t t, softbit_cf32 x) {
    of.re[t] = x.re;
    of.im[t] = x.im;
}

/* Q times the run: its weighted prediction errors, through the matched filter. The first errors
 * come from shorter filters, so those and what they reach are done again. */
static void filter_run(const softbit_coloured_noise_receiver *self, planes run,
                       const predictor *filters) {
    const size_t k = self->config.k, order = filters->order;
    softbit_cf32 weighted[MOST_ORDER + 1], matched[MOST_ORDER + 1];
    for (size_t l = 0; l <= order; l++) {
        weighted[l] = complex_scaled(filters->filter[order][l], filters->weight[order]);
        matched[l] = complex_conjugate(filters->filter[order][l]);
    }
    self->streams->filter(self->errors, run, k, weighted, order, -1);
    for (size_t t = 0; t < order; t++) {
        softbit_cf32 error = {0, 0};
        for (size_t l = 0; l <= t; l++)
            error = complex_add_product(error, filters->filter[t][l], sample_at(run, t - l));
        set_sample(self->errors, t, complex_scaled(error, filters->weight[t]));
    }
    memset(self->errors.re + k, 0, (padded(k) - k) * sizeof(float));
    memset(self->errors.im + k, 0, (padded(k) - k) * sizeof(float));
    self->streams->filter(run, self->errors, k, matched, order, 1);
    for (size_t i = 0; i < order; i++) {
        softbit_cf32 sum = {0, 0};
        for (size_t t = i; t <= i + order; t++)
            sum = complex_add_product(sum,
                                      complex_conjugate(filters->filter[min_size(t, order)][t - i]),
                                      sample_at(self->errors, t));
        set_sample(run, i, sum);
    }
}

/* A bit that is sent along the axis d has the LLR 4 Re(conj(d) z), where z is Q times the run. */
static void find_llrs(const softbit_coloured_noise_receiver *self, const predictor *filters,
                      float gain) {
    const size_t each = runs_each(&self->config);
    const float whole = 4 * gain, part = 0.70710678F * whole;
    softbit_cf32 axes[2] = {{part, 0}, {0, part}};
    if (self->config.modulation != SOFTBIT_QPSK)
        axes[0] = axes[1] = self->config.modulation == SOFTBIT_BPSK ? (softbit_cf32){part, part}
                                                                    : (softbit_cf32){whole, 0};
    for (size_t constituent = 0; constituent < 2; constituent++) {
        const planes *own = self->runs + constituent * each;
        for (size_t run = 0; run < each; run++)
            filter_run(self, own[run], filters);
        const int16_t most = in_llr_units(self, is_narrow(self) ? BYTE_CHANNEL_MAX : CHANNEL_MAX);
        self->streams->project(self->systematic[constituent], own[0], axes[0], self->config.k,
                               most);
        self->streams->project(self->parity[constituent], own[each - 1], axes[1], self->config.k,
                               most);
    }
}

static softbit_status prepare(softbit_coloured_noise_receiver *self,
                              const softbit_noise_model *given) {
    softbit_noise_model model;
    predictor filters;
    if (given)
        TRY(softbit_coloured_read_model(&model, given));
    else
        estimate(self, &model);
    TRY(softbit_predictor_from_model(&filters, &model, self->config.order));
    frame_costs *costs = &self->costs;
    softbit_coloured_find_costs(costs, &filters, model.noise_variance, self->labels, &self->config);
    softbit_siso_set_costs(self->siso, costs->branches, is_narrow(self));
    for (size_t s = 0; s < (size_t)1 << (CODE_MEMORY + self->config.order); s++)
        costs->closing[s] = in_llr_units(self, costs->closing[s]);
    find_llrs(self, &filters, self->algorithm == SOFTBIT_LOGMAP ? costs->gain / 2 : costs->gain);
    memset(self->prior, 0, self->config.k * sizeof *self->prior);
    memcpy(self->input, self->systematic[0], self->config.k * sizeof *self->input);
    return SOFTBIT_OK;
}

/* ---- The iterations ---- */

/* Runs a constituent decoder, and gives the other its extrinsics times the scale. */
static softbit_status step(const softbit_coloured_noise_receiver *self, unsigned constituent,
                           uint32_t scale_q15) {
    const size_t k = self->config.k;
    siso_job job = {
        .values = {self->input, self->parity[constituent]},
        .end_costs = self->costs.closing,
        .opening_costs = self->config.order > 0 ? self->costs.opening : NULL,
        .opening_steps = OPENING_STEPS,
        .ends = SOFTBIT_TRUNCATED,
        .steps = k,
        .blocks = 1,
        .soft = {self->output},
        .kept_steps = k,
        .options = {.algorithm = self->algorithm, .output = SOFTBIT_POSTERIOR},
        .narrow = is_narrow(self),
    };
    TRY(softbit_siso_run(self->siso, &job));
    self->streams->extrinsics(self->extrinsic, self->output, self->prior, k, scale_q15,
                              in_llr_units(self, is_narrow(self) ? BYTE_PRIOR_MAX : PRIOR_MAX));
    self->streams->gather(self->prior, self->input, self->extrinsic, self->systematic[!constituent],
                          self->sources[!constituent], k);
    return SOFTBIT_OK;
}

/* Returns the smallest magnitude of a posterior LLR. */
static softbit_llr decide(const softbit_coloured_noise_receiver *self, uint8_t *bits,
                          unsigned constituent) {
    const size_t k = self->config.k;
    if (constituent == 0)
        memcpy(self->posterior, self->output, k * sizeof *self->posterior);
    else /* the sums are not needed */
        self->streams->gather(self->posterior, self->extrinsic, self->output, self->output,
                              self->sources[0], k);
    if (self->algorithm != SOFTBIT_LOGMAP && !is_narrow(self)) /* to eighths of a nat */
        self->streams->halve(self->posterior, k);
    return self->streams->decide(bits, self->posterior, k);
}

static softbit_status decode(softbit_coloured_noise_receiver *self, uint8_t *bits,
                             softbit_llr *soft, softbit_turbo_result *result, frame_samples samples,
                             const softbit_noise_model *model, const softbit_turbo_options *given) {
    softbit_turbo_options options;
    TRY(read_turbo_options(&options, given));
    TRY(bits ? load(self, samples) : SOFTBIT_ERR_NULL);
    TRY(check_metric_bits(self->config.metric_bits, options.algorithm));
    self->algorithm = options.algorithm;
    TRY(prepare(self, model));
    stop_state stop = start_turbo_steps(&options, self->previous);
    while (!steps_are_over(&stop)) {
        const uint32_t half = stop.steps++;
        TRY(step(self, half % 2, extrinsic_scale_q15(&options, half)));
        if (!decisions_are_due(&stop))
            continue;
        const softbit_llr weakest = decide(self, bits, half % 2);
        uint32_t crc = 0;
        if (crc_is_due(&stop, weakest))
            TRY(softbit_crc(self->backend, &crc, bits, self->config.k, crc_of_stop(stop.rule)));
        apply_stop_rule(&stop, bits, self->config.k, weakest, crc);
    }
    report_turbo_steps(result, &stop);
    if (soft)
        memcpy(soft, self->posterior, self->config.k * sizeof *soft);
    return SOFTBIT_OK;
}

softbit_status softbit_coloured_noise_receive_ci16(softbit_coloured_noise_receiver *receiver,
                                                   uint8_t *bits, softbit_llr *soft,
                                                   softbit_turbo_result *result,
                                                   const softbit_ci16 *samples,
                                                   const softbit_noise_model *model,
                                                   const softbit_turbo_options *options) {
    return decode(receiver, bits, soft, result, (frame_samples){.ci16 = samples}, model, options);
}

softbit_status softbit_coloured_noise_receive_cf32(softbit_coloured_noise_receiver *receiver,
                                                   uint8_t *bits, softbit_llr *soft,
                                                   softbit_turbo_result *result,
                                                   const softbit_cf32 *samples,
                                                   const softbit_noise_model *model,
                                                   const softbit_turbo_options *options) {
    return decode(receiver, bits, soft, result, (frame_samples){.cf32 = samples}, model, options);
}

static softbit_status load_and_estimate(const softbit_coloured_noise_receiver *self,
                                        softbit_noise_model *model, frame_samples samples) {
    TRY(model ? load(self, samples) : SOFTBIT_ERR_NULL);
    estimate(self, model);
    return SOFTBIT_OK;
}

softbit_status softbit_coloured_noise_estimate_ci16(softbit_coloured_noise_receiver *receiver,
                                                    softbit_noise_model *model,
                                                    const softbit_ci16 *samples) {
    return load_and_estimate(receiver, model, (frame_samples){.ci16 = samples});
}

softbit_status softbit_coloured_noise_estimate_cf32(softbit_coloured_noise_receiver *receiver,
                                                    softbit_noise_model *model,
                                                    const softbit_cf32 *samples) {
    return load_and_estimate(receiver, model, (frame_samples){.cf32 = samples});
}
