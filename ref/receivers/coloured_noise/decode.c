/* The predictive iterative decoder, as published: each branch costs its prediction errors. */
#include <math.h>
#include <softbit/interleaver.h>
#include <softbit/ref/trellis.h>
#include <stdlib.h>

#include "constituent.h"
#include "predictor.h"
#include "ref/turbo/arithmetic.h"

typedef struct {
    softbit_coloured_noise_config config;
    ref_predictor predictor;
    softbit_trellis trellis; /* each branch has its own metric, and no code bits */
    softbit_branch branches[MOST_BRANCHES];
    uint8_t labels[MOST_BRANCHES];
} supertrellis;

static softbit_status make_supertrellis(supertrellis *made, const softbit_noise_model *model) {
    TRY(softbit_ref_predictor_from_model(&made->predictor, model));
    const softbit_conv_code code = supertrellis_code(made->config.order);
    TRY(softbit_conv_trellis(&made->trellis, made->branches, &code));
    made->trellis.code_bits = 0;
    made->trellis.metric_count = made->trellis.branch_count;
    for (size_t b = 0; b < made->trellis.branch_count; b++) {
        made->labels[b] = made->branches[b].code;
        made->branches[b].code = 0;
        made->branches[b].metric = (uint16_t)b;
    }
    return SOFTBIT_OK;
}

/* What a step with this label sends in a constituent's first or second run. */
static double complex symbol_of(softbit_modulation modulation, unsigned label, size_t run) {
    const double systematic = label & 1 ? -1 : 1, parity = label & 2 ? -1 : 1;
    if (modulation == SOFTBIT_QPSK)
        return (systematic + I * parity) / sqrt(2);
    return (run ? parity : systematic) * (modulation == SOFTBIT_BPSK ? (1 + I) / sqrt(2) : 1);
}

/* Adds |sum of a[q][l] (r(t - l) - s(t - l))|^2 / v[q] to metrics[t][branch], with q = min(t,
 * order). */
static void add_run(double *metrics, const supertrellis *of, const softbit_cf64 *r, size_t run) {
    const size_t branches = of->trellis.branch_count;
    double complex expected[MOST_BRANCHES]; /* the filtered symbols */
    for (size_t t = 0; t < of->config.k; t++) {
        const size_t q = min_size(t, of->config.order);
        const double complex *a = of->predictor.a[q];
        for (size_t b = 0; q == t && b < branches; b++) {
            expected[b] = 0;
            for (size_t l = 0; l <= q; l++)
                expected[b] += a[l] * symbol_of(of->config.modulation, of->labels[b >> l], run);
        }
        double complex filtered = 0;
        for (size_t l = 0; l <= q; l++)
            filtered += a[l] * softbit_ref_coloured_sample(r[t - l]);
        for (size_t b = 0; b < branches; b++)
            metrics[t * branches + b] += power_of(filtered - expected[b]) / of->predictor.v[q];
    }
}

/* For free(); NULL if there is no memory. */
static double *find_metrics(const supertrellis *of, const softbit_cf64 *samples,
                            size_t constituent) {
    const size_t k = of->config.k, each = runs_each(&of->config);
    double *metrics = calloc(k, of->trellis.branch_count * sizeof *metrics);
    for (size_t run = 0; metrics && run < each; run++)
        add_run(metrics, of, samples + (constituent * each + run) * k, run);
    return metrics;
}

static softbit_status run_constituent(double *extrinsic, const supertrellis *of,
                                      const double *prior, const double *metrics,
                                      softbit_algorithm algorithm) {
    const softbit_ref_siso_input input = {sizeof input, SOFTBIT_TRUNCATED, prior,
                                          .metrics = metrics};
    const softbit_siso_options options = {
        sizeof options, .algorithm = algorithm == SOFTBIT_SCALED ? SOFTBIT_MAXLOG : algorithm};
    return metrics ? softbit_ref_siso_decode(extrinsic, NULL, &of->trellis, &input, of->config.k,
                                             &options, NULL)
                   : SOFTBIT_ERR_MEMORY;
}

softbit_status softbit_ref_coloured_noise_constituent(double *extrinsic, const double *prior,
                                                      const softbit_cf64 *samples,
                                                      const softbit_noise_model *model,
                                                      const softbit_coloured_noise_config *config,
                                                      unsigned constituent,
                                                      softbit_algorithm algorithm) {
    supertrellis trellis;
    TRY(softbit_coloured_read_config(&trellis.config, config));
    TRY(extrinsic ? softbit_ref_coloured_check_samples(samples, &trellis.config)
                  : SOFTBIT_ERR_NULL);
    TRY(constituent < 2 ? make_supertrellis(&trellis, model) : SOFTBIT_ERR_RANGE);
    double *metrics = find_metrics(&trellis, samples, constituent);
    const softbit_status status = run_constituent(extrinsic, &trellis, prior, metrics, algorithm);
    free(metrics);
    return status;
}

typedef struct {
    supertrellis trellis;
    softbit_algorithm algorithm;
    double *metrics[2];
    double *prior[2], *extrinsic, *posterior;
    uint32_t *inverse;
} receiver;

/* Each decoder has its own systematic samples, so their term stays in what it passes on. */
static softbit_status step(const receiver *self, unsigned constituent, uint32_t scale_q15) {
    const softbit_coloured_noise_config *config = &self->trellis.config;
    TRY(run_constituent(self->extrinsic, &self->trellis, self->prior[constituent],
                        self->metrics[constituent], self->algorithm));
    for (size_t i = 0; i < config->k; i++) {
        const size_t t = constituent ? self->inverse[i] : i;
        self->posterior[i] = self->prior[constituent][t] + self->extrinsic[t];
    }
    const uint32_t *sources = constituent ? self->inverse : config->interleaver;
    for (size_t t = 0; t < config->k; t++)
        self->prior[!constituent][t] =
            softbit_ref_limited(self->extrinsic[sources[t]], 0) * scale_q15 / UNSCALED_Q15;
    return SOFTBIT_OK;
}

/* `llrs` has room for 4 k values, and `previous` for k bits. */
static softbit_status iterate(receiver *self, uint8_t *bits, softbit_turbo_result *result,
                              double *llrs, uint8_t *previous,
                              const softbit_turbo_options *options) {
    const softbit_coloured_noise_config *config = &self->trellis.config;
    if (!llrs || !previous || !self->inverse)
        return SOFTBIT_ERR_MEMORY;
    double **lines[] = {&self->posterior, &self->extrinsic, self->prior, self->prior + 1};
    for (size_t i = 0; i < COUNT_OF(lines); i++)
        *lines[i] = llrs + i * config->k;
    TRY(softbit_interleaver_invert(self->inverse, config->interleaver, config->k));
    stop_state stop = start_turbo_steps(options, previous);
    while (!steps_are_over(&stop)) {
        const uint32_t half = stop.steps++;
        TRY(step(self, half % 2, extrinsic_scale_q15(options, half)));
        TRY(softbit_ref_check_stop(&stop, bits, self->posterior, config->k));
    }
    report_turbo_steps(result, &stop);
    return SOFTBIT_OK;
}

softbit_status softbit_ref_coloured_noise_receive(uint8_t *bits, double *soft,
                                                  softbit_turbo_result *result,
                                                  const softbit_cf64 *samples,
                                                  const softbit_noise_model *model,
                                                  const softbit_coloured_noise_config *config,
                                                  const softbit_turbo_options *options) {
    receiver self;
    softbit_turbo_options known;
    softbit_noise_model estimate;
    TRY(read_turbo_options(&known, options));
    TRY(softbit_coloured_read_config(&self.trellis.config, config));
    TRY(bits ? softbit_ref_coloured_check_samples(samples, &self.trellis.config)
             : SOFTBIT_ERR_NULL);
    if (!model)
        TRY(softbit_ref_coloured_noise_estimate(&estimate, samples, config));
    TRY(make_supertrellis(&self.trellis, model ? model : &estimate));

    const size_t k = self.trellis.config.k;
    self.algorithm = known.algorithm;
    for (size_t i = 0; i < 2; i++)
        self.metrics[i] = find_metrics(&self.trellis, samples, i);
    self.inverse = calloc(k, sizeof *self.inverse);
    double *llrs = calloc(4 * k, sizeof *llrs);
    uint8_t *previous = calloc(bytes_for_bits(k), 1);
    const softbit_status status = iterate(&self, bits, result, llrs, previous, &known);
    if (status == SOFTBIT_OK && soft)
        memcpy(soft, self.posterior, k * sizeof *soft);
    free(self.metrics[0]);
    free(self.metrics[1]);
    free(self.inverse);
    free(llrs);
    free(previous);
    return status;
}
