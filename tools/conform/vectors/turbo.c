#include <math.h>
#include <softbit/ref/llr.h>
#include <softbit/ref/lte_turbo.h>
#include <softbit/ref/turbo.h>

#include "base/common.h"
#include "conform/vector.h"

typedef struct {
    softbit_turbo_code code;
    softbit_turbo_options options;
    bool batched; /* on the LTE batch decoder */
    size_t k, length;
    uint8_t *bits, *codeword;
    softbit_llr *llr, *soft;
} block;

static void draw_block(vector_run *run, block *sent, softbit_turbo_standard standard) {
    *sent =
        (block){.code = {.size = sizeof sent->code, .standard = standard, .k = run->settings.size},
                .options = {.size = sizeof sent->options,
                            .algorithm = run->settings.algorithm,
                            .iterations = run->settings.iterations},
                .k = run->settings.size};
    VECTOR_TRY(run, softbit_turbo_code_length(&sent->length, &sent->code));
    sent->bits = vector_bits(run, sent->k);
    sent->codeword = VECTOR_BUFFER(run, uint8_t, bytes_for_bits(sent->length));
    if (standard == SOFTBIT_TURBO_LTE) {
        VECTOR_TRY(run,
                   softbit_lte_turbo_encode(run->backend, sent->codeword, sent->bits, sent->k));
        return;
    }
    softbit_turbo_encoder *encoder;
    VECTOR_OBJECT(run, softbit_turbo_encoder, encoder, &sent->code);
    VECTOR_TRY(run, softbit_turbo_encode(encoder, sent->codeword, sent->bits));
}

static void encode(vector_run *run, softbit_turbo_standard standard) {
    block sent;
    draw_block(run, &sent, standard);
    VECTOR(run, INPUT, "bits", sent.bits, sent.k, NULL);
    VECTOR(run, OUTPUT, "codeword", sent.codeword, sent.length, NULL);
}

/* Rounded as soft output is. */
static softbit_llr in_steps(double nats, double step) {
    return (softbit_llr)copysign(fmin(ceil(fabs(nats) / step), INT16_MAX), nats);
}

static void give_state(vector_run *run, const char *name, const double *nats, size_t k, double step,
                       const char *unit) {
    softbit_llr *values = VECTOR_BUFFER(run, softbit_llr, k);
    for (size_t i = 0; i < k; i++)
        values[i] = in_steps(nats[i], step);
    VECTOR(run, STATE, name, values, k, unit);
}

/* The kernels keep their states in an order of their own. The reference, with the kernel's
 * arithmetic, has the same values; that it ends on the kernel's output is checked. */
static void trace(vector_run *run, softbit_ref_turbo_decoder *decoder, const block *decoded) {
    const size_t k = decoded->k;
    double *nats = VECTOR_BUFFER(run, double, decoded->length),
           *state = VECTOR_BUFFER(run, double, k);
    softbit_ref_turbo_arithmetic arithmetic = {.size = sizeof arithmetic};
    VECTOR_TRY(run, softbit_ref_llr_to_nats(nats, decoded->llr, decoded->length));
    VECTOR_TRY(
        run, decoded->code.standard == SOFTBIT_TURBO_LTE
                 ? softbit_ref_lte_turbo_arithmetic_for(&arithmetic, nats, k, &decoded->options,
                                                        run->settings.metric_bits, decoded->batched)
                 : softbit_ref_turbo_arithmetic_for(decoder, &arithmetic, nats, &decoded->options,
                                                    run->settings.metric_bits));
    if (arithmetic.saturating_bits > 0) /* whose steps are not whole eighths */
        arithmetic.soft_step = 0;
    const float step = (float)arithmetic.step;
    VECTOR(run, INPUT, "step", &step, 1, "nat");
    VECTOR_TRY(run, softbit_ref_turbo_begin(decoder, nats, &decoded->options, &arithmetic));
    for (unsigned half = 0; half < 2 * decoded->options.iterations; half++) {
        VECTOR_TRY(run, softbit_ref_turbo_step(decoder, half % 2));
        VECTOR_TRY(run, softbit_ref_turbo_read_extrinsic(decoder, state, half % 2));
        give_state(run, "extrinsic", state, k, arithmetic.step, "step");
        VECTOR_TRY(run, softbit_ref_turbo_read(decoder, NULL, state, NULL));
        give_state(run, "posterior", state, k, 1.0 / SOFTBIT_LLR_PER_NAT, UNIT_LLR);
    }
    for (size_t i = 0; i < k; i++)
        if (in_steps(state[i], 1.0 / SOFTBIT_LLR_PER_NAT) != decoded->soft[i])
            run->failure = "the reference's states do not lead to the kernel's output";
}

static void call_lte_kernel(vector_run *run, block *sent) {
    const softbit_lte_turbo_decoder_config config = {.size = sizeof config,
                                                     .isa = run->isa,
                                                     .max_k = sent->code.k,
                                                     .metric_bits = run->settings.metric_bits};
    if (sent->batched) {
        softbit_lte_turbo_batch *batch;
        VECTOR_OBJECT(run, softbit_lte_turbo_batch, batch, &config);
        VECTOR_TRY(run, softbit_lte_turbo_batch_decode(batch, sent->bits, sent->soft, NULL,
                                                       sent->llr, sent->k, 1, &sent->options));
        return;
    }
    softbit_lte_turbo_decoder *decoder;
    VECTOR_OBJECT(run, softbit_lte_turbo_decoder, decoder, &config);
    VECTOR_TRY(run, softbit_lte_turbo_decode(decoder, sent->bits, sent->soft, NULL, sent->llr,
                                             sent->k, &sent->options));
}

static void call_kernel(vector_run *run, block *sent) {
    const softbit_turbo_decoder_config config = {
        .size = sizeof config, .isa = run->isa, .metric_bits = run->settings.metric_bits};
    softbit_turbo_decoder *decoder;
    VECTOR_OBJECT(run, softbit_turbo_decoder, decoder, &sent->code, &config);
    VECTOR_TRY(run, softbit_turbo_decode(decoder, sent->bits, sent->soft, NULL, sent->llr,
                                         &sent->options));
}

static void decode(vector_run *run, softbit_turbo_standard standard, bool batched) {
    block sent;
    draw_block(run, &sent, standard);
    VECTOR_TRY(run, SOFTBIT_OK);
    sent.llr = vector_llrs(run, sent.codeword, sent.length);
    sent.soft = VECTOR_BUFFER(run, softbit_llr, sent.k);
    VECTOR(run, INPUT, "sent", sent.bits, sent.k, NULL);
    VECTOR(run, INPUT, "llr", sent.llr, sent.length, UNIT_LLR);
    sent.batched = batched;
    (standard == SOFTBIT_TURBO_LTE ? call_lte_kernel : call_kernel)(run, &sent);
    softbit_ref_turbo_decoder *reference;
    if (run->wants_states && run->status == SOFTBIT_OK &&
        vector_ok(run, softbit_ref_turbo_decoder_create(&reference, &sent.code))) {
        trace(run, reference, &sent);
        softbit_ref_turbo_decoder_destroy(reference);
    }
    VECTOR(run, OUTPUT, "soft", sent.soft, sent.k, UNIT_LLR);
    VECTOR(run, OUTPUT, "bits", sent.bits, sent.k, NULL);
}

static const char *const rates[] = {"1/2", "1/3", "1/4", "1/6", NULL};

static softbit_turbo_standard ccsds(const vector_run *run) {
    return (softbit_turbo_standard)(SOFTBIT_TURBO_CCSDS_1_2 + run->settings.variant);
}

static void lte_encode(vector_run *run) { encode(run, SOFTBIT_TURBO_LTE); }
static void lte_decode(vector_run *run) { decode(run, SOFTBIT_TURBO_LTE, false); }
static void lte_batch(vector_run *run) { decode(run, SOFTBIT_TURBO_LTE, true); }
static void umts_encode(vector_run *run) { encode(run, SOFTBIT_TURBO_UMTS); }
static void umts_decode(vector_run *run) { decode(run, SOFTBIT_TURBO_UMTS, false); }
static void ccsds_encode(vector_run *run) { encode(run, ccsds(run)); }
static void ccsds_decode(vector_run *run) { decode(run, ccsds(run), false); }

enum { DECODER = USES_ALGORITHM | USES_ITERATIONS | USES_SNR | USES_METRIC_BITS };

const vector_recipe turbo_vectors[] = {
    {"lte-turbo-encode", "softbit_lte_turbo_encode()", lte_encode, .sizes = {6144, 40, 1008}},
    {"lte-turbo-decode",
     "softbit_lte_turbo_decode()",
     lte_decode,
     {6144, 40, 1008},
     DECODER,
     .snr_db = -3.5},
    {"lte-turbo-batch",
     "softbit_lte_turbo_batch_decode()",
     lte_batch,
     {1008, 40, 2048},
     DECODER,
     .snr_db = -3.5},
    {"umts-turbo-encode", "softbit_turbo_encode()", umts_encode, .sizes = {5114, 40, 530}},
    {"umts-turbo-decode",
     "softbit_turbo_decode()",
     umts_decode,
     {5114, 40, 530},
     DECODER,
     .snr_db = -3.5},
    {"ccsds-turbo-encode", "softbit_turbo_encode()", ccsds_encode, {1784}, .variants = rates},
    {"ccsds-turbo-decode", "softbit_turbo_decode()", ccsds_decode, {1784}, DECODER, -1.5, rates},
    {0},
};
