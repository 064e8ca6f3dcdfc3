/* A marker's score is its correlation with the symbols over their root sum of squares. By chance
 * that is about a standard normal variable, whatever the amplitude. A CCSDS marker scores 6 to 7,
 * give or take 0.6, where its code just works. Evidence is counted in squared scores.
 *
 * The stream is kept as the file has it, and each frame gets a gain of its own, so the level may
 * change at will. */
#include "cli/frame_finder.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/common.h"
#include "io/llr_signs.h"

enum {
    SCREENED = 7,     /* a place whose signs alone have less is not scored in a search */
    EXPECTED = 16,    /* for being where the last frame ends */
    WORTH_A_LOOK = 9, /* from here on, the next marker is consulted, */
    NEXT_MARKER = 12, /* and adds what it has above this */
    WORTH_DECODING = 20,
    IN_LOCK = 26, /* enough for the expected place, with no search */
    BEYOND_CHANCE = 36,
};

enum { BATCH = 256 }; /* places screened at once */

struct frame_finder {
    llr_reader *from;
    bool in_nats, qpsk;
    size_t value_bytes, marker_length, length, period;
    int8_t signs[LONGEST_MARKER];

    char *values; /* the stream from `first`, which is even, to `end` */
    size_t capacity;
    uint64_t first, end;
    bool ended;

    uint64_t earliest; /* where the next marker may start: after the last one */
    uint64_t expected; /* 0 unless the last frame was beyond chance */
    symbol_phase phase;
    char *unswapped;      /* [length] */
    uint8_t *alternating; /* [length + 1] 1, 0, 1, ... */
    uint64_t turned_markers, last_turned;
};

frame_finder *frame_finder_open(llr_reader *from, const sync_marker *marker, size_t length,
                                bool in_nats, bool qpsk) {
    frame_finder *finder = ALLOCATE(frame_finder, 1);
    *finder = (frame_finder){.from = from,
                             .in_nats = in_nats,
                             .qpsk = qpsk,
                             .value_bytes = llr_exact_bytes(from),
                             .marker_length = marker->length,
                             .length = length,
                             .period = marker->length + length};
    for (size_t i = 0; i < marker->length; i++)
        finder->signs[i] = get_bit(marker->bytes, i) ? -1 : 1;
    finder->capacity = 6 * (finder->period + BATCH);
    finder->values = allocate(finder->capacity, finder->value_bytes);
    finder->unswapped = allocate(length, finder->value_bytes);
    finder->alternating = ALLOCATE(uint8_t, length + 1);
    for (size_t i = 0; i <= length; i += 2)
        finder->alternating[i] = 1;
    return finder;
}

void frame_finder_close(frame_finder *finder) {
    free(finder->values);
    free(finder->unswapped);
    free(finder->alternating);
    free(finder);
}

uint64_t turned_markers(const frame_finder *finder) { return finder->turned_markers; }

/* ---- The stream ---- */

static void *value_at(const frame_finder *finder, uint64_t position) {
    return finder->values + (size_t)(position - finder->first) * finder->value_bytes;
}

/* Reads on to `end`, which is within three frames of `earliest`. False if the stream is shorter. */
static bool reach(frame_finder *finder, uint64_t end) {
    const uint64_t whole_pairs = end + (finder->qpsk ? end % 2 : 0);
    if (whole_pairs - finder->first > finder->capacity) {
        const uint64_t first = finder->earliest - finder->earliest % 2;
        memmove(finder->values, value_at(finder, first),
                (size_t)(finder->end - first) * finder->value_bytes);
        finder->first = first;
    }
    while (finder->end < whole_pairs && !finder->ended) {
        const size_t room = finder->capacity - (size_t)(finder->end - finder->first);
        const size_t count = llr_read_exact(finder->from, value_at(finder, finder->end),
                                            llr_blocks_at_hand(finder->from, 1, room));
        finder->end += count;
        finder->ended = count == 0;
    }
    return finder->end >= end;
}

/* Where the value that was sent at `position` is in a swapped stream, which may end within a pair.
 */
static uint64_t source_of(const frame_finder *finder, uint64_t position) {
    return (position ^ 1) < finder->end ? position ^ 1 : position;
}

static void load_values(const frame_finder *finder, double *values, uint64_t first, size_t count) {
    const void *stored = value_at(finder, first);
    if (finder->from->exact == EXACT_LLR)
        for (size_t i = 0; i < count; i++)
            values[i] = ((const softbit_llr *)stored)[i];
    else if (finder->from->exact == EXACT_FLOAT)
        for (size_t i = 0; i < count; i++)
            values[i] = (double)((const float *)stored)[i];
    else
        memcpy(values, stored, count * sizeof *values);
}

/* Loads the whole pairs that hold `count` values, and returns the index of the first of those. */
static size_t load_pairs(const frame_finder *finder, double *values, uint64_t first, size_t count) {
    const size_t lead = first % 2, wanted = round_up(lead + count, 2);
    values[wanted - 1] = 0;
    load_values(finder, values, first - lead, (size_t)min_u64(wanted, finder->end - first + lead));
    return lead;
}

/* ---- Scores ---- */

typedef struct {
    uint64_t position;
    symbol_phase phase;
    double score, evidence;
} candidate;

/* Brings the values to at most 1. If a few outweigh the rest, as impulses do or a change of level,
 * it leaves only their signs. Returns their root sum of squares. */
static double normalise(double *values, size_t count) {
    double peak = DBL_MIN, sum = 0, squares = 0, received = 0;
    for (size_t i = 0; i < count; i++)
        peak = fabs(values[i]) > peak ? fabs(values[i]) : peak;
    const double gain = 1 / peak;
    for (size_t i = 0; i < count; i++) {
        sum += fabs(values[i]) * gain;
        squares += values[i] * gain * (values[i] * gain);
        received += values[i] != 0;
    }
    const bool even = squares * received <= 2.2 * sum * sum; /* 1.57 if Gaussian; false for NaN */
    for (size_t i = 0; i < count; i++)
        values[i] = even ? values[i] * gain : (values[i] > 0) - (values[i] < 0);
    return sqrt(even ? squares : received);
}

/* The best of the phases with this order of I and Q; without `qpsk`, of the two polarities. Half a
 * marker does not score: a swapped stream has one on either side of each true place. */
static candidate score_order(const frame_finder *finder, uint64_t position, bool swapped,
                             bool qpsk) {
    double pairs[LONGEST_MARKER + 2], values[LONGEST_MARKER], halves[2] = {0};
    const size_t lead = load_pairs(finder, pairs, position, finder->marker_length);
    for (size_t i = 0; i < finder->marker_length; i++)
        values[i] = pairs[(lead + i) ^ swapped];
    const double norm = normalise(values, finder->marker_length);
    for (size_t i = 0; i < finder->marker_length; i++)
        halves[i % 2] += finder->signs[i] * values[i];
    candidate place = {.position = position, .phase.swapped = swapped};
    for (size_t i = 0; i < 2; i++)
        place.phase.negated[i] = (qpsk ? halves[i] : halves[0] + halves[1]) < 0;
    for (size_t i = 0; i < 2; i++)
        halves[i] = place.phase.negated[i] ? -halves[i] : halves[i];
    const double sum = fmin(halves[0] + halves[1], 4 * fmin(halves[0], halves[1]));
    place.score = sum > 0 ? sum / norm : 0;
    return place;
}

/* The score is 0 past the end of the stream. */
static candidate score_at(frame_finder *finder, uint64_t position, bool qpsk) {
    if (!reach(finder, position + finder->marker_length))
        return (candidate){.position = position};
    const candidate straight = score_order(finder, position, false, qpsk);
    const candidate swapped = qpsk ? score_order(finder, position, true, true) : straight;
    return swapped.score > straight.score ? swapped : straight;
}

/* The correlations of the marker with the signs alone, at up to BATCH places. */
typedef struct {
    uint8_t plain[BATCH]; /* in either polarity */
    uint8_t any[BATCH];   /* in the best phase of QPSK */
} sign_scores;

static sign_scores screen_places(const frame_finder *finder, uint64_t first, size_t count) {
    enum { MOST = BATCH + LONGEST_MARKER + 2 };
    const size_t length = finder->marker_length;
    double values[MOST] = {0};
    const size_t lead = load_pairs(finder, values, first, count + length - 1);
    int8_t signs[2][MOST]; /* as they are, and swapped */
    for (size_t i = 0; i < MOST; i++)
        signs[0][i] = signs[1][i ^ 1] = (int8_t)((values[i] > 0) - (values[i] < 0));
    sign_scores scores = {0};
    for (int swapped = 0; swapped < 2; swapped++) {
        int8_t halves[2][BATCH] = {{0}};
        for (size_t bit = 0; bit < length; bit++) {
            const int8_t *sign = signs[swapped] + lead + bit;
            int8_t *half = halves[bit % 2];
            if (finder->signs[bit] > 0)
                for (size_t i = 0; i < BATCH; i++)
                    half[i] = (int8_t)(half[i] + sign[i]);
            else
                for (size_t i = 0; i < BATCH; i++)
                    half[i] = (int8_t)(half[i] - sign[i]);
        }
        for (size_t i = 0; i < BATCH; i++) {
            const uint8_t best = (uint8_t)(abs(halves[0][i]) + abs(halves[1][i]));
            scores.any[i] = best > scores.any[i] ? best : scores.any[i];
        }
        for (size_t i = 0; !swapped && i < BATCH; i++)
            scores.plain[i] = (uint8_t)abs(halves[0][i] + halves[1][i]);
    }
    return scores;
}

static bool reaches(const frame_finder *finder, size_t sign_score, size_t evidence) {
    return sign_score * sign_score >= evidence * finder->marker_length;
}

/* The next marker is consulted only in doubt, so that a live stream's frames are not held back. It
 * can settle a doubt, but not outweigh a better marker nearby. */
static candidate weigh(frame_finder *finder, candidate place, double beforehand, bool qpsk) {
    place.evidence = place.score * place.score + beforehand;
    if (place.evidence >= WORTH_A_LOOK && place.evidence < BEYOND_CHANCE) {
        const double next = score_at(finder, place.position + finder->period, qpsk).score;
        place.evidence += fmin(fmax(next * next - NEXT_MARKER, 0), EXPECTED);
    }
    return place;
}

/* ---- The search ---- */

static void count_if_turned(frame_finder *finder, uint64_t position) {
    const candidate place = score_at(finder, position, true);
    if (is_turned(place.phase) && place.score * place.score >= WORTH_DECODING &&
        position >= finder->last_turned &&
        weigh(finder, place, 0, true).evidence >= BEYOND_CHANCE) {
        finder->turned_markers++;
        finder->last_turned = position + finder->marker_length;
    }
}

/* The first place that is worth decoding, or a better one close behind it: a marker that ends in
 * its own complement has a lesser peak half a marker early. Its evidence is 0 if there is none. */
static candidate search(frame_finder *finder) {
    candidate best = {0};
    for (uint64_t first = finder->earliest;; first += BATCH) {
        if (best.evidence == 0)
            finder->earliest = first;
        else if (first > best.position + finder->marker_length)
            return best;
        reach(finder, first + BATCH + finder->period);
        if (finder->end < first + finder->period)
            return best;
        const size_t count = min_size(BATCH, (size_t)(finder->end - first) - finder->period + 1);
        const sign_scores screen = screen_places(finder, first, count);
        for (size_t i = 0; i < count; i++) {
            if (!finder->qpsk && reaches(finder, screen.any[i], WORTH_DECODING))
                count_if_turned(finder, first + i);
            if (!reaches(finder, finder->qpsk ? screen.any[i] : screen.plain[i], SCREENED))
                continue;
            candidate place = score_at(finder, first + i, finder->qpsk);
            if (place.score <= best.score)
                continue;
            place = weigh(finder, place, 0, finder->qpsk);
            if (place.evidence >= WORTH_DECODING) {
                best = place;
                finder->earliest = first;
            }
        }
    }
}

static void copy_codeword(frame_finder *finder, void *codeword, int *exponent, uint64_t position) {
    const symbol_phase phase = finder->phase;
    const size_t bytes = finder->value_bytes;
    for (size_t i = 0; phase.swapped && i < finder->length; i++)
        memcpy(finder->unswapped + i * bytes, value_at(finder, source_of(finder, position + i)),
               bytes);
    llr_from_exact(finder->from, codeword, exponent,
                   phase.swapped ? finder->unswapped : value_at(finder, position), finder->length,
                   finder->in_nats);
    if (phase.negated[0] != phase.negated[1])
        negate_llrs(codeword, finder->alternating + phase.negated[1], finder->length,
                    finder->in_nats);
    else if (phase.negated[0])
        negate_llrs(codeword, NULL, finder->length, finder->in_nats);
}

bool find_frame(frame_finder *finder, void *codeword, int *exponent, found_frame *frame) {
    candidate place = {0};
    if (finder->expected && reach(finder, finder->expected + finder->period))
        place =
            weigh(finder, score_at(finder, finder->expected, finder->qpsk), EXPECTED, finder->qpsk);
    if (place.evidence < IN_LOCK)
        place = search(finder);
    if (place.evidence == 0)
        return false;

    if (place.score * place.score >= WORTH_A_LOOK)
        finder->phase = place.phase;
    *frame = (found_frame){.position = place.position,
                           .score = place.score,
                           .phase = finder->phase,
                           .tentative = place.evidence < BEYOND_CHANCE};
    copy_codeword(finder, codeword, exponent, place.position + finder->marker_length);
    /* A frame may be cut short, or false, so the next one may start within it. */
    finder->earliest = place.position + finder->marker_length;
    finder->expected = frame->tentative ? 0 : place.position + finder->period;
    return true;
}
