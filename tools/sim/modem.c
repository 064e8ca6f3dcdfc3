#include "sim/modem.h"

#include <softbit/interleaver.h>
#include <softbit/ref/qam.h>
#include <string.h>

#include "base/common.h"
#include "io/numbers/choice.h"
#include "links/modulations.h"

const option modem_options[] = {
    OPTION(modem_settings, modulation, "modulation", "M", "the constellation",
           .choices = MODULATIONS_3GPP),
    CONSTELLATION_OPTION(modem_settings, constellation_path),
    COLUMNS_OPTION,
    {0},
};

const option bit_interleaver_options[] = {BIT_INTERLEAVER_OPTION(modem_settings, interleaver), {0}};

static size_t count_sent_bits(modem_frame frame) {
    size_t sent = 0;
    for (size_t bit = 0; bit < frame.code_bits; bit++)
        sent += frame.copies ? (size_t)frame.copies[bit] : 1;
    return sent;
}

void modem_prepare(modem_settings *settings, sim_link *link, const invocation *call,
                   modem_frame frame) {
    link_source source = {call, .buffers = &link->buffers};
    const size_t sent = count_sent_bits(frame);
    settings->constellation =
        source_constellation(&source, settings->constellation_path, settings->modulation);
    settings->modulation = settings->constellation.modulation;
    settings->order =
        source_permutation(&source, "bit-interleaver", settings->interleaver, sent, 1);
    if (settings->channel.blocks && settings->channel.fading == FADING_NONE)
        fail("--fading-blocks: expected --fading rayleigh or rician with it");
    channel_prepare(&settings->channel, link, call,
                    divide_up(sent, softbit_bits_per_symbol(&settings->constellation)));
}

struct modem {
    const sim_link *link;
    softbit_constellation constellation;
    modem_frame frame;
    size_t sent_bits, symbols, slots; /* random bits fill the slots that are left over */
    channel_settings channel;
    channel_noise noise;
    bool fading;
    /* Each bit has an axis and a gain to itself, and is sent once at most. Then the order does not
     * matter, and every LLR is drawn directly. */
    bool antipodal;
    uint32_t *bit_in; /* [slots] the interleaver, or NULL; filling bits follow the code bits */

    uint8_t *source, *unpacked, *mapped;
    softbit_cf32 *received, *gains;
    softbit_llr *slot_llr;
    /* For the reference. */
    float *float_nats;
    softbit_cf64 *exact_received, *exact_gains;
    double *slot_nats;
    softbit_ref_model *demapper; /* or NULL */
};

static int copies_of(const modem *self, size_t bit) {
    return self->frame.copies && bit < self->frame.code_bits ? self->frame.copies[bit] : 1;
}

static size_t source_bits(const modem *self) {
    return self->frame.code_bits + self->slots - self->sent_bits;
}

/* The user's order is that of the bits sent, so those that fill the last symbol stay there. */
static void draw_interleaver(modem *self, sim_worker *worker, const uint32_t *order) {
    uint32_t *slot_of = SIM_BUFFER(worker, uint32_t, self->slots);
    for (uint32_t slot = 0; order && slot < self->slots; slot++)
        slot_of[slot < self->sent_bits ? order[slot] : slot] = slot;
    if (!order)
        require_ok(softbit_interleaver_random(slot_of, self->slots, 1), "the bit interleaver");
    self->bit_in = SIM_BUFFER(worker, uint32_t, round_up(self->slots, 8));
    for (uint32_t bit = 0; bit < source_bits(self); bit++)
        for (int copy = 0; copy < copies_of(self, bit); copy++)
            self->bit_in[*slot_of++] = bit;
    self->unpacked = SIM_BUFFER(worker, uint8_t, round_up(source_bits(self), 8));
    self->mapped = SIM_BUFFER(worker, uint8_t, bytes_for_bits(self->slots));
}

/* Whether sim_bpsk_llrs() has this channel. */
static bool is_plain(const modem_settings *settings) {
    const channel_settings *channel = &settings->channel;
    return settings->modulation != SOFTBIT_TABLE && channel->fading != FADING_RICIAN &&
           !channel->blocks && !channel->colour;
}

modem *modem_create(sim_worker *worker, modem_settings settings, modem_frame frame) {
    modem *self = SIM_BUFFER(worker, modem, 1);
    *self = (modem){.link = worker->link,
                    .constellation = settings.constellation,
                    .frame = frame,
                    .sent_bits = count_sent_bits(frame),
                    .channel = settings.channel,
                    .fading = settings.channel.fading != FADING_NONE};
    const size_t per_symbol = softbit_bits_per_symbol(&self->constellation);
    if (frame.arithmetic && json_object_get(frame.arithmetic->json, "demapper"))
        self->demapper = open_demapper_model(frame.arithmetic, &self->constellation);
    self->antipodal = !self->demapper && is_plain(&settings) &&
                      (per_symbol == 1 || (per_symbol == 2 && !self->fading));
    for (size_t bit = 0; bit < frame.code_bits; bit++)
        self->antipodal = self->antipodal && copies_of(self, bit) <= 1;
    self->symbols = divide_up(self->sent_bits, per_symbol);
    self->slots = self->symbols * per_symbol;
    if (self->antipodal) {
        self->float_nats = SIM_BUFFER(worker, float, frame.code_bits);
        return self;
    }
    self->mapped = self->source = SIM_BUFFER(worker, uint8_t, bytes_for_bits(source_bits(self)));
    self->received = SIM_BUFFER(worker, softbit_cf32, self->symbols);
    self->slot_llr = SIM_BUFFER(worker, softbit_llr, self->slots);
    self->exact_received = SIM_BUFFER(worker, softbit_cf64, self->symbols);
    self->float_nats = SIM_BUFFER(worker, float, self->slots);
    self->slot_nats = SIM_BUFFER(worker, double, self->slots);
    if (self->fading) {
        self->gains = SIM_BUFFER(worker, softbit_cf32, self->symbols);
        self->exact_gains = SIM_BUFFER(worker, softbit_cf64, self->symbols);
    }
    self->noise = channel_noise_in(worker, &self->channel, self->symbols, 1);
    if (!frame.uncoded || settings.order)
        draw_interleaver(self, worker, settings.order);
    return self;
}

void modem_close(modem *self) {
    if (self)
        softbit_ref_model_destroy(self->demapper);
}

/* Per bit sent. Those that only fill a symbol are not charged for. */
static double energy_ratio(const modem *self, double db) {
    if (self->link->snr)
        return sim_ratio(db) * (double)self->symbols / (double)self->slots;
    return sim_ratio(db) * (double)self->link->bits / (double)self->sent_bits;
}

static double noise_variance(const modem *self, double db) {
    return (double)self->symbols / (double)self->slots / energy_ratio(self, db);
}

static void interleave(const modem *self) {
    uint8_t *const bit = self->unpacked, *const mapped = self->mapped;
    const uint8_t *const source = self->source;
    for (size_t i = 0, bytes = bytes_for_bits(source_bits(self)); i < bytes; i++) {
        /* The product has bit 7 - n of the byte at the top of its byte n. */
        const uint64_t eight =
            (source[i] * UINT64_C(0x8040201008040201)) >> 7 & UINT64_C(0x0101010101010101);
        memcpy(bit + 8 * i, &eight, sizeof eight);
    }
    const uint32_t *from = self->bit_in;
    for (size_t i = 0, bytes = bytes_for_bits(self->slots); i < bytes; i++, from += 8)
        mapped[i] = (uint8_t)(bit[from[0]] << 7 | bit[from[1]] << 6 | bit[from[2]] << 5 |
                              bit[from[3]] << 4 | bit[from[4]] << 3 | bit[from[5]] << 2 |
                              bit[from[6]] << 1 | bit[from[7]]);
}

static softbit_status send(modem *self, const uint8_t *bits, sim_random *random, double db) {
    const size_t code_bits = self->frame.code_bits;
    uint8_t filling[(SOFTBIT_MAX_BITS_PER_SYMBOL + 7) / 8];
    sim_bits(random, filling, source_bits(self) - code_bits);
    memcpy(self->source, bits, bytes_for_bits(code_bits));
    for (size_t i = code_bits; i < source_bits(self); i++)
        set_bit(self->source, i, get_bit(filling, i - code_bits));
    if (self->bit_in)
        interleave(self);
    TRY(softbit_map_cf32(self->link->backend, self->received, self->mapped, self->symbols,
                         &self->constellation));
    if (self->fading) {
        channel_draw_frame(&self->channel, random, self->gains, self->symbols, 1, 1, 1);
        for (size_t i = 0; i < self->symbols; i++) {
            const softbit_cf32 x = self->received[i], h = self->gains[i];
            self->received[i] =
                (softbit_cf32){h.re * x.re - h.im * x.im, h.re * x.im + h.im * x.re};
        }
    }
    channel_add_noise(&self->noise, random, self->received, noise_variance(self, db));
    return SOFTBIT_OK;
}

static void combine(const modem *self, softbit_llr *llr) {
    const size_t code_bits = self->frame.code_bits;
    if (!self->bit_in) {
        memcpy(llr, self->slot_llr, code_bits * sizeof *llr);
        return;
    }
    memset(llr, 0, code_bits * sizeof *llr);
    for (size_t slot = 0; slot < self->slots; slot++) {
        const uint32_t bit = self->bit_in[slot];
        if (bit >= code_bits)
            continue;
        const int sum = llr[bit] + self->slot_llr[slot];
        llr[bit] = (softbit_llr)(sum > INT16_MAX ? INT16_MAX : sum < -INT16_MAX ? -INT16_MAX : sum);
    }
}

softbit_status modem_llrs(modem *self, softbit_llr *llr, const uint8_t *bits, sim_random *random,
                          double db) {
    const modem_frame frame = self->frame;
    if (self->antipodal) {
        sim_bpsk_llrs(random, llr, bits, frame.code_bits, energy_ratio(self, db), self->fading);
        for (size_t i = 0; frame.copies && i < frame.code_bits; i++)
            llr[i] = (softbit_llr)(llr[i] * frame.copies[i]);
        return SOFTBIT_OK;
    }
    TRY(send(self, bits, random, db));
    const softbit_demap_options config = {
        .size = sizeof config, .algorithm = frame.demapping, .gains_cf32 = self->gains};
    TRY(softbit_demap_cf32(self->link->backend, self->slot_llr, self->received, self->symbols,
                           &self->constellation, (float)noise_variance(self, db), &config));
    combine(self, llr);
    return SOFTBIT_OK;
}

static softbit_status demap_exactly(modem *self, softbit_ref_model *model, double variance) {
    samples_widen(self->exact_received, self->received, self->symbols);
    samples_widen(self->exact_gains, self->gains, self->fading ? self->symbols : 0);
    const softbit_ref_demap_options config = {
        .size = sizeof config, .algorithm = self->frame.demapping, .gains = self->exact_gains};
    return model ? softbit_ref_model_demap(model, self->slot_nats, self->exact_received,
                                           self->symbols, variance, &config)
                 : softbit_ref_demap(self->slot_nats, self->exact_received, self->symbols,
                                     &self->constellation, variance, &config);
}

/* The reference's demapper would take longer than the model's decoder. */
static softbit_status demap_in_floats(modem *self, double variance) {
    const softbit_demap_options config = {.size = sizeof config, .gains_cf32 = self->gains};
    TRY(softbit_demap_cf32_to_float(self->link->backend, self->float_nats, self->received,
                                    self->symbols, &self->constellation, (float)variance, &config));
    for (size_t slot = 0; slot < self->slots; slot++)
        self->slot_nats[slot] = self->float_nats[slot];
    return SOFTBIT_OK;
}

static softbit_status receive_nats(modem *self, bool hardware, double *nats, const uint8_t *bits,
                                   sim_random *random, double db) {
    const modem_frame frame = self->frame;
    if (self->antipodal) {
        sim_bpsk_nats(random, self->float_nats, bits, frame.code_bits, energy_ratio(self, db),
                      self->fading);
        for (size_t i = 0; i < frame.code_bits; i++)
            nats[i] = (double)self->float_nats[i] * copies_of(self, i);
        return SOFTBIT_OK;
    }
    TRY(send(self, bits, random, db));
    const double variance = noise_variance(self, db);
    TRY(hardware && !self->demapper
            ? demap_in_floats(self, variance)
            : demap_exactly(self, hardware ? self->demapper : NULL, variance));
    memset(nats, 0, frame.code_bits * sizeof *nats);
    for (size_t slot = 0; slot < self->slots; slot++) {
        const size_t bit = self->bit_in ? self->bit_in[slot] : slot;
        if (bit < frame.code_bits)
            nats[bit] += self->slot_nats[slot];
    }
    return SOFTBIT_OK;
}

softbit_status modem_nats(modem *self, double *nats, const uint8_t *bits, sim_random *random,
                          double db) {
    return receive_nats(self, false, nats, bits, random, db);
}

softbit_status modem_hardware(modem *self, double *nats, const uint8_t *bits, sim_random *random,
                              double db) {
    return receive_nats(self, self->frame.arithmetic != NULL, nats, bits, random, db);
}
