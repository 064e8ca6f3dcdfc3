#include "links/receivers/rotated.h"

#include <string.h>

#include "base/common.h"

enum { MOST_BLOCKS = SOFTBIT_ROTATED_MAX_BLOCKS, LINEAR_MMSE = SOFTBIT_EQUALISER_EXACT + 1 };

static const choice modulations[] = {
    {"bpsk", SOFTBIT_BPSK_REAL},
    {"qpsk", SOFTBIT_QPSK},
    {"16qam", SOFTBIT_QAM16},
    {"64qam", SOFTBIT_QAM64},
    {"4qam", SOFTBIT_QPSK},
    {"bpsk-real", SOFTBIT_BPSK_REAL},
    {0},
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

static const option frame_options[] = {
    OPTION(rotated_link, code.blocks, "blocks", "B", "the fading blocks of a frame", .min = 1,
           .max = MOST_BLOCKS),
    OPTION(rotated_link, code.modulation, "modulation", "M",
           "the constellation (default: bpsk for 6 blocks, else qpsk)", .choices = modulations),
    OPTION(rotated_link, code.k, "k", "K",
           "information bits in a frame (default: 148, 238 and 318 for 3, 6 and 8 blocks)",
           .min = SOFTBIT_ROTATED_MIN_K, .max = SOFTBIT_ROTATED_MAX_K),
    OPTION(rotated_link, code.rotation, "rotation", "NAME", "what spreads a vector over the blocks",
           .choices = rotations),
    OPTION(rotated_link, code.constraint_length, "constraint-length", "N",
           "of the outer code: (3,2), (5,7), (15,17) or (23,35) in octal", .min = 2,
           .max = SOFTBIT_ROTATED_MAX_CONSTRAINT_LENGTH),
    INTERLEAVER_OPTION(rotated_link, interleaver),
    {0},
};

static const option receiver_options[] = {
    OPTION(rotated_link, equaliser, "equaliser", "NAME", "mmse is the first pass of dfe alone",
           .choices = equalisers),
    OPTION(rotated_link, options.passes, "passes", "N", "of the equaliser, each with --iterations",
           .min = 1, .max = 1000),
    OPTION(rotated_link, options.feedback, "feedback", "NAME",
           "the LLRs that make the soft symbols", .choices = feedbacks),
    OPTION(rotated_link, carry_over, "carry-over", NULL,
           "keep the decoder's extrinsics from pass to pass"),
    {0},
};

static void complete_code(rotated_link *link) {
    softbit_rotated_code *code = &link->code;
    link_default_to_channels(&link->base, &code->blocks, "blocks");
    if (!code->modulation)
        code->modulation = code->blocks == 6 ? SOFTBIT_BPSK_REAL : SOFTBIT_QPSK;
    const size_t bits = link->vector_bits =
        code->blocks *
        softbit_bits_per_symbol(&(softbit_constellation){.modulation = code->modulation});
    const size_t memory = code->constraint_length - 1, unit = bits % 2 ? bits : bits / 2;
    size_t vectors = code->blocks == 6 ? 80 : code->blocks == 8 ? 40 : 50;
    if (!code->k)
        code->k = (uint32_t)(vectors * bits / 2 - memory);
    if (softbit_rotated_vectors(&vectors, code) == SOFTBIT_ERR_FRAME_SIZE)
        fail("%s: found %u, expected a size whose code bits fill vectors of %zu; the next is %zu",
             source_subject(&link->base.source, "k").text, code->k, bits,
             round_up(code->k + memory, unit) - memory);
    link->base.k = code->k;
    link->base.layout.channels = code->blocks;
    link->base.layout.vectors = vectors;
    link->base.layout.parallel = true;
}

/* The user's permutation serves every stream. */
static void choose_interleavers(rotated_link *link) {
    link_source *from = &link->base.source;
    const size_t blocks = link->code.blocks;
    const size_t length = link->base.layout.vectors * link->vector_bits / blocks;
    const uint32_t *own = source_permutation(from, "interleaver", link->interleaver, length, 1);
    if (!own)
        return;
    uint32_t *all = POOL_BUFFER(from->buffers, uint32_t, blocks * length);
    for (size_t b = 0; b < blocks; b++)
        memcpy(all + b * length, own, length * sizeof *own);
    link->code.interleavers = all;
}

static void complete_receiver(rotated_link *link) {
    const link_source *from = &link->base.source;
    const phrase equaliser = source_subject(from, "equaliser");
    if (link->equaliser == LINEAR_MMSE) {
        if (source_states(from, "passes") && link->options.passes != 1)
            fail("%s: found %u, expected 1 with --equaliser mmse",
                 source_subject(from, "passes").text, link->options.passes);
        link->options.passes = 1;
    }
    if (link->equaliser == SOFTBIT_EQUALISER_WIDELY_LINEAR &&
        (link->code.modulation != SOFTBIT_BPSK_REAL || 2 * link->code.blocks > MOST_BLOCKS))
        fail("%s: widely-linear expects --modulation bpsk, in at most %d blocks", equaliser.text,
             MOST_BLOCKS / 2);
    if (link->equaliser == SOFTBIT_EQUALISER_EXACT) {
        if (link->vector_bits > SOFTBIT_ROTATED_MAX_EXACT_BITS)
            fail("%s: found %zu bits in a vector, expected at most %d for exact", equaliser.text,
                 link->vector_bits, SOFTBIT_ROTATED_MAX_EXACT_BITS);
        if (link->options.feedback != SOFTBIT_EXTRINSIC)
            fail("%s: found posterior, expected extrinsic with --equaliser exact",
                 source_subject(from, "feedback").text);
    }
    link->config = (softbit_rotated_receiver_config){
        .size = sizeof link->config,
        .isa = link->base.isa,
        .equaliser = link->equaliser == LINEAR_MMSE ? SOFTBIT_EQUALISER_DFE
                                                    : (softbit_equaliser)link->equaliser,
        .metric_bits = from->call->common.metric_bits};
    link->options.algorithm = from->call->common.algorithm;
    link->options.iterations = from->call->common.iterations;
    link->options.carry_over = link->carry_over;
}

static void complete(radio_link *base) {
    rotated_link *link = (rotated_link *)base;
    complete_code(link);
    choose_interleavers(link);
    complete_receiver(link);
}

static softbit_status open_receiver(link_receiver *receiver, pool *buffers) {
    const rotated_link *link = (const rotated_link *)receiver->link;
    const softbit_rotated_transmitter_config sending = {sizeof sending, .isa = link->base.isa};
    rotated_state *own = receiver->state = POOL_BUFFER(buffers, rotated_state, 1);
    *own = (rotated_state){0};
    POOL_OBJECT(buffers, softbit_rotated_transmitter, own->transmitter, &link->code, &sending);
    if (!receiver->reference)
        POOL_OBJECT(buffers, softbit_rotated_receiver, own->kernel, &link->code, &link->config);
    return SOFTBIT_OK;
}

static softbit_status transmit(link_receiver *receiver, softbit_cf32 *symbols,
                               const uint8_t *bits) {
    const rotated_state *own = receiver->state;
    return softbit_rotated_transmit_cf32(own->transmitter, symbols, bits);
}

static softbit_status receive(link_receiver *receiver, const link_frame *frame) {
    const rotated_link *link = (const rotated_link *)receiver->link;
    if (receiver->reference)
        return softbit_ref_rotated_receive(receiver->bits, receiver->nats, receiver->exact_samples,
                                           receiver->exact_gains, &link->code,
                                           frame->noise_variance, &link->config, &link->options);
    const rotated_state *own = receiver->state;
    return softbit_rotated_receive_cf32(own->kernel, receiver->bits, receiver->soft, frame->samples,
                                        frame->gains, 1, (float)frame->noise_variance,
                                        &link->options);
}

rotated_link rotated_defaults(invocation *call) {
    static const link_kind kind = {
        .name = "rotated-dfe",
        .frame_options = frame_options,
        .receiver_options = receiver_options,
        .complete = complete,
        .open = open_receiver,
        .transmit = transmit,
        .receive = receive,
    };
    call->common.algorithm = SOFTBIT_LOGMAP;
    call->common.iterations = 10;
    return (rotated_link){
        .base.kind = &kind,
        .code = {sizeof(softbit_rotated_code), .blocks = 3, .constraint_length = 3},
        .options = {sizeof(softbit_rotated_options), .passes = 3}};
}
