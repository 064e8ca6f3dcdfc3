/* A Viterbi decoder's errors come in bursts, so a marker is mostly perfect, and otherwise may be
 * ruined. A doubtful one counts if the next one is clear. */
#include "cli/conv/framer.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/common.h"

enum { MARKER_BITS = 32, MARKER_BYTES = MARKER_BITS / 8 };
enum { CLEAR = 2, PLAUSIBLE = 5 };                      /* wrong bits in a marker */
enum { MEASURED_GAPS = 4, LONGEST_MEASURED = 1 << 16 }; /* bits in a frame, as in CCSDS */

static const uint8_t marker[MARKER_BYTES] = CCSDS_FRAME_MARKER;

struct framer {
    const bit_writer *to;
    const softbit_backend *backend;
    frame_settings settings;
    block_check check;
    size_t k;
    uint8_t *frame, *randomiser; /* packed; the frame has its marker in front */

    uint8_t *bits; /* packed, and places count from its start */
    size_t capacity, count;
    size_t earliest, expected; /* places of the next marker; `expected` is 0 out of lock */
    bool ended, inverted;

    uint64_t dropped;              /* bits before those */
    uint64_t last_start, last_gap; /* of the last frame, and from the one before to its marker */
    uint64_t frames, inverted_frames, failed;
    uint64_t in_step; /* frames that came where they were expected */
    uint64_t turned;  /* those of them that changed the polarity */
};

static void set_length(framer *self, size_t k) {
    require_room_for(self->check, k);
    self->k = k;
    self->frame =
        memcpy(ALLOCATE(uint8_t, MARKER_BYTES + bytes_for_bits(k)), marker, sizeof marker);
    self->randomiser = ALLOCATE(uint8_t, bytes_for_bits(k));
    if (!self->settings.randomised)
        return;
    uint8_t *sequence = ALLOCATE(uint8_t, k);
    ccsds_randomiser(sequence, k, self->settings.randomiser);
    for (size_t i = 0; i < k; i++)
        set_bit(self->randomiser, i, sequence[i]);
    free(sequence);
}

framer *framer_open(const bit_writer *to, frame_settings settings, size_t k, block_check check,
                    const softbit_backend *backend) {
    framer *self = ALLOCATE(framer, 1);
    *self = (framer){.to = to, .backend = backend, .settings = settings, .check = check};
    if (k > 0)
        set_length(self, k);
    return self;
}

void framer_close(framer *self) {
    if (!self)
        return;
    free(self->frame);
    free(self->randomiser);
    free(self->bits);
    free(self);
}

/* ---- Markers ---- */

static uint8_t byte_at(const framer *self, size_t place) {
    const uint8_t *from = self->bits + place / 8;
    return (uint8_t)((from[0] << 8 | from[1]) >> (8 - place % 8));
}

typedef struct {
    int errors; /* more than any marker has, past the end of the bits */
    bool inverted;
} marker_fit;

static marker_fit fit_at(const framer *self, size_t place) {
    if (place + MARKER_BITS > self->count)
        return (marker_fit){MARKER_BITS, false};
    uint32_t differences = 0;
    for (size_t i = 0; i < MARKER_BYTES; i++)
        differences = differences << 8 | (byte_at(self, place + 8 * i) ^ marker[i]);
    const int errors = __builtin_popcount(differences);
    return (marker_fit){errors > MARKER_BITS / 2 ? MARKER_BITS - errors : errors,
                        errors > MARKER_BITS / 2};
}

static bool awaits(const framer *self, size_t place) { return !self->ended && self->count < place; }

/* Returns a place past the last whole marker if there is none. */
static size_t next_marker(const framer *self, size_t place, int most_errors) {
    while (place + MARKER_BITS <= self->count && fit_at(self, place).errors > most_errors)
        place++;
    return place;
}

/* A lost marker doubles a gap, and a slip changes one. So the period is the gap of whole bytes that
 * divides the most gaps, and the shortest such. Returns 0 if there is none. */
static size_t likeliest_period(const size_t *gaps, size_t count) {
    size_t best = 0, most_votes = 0;
    for (size_t i = 0; i < count; i++) {
        if (gaps[i] % 8 != 0 || gaps[i] > MARKER_BITS + LONGEST_MEASURED)
            continue;
        size_t votes = 0;
        for (size_t j = 0; j < count; j++)
            votes += gaps[j] % gaps[i] == 0;
        if (votes > most_votes || (votes == most_votes && gaps[i] < best)) {
            best = gaps[i];
            most_votes = votes;
        }
    }
    return best;
}

/* The frames' length, from the first few perfect markers. Returns 0 until that is known. */
static size_t measure(framer *self) {
    for (;; self->earliest++) {
        size_t at = self->earliest = next_marker(self, self->earliest, 0);
        if (at + MARKER_BITS > self->count)
            return 0;
        const size_t reach = at + (MEASURED_GAPS + 1) * (size_t)LONGEST_MEASURED;
        size_t gaps[MEASURED_GAPS], found = 0;
        while (found < MEASURED_GAPS) {
            const size_t next = next_marker(self, at + MARKER_BITS + 1, 0);
            if (next + MARKER_BITS > min_size(self->count, reach))
                break;
            gaps[found++] = next - at;
            at = next;
        }
        if (found < MEASURED_GAPS && awaits(self, reach))
            return 0;
        const size_t period = likeliest_period(gaps, found);
        if (period > 0)
            return period - MARKER_BITS;
    }
}

/* ---- Frames ---- */

static void write_frame(framer *self, size_t place) {
    uint8_t *bits = self->frame + MARKER_BYTES;
    const size_t k = self->k, bytes = bytes_for_bits(k);
    for (size_t i = 0; i < bytes; i++)
        bits[i] = byte_at(self, place + MARKER_BITS + 8 * i) ^ self->randomiser[i] ^
                  (self->inverted ? 0xFF : 0);
    bits[bytes - 1] &= (uint8_t)(0xFF << -k % 8);
    if (self->check != CHECK_NONE)
        self->failed += crc_remainder(self->backend, bits, k, self->check) != 0;
    if (self->settings.cadu)
        bits_write(self->to, self->frame, MARKER_BITS + k, 1);
    else
        bits_write(self->to, bits, k, 1);
    self->frames++;
    self->inverted_frames += self->inverted;
}

/* False if it needs more bits. */
static bool try_next_place(framer *self) {
    const size_t period = MARKER_BITS + self->k;
    const bool in_lock = self->expected > 0;
    if (!in_lock)
        self->earliest = next_marker(self, self->earliest, PLAUSIBLE);
    const size_t place = in_lock ? self->expected : self->earliest;
    if (place + period > self->count)
        return false;
    const marker_fit fit = fit_at(self, place), next = fit_at(self, place + period);
    const bool sure = fit.errors <= (in_lock ? PLAUSIBLE : 0);
    if (!sure && awaits(self, place + period + MARKER_BITS))
        return false;
    if (!sure && next.errors > CLEAR) {
        self->earliest += !in_lock;
        self->expected = 0;
        return true;
    }
    self->last_gap = self->dropped + place - self->last_start;
    self->last_start = self->dropped + place + MARKER_BITS;
    self->in_step += in_lock;
    const bool inverted = fit.errors <= PLAUSIBLE ? fit.inverted : next.inverted;
    self->turned += in_lock && inverted != self->inverted;
    self->inverted = inverted;
    write_frame(self, place);
    self->earliest = place + MARKER_BITS;
    self->expected = place + period;
    return true;
}

void framer_take(framer *self, const uint8_t *bits, size_t count, bool last) {
    const size_t held = self->count / 8, needed = held + bytes_for_bits(count) + 1;
    if (needed > self->capacity) {
        self->capacity = 2 * needed;
        uint8_t *larger = ALLOCATE(uint8_t, self->capacity);
        if (held > 0)
            memcpy(larger, self->bits, held);
        free(self->bits);
        self->bits = larger;
    }
    memcpy(self->bits + held, bits, bytes_for_bits(count));
    self->count += count;
    self->ended = last;

    const size_t measured = self->k == 0 ? measure(self) : 0;
    if (measured > 0)
        set_length(self, measured);
    while (self->k > 0 && try_next_place(self))
        continue;

    const size_t spent = min_size(self->earliest, self->count) / 8 * 8;
    memmove(self->bits, self->bits + spent / 8, bytes_for_bits(self->count - spent));
    self->dropped += spent;
    self->count -= spent;
    self->earliest -= spent;
    self->expected -= self->expected > 0 ? spent : 0;
}

void add_frame_totals(json_t *report, const framer *self) {
    json_object_set_new(report, "blocks", json_integer((json_int_t)self->frames));
    json_object_set_new(report, "k", json_integer((json_int_t)self->k));
    json_object_set_new(report, "inverted", json_integer((json_int_t)self->inverted_frames));
    if (self->check == CHECK_NONE)
        return;
    json_object_set_new(report, "crc_ok", json_boolean(self->frames > 0 && self->failed == 0));
    json_object_set_new(report, "crc_failures", json_integer((json_int_t)self->failed));
}

int frame_verdict(const framer *self, const char *file_name) {
    const bool crc_confirms_length = self->check != CHECK_NONE && self->failed < self->frames;
    if (self->k == 0)
        notice("%s: found no two sync markers from which to measure the frames; --k gives their "
               "length",
               file_name);
    else if (self->frames == 0)
        notice("%s: found no sync marker with a whole frame after it", file_name);
    else if (self->frames > 2 && self->in_step == 0 && !crc_confirms_length)
        notice("%s: the frames between the markers never have %zu bits; try --k %" PRIu64,
               file_name, self->k, self->last_gap);
    else if (self->failed > 0)
        notice("%s: %" PRIu64 " of %" PRIu64 " frames failed their CRC%s", file_name, self->failed,
               self->frames,
               self->failed < self->frames ? "" : "; check --crc, --derandomise and --randomiser");
    else {
        const uint64_t breaks = self->frames - 1 - self->in_step + self->turned;
        if (breaks > 0 && self->check == CHECK_NONE)
            notice("%s: the markers lost step or changed polarity %" PRIu64
                   " time%s; the frame before each may be damaged",
                   file_name, breaks, breaks == 1 ? "" : "s");
        return EXIT_YES;
    }
    return EXIT_NO;
}
