#include <math.h>
#include <softbit/ref/mmse.h>
#include <softbit/ref/qam.h>
#include <softbit/ref/rotated.h>
#include <softbit/ref/trellis.h>
#include <stdlib.h>

#include "core/arena.h"
#include "ref/receivers/rotated/link.h"
#include "spec/rotated/options.h"

#define LARGEST_LLR 1e9

typedef struct {
    rotated_link link;
    softbit_equaliser equaliser;
    softbit_rotated_options options;
    const softbit_cf64 *received, *gains;
    double noise_variance;
    softbit_ref_mmse *mmse;
    softbit_trellis accumulator, outer;
    softbit_branch accumulator_branches[SOFTBIT_CONV_BRANCHES(2)];
    softbit_branch outer_branches[SOFTBIT_CONV_BRANCHES(SOFTBIT_ROTATED_MAX_CONSTRAINT_LENGTH)];

    /* LLRs */
    double *channel, *feedback;      /* of the sent bits */
    double *to_outer, *from_outer;   /* of the outer code's bits */
    double *posterior;               /* of its inputs */
    double *inputs, *sums, *outputs; /* of one accumulator */

    softbit_cf64 *observed, *means, *estimates;
    double *variances;
    softbit_cf64 *candidates; /* [2^bits][blocks] each vector as it would arrive */
    double *costs;            /* [2^bits] */
} frame;

static size_t vector_bits(const rotated_shape *shape) { return shape->blocks * shape->symbol_bits; }

static void lay_out(frame *self, arena *from) {
    const rotated_shape *shape = &self->link.shape;
    double **const llrs[] = {&self->channel,    &self->feedback,  &self->to_outer,
                             &self->from_outer, &self->posterior, &self->inputs,
                             &self->sums,       &self->outputs,   &self->variances};
    for (size_t i = 0; i < COUNT_OF(llrs); i++)
        *llrs[i] = ARENA_TAKE(from, double, shape->length);
    self->observed = ARENA_TAKE(from, softbit_cf64, 2 * shape->symbols);
    self->means = ARENA_TAKE(from, softbit_cf64, shape->symbols);
    self->estimates = ARENA_TAKE(from, softbit_cf64, shape->symbols);
    const size_t count = self->equaliser == SOFTBIT_EQUALISER_EXACT ? 1U << vector_bits(shape) : 0;
    self->candidates = ARENA_TAKE(from, softbit_cf64, count * shape->blocks);
    self->costs = ARENA_TAKE(from, double, count);
}

/* ---- The equalisers ---- */

static bool is_widely_linear(const frame *self) {
    return self->equaliser == SOFTBIT_EQUALISER_WIDELY_LINEAR;
}

/* The widely linear filter sees each row of y and of H twice: as it is, and conjugated. */
static void observe(softbit_cf64 *to, const softbit_cf64 *rows, size_t count, size_t width,
                    bool widely) {
    for (size_t row = 0; row < count; row++, rows += width)
        for (int sign = 1; sign >= (widely ? -1 : 1); sign -= 2)
            for (size_t i = 0; i < width; i++)
                *to++ = (softbit_cf64){rows[i].re, sign * rows[i].im};
}

static softbit_status filter(frame *self) {
    const rotated_shape *shape = &self->link.shape;
    const size_t blocks = shape->blocks;
    const bool widely = is_widely_linear(self);
    softbit_cf64 channel[MOST_BLOCKS * MOST_BLOCKS], observed_channel[MOST_BLOCKS * MOST_BLOCKS];
    for (size_t i = 0; i < blocks * blocks; i++)
        channel[i] = pair_of(value_of(self->gains[i / blocks]) * value_of(self->link.rotation[i]));
    observe(observed_channel, channel, blocks, blocks, widely);
    observe(self->observed, self->received, shape->symbols, 1, widely);

    double stream_variances[MOST_BLOCKS] = {0};
    TRY(softbit_ref_soft_map(self->means, self->variances, self->feedback, shape->symbols,
                             &shape->constellation));
    for (size_t i = 0; i < shape->symbols; i++)
        stream_variances[i % blocks] += self->variances[i] / (double)shape->vectors;
    TRY(softbit_ref_mmse_prepare(self->mmse, observed_channel, stream_variances, 1,
                                 self->noise_variance));
    TRY(softbit_ref_mmse_apply(self->mmse, self->estimates, self->variances, self->observed,
                               self->means, shape->vectors));
    /* Its error is then all real, where the demapper expects only half of it. */
    for (size_t i = 0; widely && i < shape->symbols; i++)
        self->variances[i] *= 2;
    const softbit_ref_demap_options config = {
        .size = sizeof config, .algorithm = self->options.algorithm, .variances = self->variances};
    return softbit_ref_demap(self->channel, self->estimates, shape->symbols, &shape->constellation,
                             0, &config);
}

static unsigned label_bit(size_t label, size_t bit, size_t bits) {
    return label >> (bits - 1 - bit) & 1;
}

static softbit_status list_candidates(frame *self) {
    const rotated_shape *shape = &self->link.shape;
    const size_t bits = vector_bits(shape);
    for (size_t label = 0; label >> bits == 0; label++) {
        softbit_cf64 *x = self->candidates + label * shape->blocks;
        const uint8_t packed[] = {(uint8_t)(label << (16 - bits) >> 8),
                                  (uint8_t)(label << (16 - bits))};
        TRY(softbit_ref_map(x, packed, shape->blocks, &shape->constellation));
        rotate(x, &self->link);
        for (size_t b = 0; b < shape->blocks; b++)
            x[b] = pair_of(value_of(self->gains[b]) * value_of(x[b]));
    }
    return SOFTBIT_OK;
}

/* -ln of the chance of all vectors whose bit has this value; for Max-Log, of the likeliest. */
static double cost_of(const frame *self, size_t bit, unsigned value) {
    const size_t bits = vector_bits(&self->link.shape);
    double least = INFINITY, sum = 0;
    for (size_t label = 0; label >> bits == 0; label++)
        if (label_bit(label, bit, bits) == value)
            least = fmin(least, self->costs[label]);
    if (self->options.algorithm != SOFTBIT_LOGMAP)
        return least;
    for (size_t label = 0; label >> bits == 0; label++)
        if (label_bit(label, bit, bits) == value)
            sum += exp(least - self->costs[label]);
    return least - log(sum);
}

static void demap_vector(const frame *self, double *llr, const softbit_cf64 *y,
                         const double *priors) {
    const rotated_shape *shape = &self->link.shape;
    const size_t bits = vector_bits(shape);
    for (size_t label = 0; label >> bits == 0; label++) {
        const softbit_cf64 *x = self->candidates + label * shape->blocks;
        double cost = 0;
        for (size_t b = 0; b < shape->blocks; b++)
            cost += pow(y[b].re - x[b].re, 2) + pow(y[b].im - x[b].im, 2);
        cost /= fmax(self->noise_variance, 0x1p-100);
        for (size_t bit = 0; bit < bits; bit++)
            cost += label_bit(label, bit, bits) * priors[bit];
        self->costs[label] = cost;
    }
    for (size_t bit = 0; bit < bits; bit++)
        llr[bit] = cost_of(self, bit, 1) - cost_of(self, bit, 0) - priors[bit];
}

static softbit_status equalise(frame *self) {
    const rotated_shape *shape = &self->link.shape;
    if (self->equaliser != SOFTBIT_EQUALISER_EXACT)
        return filter(self);
    for (size_t t = 0; t < shape->vectors; t++)
        demap_vector(self, self->channel + t * vector_bits(shape),
                     self->received + t * shape->blocks, self->feedback + t * vector_bits(shape));
    return SOFTBIT_OK;
}

/* ---- The decoder ---- */

static softbit_status decode(const frame *self, double *input_soft, double *code_soft,
                             const softbit_trellis *trellis, const softbit_ref_siso_input *input,
                             size_t steps, softbit_soft_output output) {
    const bool logmap = self->options.algorithm == SOFTBIT_LOGMAP;
    const softbit_siso_options options = {.size = sizeof options,
                                          .algorithm = logmap ? SOFTBIT_LOGMAP : SOFTBIT_MAXLOG,
                                          .output = output};
    const softbit_ref_siso_arithmetic finite = {
        .size = sizeof finite, .llr_max = LARGEST_LLR, .output_max = LARGEST_LLR};
    return softbit_ref_siso_decode(input_soft, code_soft, trellis, input, steps, &options, &finite);
}

/* Each accumulator's soft output: for the equaliser, or else for the outer code. */
static softbit_status decode_accumulators(frame *self, bool for_equaliser) {
    const rotated_link *link = &self->link;
    const size_t steps = link->shape.stream_length;
    const softbit_ref_siso_input input = {.size = sizeof input,
                                          .ends = SOFTBIT_TRUNCATED,
                                          .input_llr = self->inputs,
                                          .code_llr = self->sums};
    for (size_t b = 0; b < link->shape.blocks; b++) {
        for (size_t i = 0; i < steps; i++) {
            self->inputs[i] = self->from_outer[code_position(link, b, i)];
            self->sums[i] = self->channel[sent_position(&link->shape, b, i)];
        }
        TRY(decode(self, for_equaliser ? NULL : self->outputs, for_equaliser ? self->outputs : NULL,
                   &self->accumulator, &input, steps,
                   for_equaliser ? self->options.feedback : SOFTBIT_EXTRINSIC));
        for (size_t i = 0; i < steps; i++)
            if (for_equaliser)
                self->feedback[sent_position(&link->shape, b, i)] = self->outputs[i];
            else
                self->to_outer[code_position(link, b, i)] = self->outputs[i];
    }
    return SOFTBIT_OK;
}

static void scale(const frame *self, double *llr, int scale_q15) {
    for (size_t j = 0; self->options.algorithm == SOFTBIT_SCALED && j < self->link.shape.length;
         j++)
        llr[j] *= scale_q15 / 32768.0;
}

static softbit_status iterate(frame *self) {
    const rotated_shape *shape = &self->link.shape;
    TRY(decode_accumulators(self, false));
    /* Its inputs have no priors, so their extrinsics are their posteriors. */
    const softbit_ref_siso_input input = {.size = sizeof input, .code_llr = self->to_outer};
    TRY(decode(self, self->posterior, self->from_outer, &self->outer, &input, shape->steps,
               SOFTBIT_EXTRINSIC));
    scale(self, self->from_outer, OUTER_SCALE_Q15);
    return SOFTBIT_OK;
}

static softbit_status run_passes(frame *self) {
    if (self->equaliser == SOFTBIT_EQUALISER_EXACT)
        TRY(list_candidates(self));
    for (uint32_t pass = 0; pass < self->options.passes; pass++) {
        TRY(equalise(self));
        for (size_t j = 0; !self->options.carry_over && j < self->link.shape.length; j++)
            self->from_outer[j] = 0;
        for (uint32_t iteration = 0; iteration < self->options.iterations; iteration++)
            TRY(iterate(self));
        TRY(decode_accumulators(self, true));
        scale(self, self->feedback, FEEDBACK_SCALE_Q15);
    }
    return SOFTBIT_OK;
}

/* ---- A frame ---- */

static bool is_usable(const softbit_cf64 *values, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!(fabs(values[i].re) <= 0x1p30 && fabs(values[i].im) <= 0x1p30))
            return false;
    return true;
}

static softbit_status prepare(frame *self, const softbit_rotated_code *code,
                              const softbit_rotated_receiver_config *given,
                              const softbit_rotated_options *options) {
    const rotated_shape *shape = &self->link.shape;
    softbit_rotated_receiver_config config;
    TRY(softbit_ref_rotated_link_open(&self->link, code));
    TRY(read_rotated_config(&config, shape, given));
    self->equaliser = config.equaliser;
    TRY(read_rotated_options(&self->options, config.equaliser, options));
    if (!(self->noise_variance >= 0))
        return SOFTBIT_ERR_NOISE_VARIANCE;
    if (!is_usable(self->received, shape->symbols) || !is_usable(self->gains, shape->blocks))
        return SOFTBIT_ERR_NAN;

    const softbit_conv_code outer = outer_code(shape);
    const softbit_conv_code accumulator = {
        .size = sizeof accumulator, .constraint_length = 2, .feedback = 03, .generators = {02}};
    TRY(softbit_conv_trellis(&self->outer, self->outer_branches, &outer));
    TRY(softbit_conv_trellis(&self->accumulator, self->accumulator_branches, &accumulator));
    const softbit_mmse_config sizes = {.size = sizeof sizes,
                                       .antennas = (uint32_t)shape->blocks
                                                   << is_widely_linear(self),
                                       .streams = (uint32_t)shape->blocks};
    return softbit_ref_mmse_create(&self->mmse, &sizes);
}

static softbit_status receive(frame *self, uint8_t *bits, double *soft) {
    arena counted = arena_counting();
    size_t bytes;
    lay_out(self, &counted);
    TRY(arena_size(&counted, &bytes));
    void *memory = calloc(1, bytes);
    if (!memory)
        return SOFTBIT_ERR_MEMORY;
    arena from = arena_in(memory);
    lay_out(self, &from);
    const softbit_status status = run_passes(self);
    const size_t k = self->link.shape.k;
    for (size_t i = 0; status == SOFTBIT_OK && i < round_up(k, 8); i++)
        set_bit(bits, i, i < k && self->posterior[i] < 0);
    if (status == SOFTBIT_OK && soft)
        memcpy(soft, self->posterior, k * sizeof *soft);
    free(memory);
    return status;
}

softbit_status softbit_ref_rotated_receive(uint8_t *bits, double *soft, const softbit_cf64 *samples,
                                           const softbit_cf64 *gains,
                                           const softbit_rotated_code *code, double noise_variance,
                                           const softbit_rotated_receiver_config *config,
                                           const softbit_rotated_options *options) {
    if (!bits || !samples || !gains)
        return SOFTBIT_ERR_NULL;
    frame self = {.received = samples, .gains = gains, .noise_variance = noise_variance};
    softbit_status status = prepare(&self, code, config, options);
    if (status == SOFTBIT_OK)
        status = receive(&self, bits, soft);
    softbit_ref_mmse_destroy(self.mmse);
    free(self.link.interleavers);
    return status;
}
