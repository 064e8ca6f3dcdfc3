#include "cli/cells/broadcast.h"

#include <softbit/equalise.h>
#include <softbit/lte.h>
#include <softbit/viterbi.h>
#include <stdlib.h>
#include <string.h>

enum {
    K = 24 + 16,
    CODE_BITS = 3 * K,
    QUARTERS = 4,        /* frames that share one codeword */
    MOST_ELEMENTS = 240, /* in a frame */
    MOST_SENT_BITS = QUARTERS * 2 * MOST_ELEMENTS,
    MOST_FRAMES = WINDOW / HALF_FRAME / 2 + 2,
    MOST_PORTS = 4,
};

/* Noise and the nearest of the 2^40 codewords correlate this well once in some hundreds of times,
 * and a codeword that can be decoded nearly always does. */
#define LEAST_CORRELATION 0.63

static const softbit_conv_code code = {
    .size = sizeof code, .constraint_length = 7, .generators = {0133, 0171, 0165}};

static const struct {
    uint32_t ports, crc_mask;
} antennas[] = {{2, 0xFFFF}, {1, 0x0000}, {4, 0x5555}};

/* The first suits a weak cell, and the second one with echoes or motion. */
static const softbit_estimator_config fits[] = {
    {.frequency_window = 6, .frequency_terms = 2, .time_window = 4, .time_terms = 1},
    {.frequency_window = 4, .frequency_terms = 3, .time_window = 4, .time_terms = 2},
};

typedef struct {
    bool present;
    softbit_ci16 grid[MOST_SYMBOLS][SUBCARRIERS];
    softbit_ci16 samples[MOST_ELEMENTS], channels[MOST_PORTS][MOST_ELEMENTS];
    uint32_t noise;
    softbit_ci16 estimates[MOST_ELEMENTS];
    uint32_t variances[MOST_ELEMENTS];
    softbit_llr llr[2 * MOST_ELEMENTS];
    cell_mib mib;
    double snr; /* 0 unless its MIB has decoded */
} frame;

struct broadcast_receiver {
    const softbit_backend *backend;
    softbit_estimator *estimators[COUNT_OF(fits)];
    softbit_viterbi *decoder;

    /* Of the cell in hand. */
    cell_sync sync;
    uint16_t places[MOST_ELEMENTS]; /* in the grid */
    size_t elements, frame_count;
    frame frames[MOST_FRAMES];
};

broadcast_receiver *broadcast_create(const softbit_backend *backend) {
    broadcast_receiver *self = ALLOCATE(broadcast_receiver, 1);
    const softbit_isa isa = softbit_backend_isa(backend);
    self->backend = backend;
    for (size_t i = 0; i < COUNT_OF(fits); i++) {
        softbit_estimator_config config = fits[i];
        config.size = sizeof config;
        config.isa = isa;
        config.subcarriers = SUBCARRIERS;
        config.spacing = PILOT_SPACING;
        KERNEL(softbit_estimator_create(&self->estimators[i], &config));
    }
    const softbit_viterbi_config config = {sizeof config, isa, K};
    KERNEL(softbit_viterbi_create(&self->decoder, &code, &config));
    return self;
}

void broadcast_destroy(broadcast_receiver *self) {
    for (size_t i = 0; i < COUNT_OF(fits); i++)
        softbit_estimator_destroy(self->estimators[i]);
    softbit_viterbi_destroy(self->decoder);
    free(self);
}

/* Four symbols of slot 1, less the pilots of four ports, however many the cell has. */
static void find_places(broadcast_receiver *self) {
    const size_t symbols = slot_symbols(&self->sync);
    self->elements = 0;
    for (size_t l = 0; l < 4; l++)
        for (size_t k = 0; k < SUBCARRIERS; k++)
            if (k % 3 != self->sync.id % 3 || (l > 1 && l != symbols - 3))
                self->places[self->elements++] = (uint16_t)((symbols + l) * SUBCARRIERS + k);
}

static void gather(const broadcast_receiver *self, softbit_ci16 *to, const softbit_ci16 *grid) {
    for (size_t i = 0; i < self->elements; i++)
        to[i] = grid[self->places[i]];
}

static void estimate_channels(broadcast_receiver *self, softbit_estimator *estimator) {
    for (uint32_t port = 0; port < MOST_PORTS; port++) {
        const pilots known = pilots_of(self->backend, &self->sync, 0, port);
        for (frame *one = self->frames; one < self->frames + self->frame_count; one++) {
            softbit_ci16 channel[MOST_SYMBOLS * SUBCARRIERS];
            if (!one->present)
                continue;
            KERNEL(softbit_estimate_channel(estimator, channel, port == 0 ? &one->noise : NULL,
                                            &one->grid[0][0], &known.values[0][0], known.places,
                                            known.rows, 1, 2 * (size_t)slot_symbols(&self->sync)));
            gather(self, one->channels[port], channel);
        }
    }
}

static void equalise(const broadcast_receiver *self, frame *one, uint32_t ports) {
    KERNEL(softbit_combine(self->backend, one->estimates, one->variances, one->samples,
                           &one->channels[0][0], &one->noise, self->elements, MOST_ELEMENTS, 1,
                           ports));
    KERNEL(softbit_demap_integer(self->backend, one->llr, one->estimates, self->elements,
                                 SOFTBIT_QPSK, 0, one->variances));
}

/* The estimates against what was sent, each weighted by its reliability. */
static double measure_snr(const broadcast_receiver *self, const frame *one, const uint8_t *sent,
                          size_t first_bit) {
    double weights = 0, along = 0, power = 0;
    for (size_t i = 0; i < self->elements; i++) {
        const double weight = 1.0 / one->variances[i];
        const softbit_cf64 y = c_of(one->estimates[i]);
        const size_t bit = first_bit + 2 * i;
        weights += weight;
        along += weight *
                 ((get_bit(sent, bit) ? -y.re : y.re) + (get_bit(sent, bit + 1) ? -y.im : y.im));
        power += weight * c_power(y);
    }
    const double signal = along > 0 ? along * along / (2 * weights) : 0;
    return signal / (power - signal + weights);
}

static double correlation(const softbit_llr *llr, const uint8_t *codeword) {
    double along = 0, power = 1;
    for (size_t i = 0; i < CODE_BITS; i++) {
        along += get_bit(codeword, i) ? -llr[i] : llr[i];
        power += (double)llr[i] * llr[i];
    }
    return along / sqrt(CODE_BITS * power);
}

static frame *frame_at(broadcast_receiver *self, ptrdiff_t number) {
    const bool exists = number >= 0 && (size_t)number < self->frame_count;
    return exists && self->frames[number].present ? &self->frames[number] : NULL;
}

/* Takes the four frames from `first` on, of which some may be absent, as one codeword. */
static bool decode(broadcast_receiver *self, ptrdiff_t first, uint32_t crc_mask) {
    const size_t frame_bits = 2 * self->elements, sent_bits = QUARTERS * frame_bits;
    softbit_llr received[MOST_SENT_BITS] = {0}, llr[CODE_BITS];
    for (uint32_t quarter = 0; quarter < QUARTERS; quarter++) {
        const frame *one = frame_at(self, first + (ptrdiff_t)quarter);
        if (one)
            memcpy(received + quarter * frame_bits, one->llr, frame_bits * sizeof *received);
    }
    const softbit_viterbi_options options = {sizeof options, SOFTBIT_TAIL_BITING, 1, SOFTBIT_CRC16};
    softbit_viterbi_result result;
    uint8_t block[K / 8], codeword[CODE_BITS / 8], sent[MOST_SENT_BITS / 8];
    KERNEL(softbit_lte_descramble(self->backend, received, received, sent_bits, self->sync.id));
    KERNEL(softbit_lte_conv_rate_dematch(self->backend, llr, received, K, sent_bits));
    KERNEL(softbit_viterbi_decode(self->decoder, block, &result, llr, K, &options));
    KERNEL(softbit_conv_encode(codeword, block, &code, K, SOFTBIT_TAIL_BITING));
    cell_mib mib = {.bits = (uint32_t)(block[0] << 16 | block[1] << 8 | block[2])};
    if (result.crc_remainder != crc_mask || mib_resource_blocks(mib) == 0 ||
        correlation(llr, codeword) < LEAST_CORRELATION)
        return false;

    KERNEL(softbit_lte_conv_rate_match(self->backend, sent, codeword, K, sent_bits));
    KERNEL(softbit_lte_scramble(self->backend, sent, sent, sent_bits, self->sync.id));
    for (; mib.quarter < QUARTERS; mib.quarter++) {
        const ptrdiff_t number = first + (ptrdiff_t)mib.quarter;
        frame *one = frame_at(self, number);
        if (!one)
            continue;
        mib.frame_start = (double)start_of_half(self->sync.timing, 2 * number);
        one->mib = mib;
        one->snr = measure_snr(self, one, sent, mib.quarter * frame_bits);
    }
    return true;
}

/* Nothing tells which frame starts a codeword, so each of the four is tried. */
static bool decode_frames(broadcast_receiver *self, uint32_t ports, uint32_t crc_mask) {
    for (frame *one = self->frames; one < self->frames + self->frame_count; one++) {
        one->snr = 0;
        if (one->present)
            equalise(self, one, ports);
    }
    bool any = false;
    for (ptrdiff_t lead = 0; lead < QUARTERS && !any; lead++)
        for (ptrdiff_t first = -lead; first < (ptrdiff_t)self->frame_count; first += QUARTERS)
            any |= decode(self, first, crc_mask);
    return any;
}

/* A frame that is far weaker than the best was cut short, or came before the signal did. */
static void summarise(const broadcast_receiver *self, found_cell *found) {
    double best = 0, sum = 0;
    for (size_t i = 0; i < self->frame_count; i++)
        best = fmax(best, self->frames[i].snr);
    for (const frame *one = self->frames; one < self->frames + self->frame_count; one++) {
        if (one->snr <= best / 8)
            continue;
        if (found->frames++ == 0)
            found->mib = one->mib;
        sum += one->snr;
        for (size_t i = 0; i < self->elements && found->symbol_count < MOST_SHOWN_SYMBOLS; i++)
            found->symbols[found->symbol_count++] =
                c_narrow(c_scale(c_of(one->estimates[i]), 1.0 / 4096));
    }
    found->snr = found->frames ? sum / (double)found->frames : 0;
}

bool receive_broadcast(broadcast_receiver *self, found_cell *found, subframe_reader *reader,
                       window in) {
    self->sync = found->sync;
    find_places(self);
    self->frame_count = min_size((size_t)(count_halves(in, &self->sync) + 1) / 2, MOST_FRAMES);
    for (size_t i = 0; i < self->frame_count; i++) {
        frame *one = &self->frames[i];
        one->present = read_subframe(reader, one->grid, in, &self->sync, 2 * (ptrdiff_t)i);
        gather(self, one->samples, &one->grid[0][0]);
    }
    for (size_t fit = 0; fit < COUNT_OF(fits); fit++) {
        estimate_channels(self, self->estimators[fit]);
        for (size_t i = 0; i < COUNT_OF(antennas); i++) {
            if (!decode_frames(self, antennas[i].ports, antennas[i].crc_mask))
                continue;
            found_cell fitted = {.sync = self->sync, .ports = antennas[i].ports};
            summarise(self, &fitted);
            if (fitted.snr > found->snr)
                *found = fitted;
            break;
        }
    }
    return found->snr > 0;
}
