/* A marker's score is its correlation with the symbols over their root sum of squares. By chance
 * that is about a standard normal variable, whatever the amplitude. A CCSDS marker scores 6 to 7,
 * give or take 0.6, where its code just works. Evidence is counted in squared scores. */
#include "cli/frame_finder.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/common.h"
#include "io/llr_signs.h"

enum {
    EXPECTED = 16,    /* for being where the last frame ends */
    WORTH_A_LOOK = 9, /* from here on, the next marker is consulted, */
    NEXT_MARKER = 12, /* and adds what it has above this */
    WORTH_DECODING = 20,
    IN_LOCK = 26, /* enough for the expected place, with no search */
    BEYOND_CHANCE = 36,
};

enum { BATCH = 256 }; /* places scored at once */

struct frame_finder {
    llr_reader *from;
    bool in_nats;
    size_t value_bytes, marker_length, length, period;
    float signs[LONGEST_MARKER];

    char *values; /* the stream from `first` to `end` */
    size_t capacity;
    uint64_t first, end;
    bool ended;

    uint64_t earliest; /* where the next marker may start: after the last one */
    uint64_t expected; /* 0 unless the last frame was beyond chance */
    bool inverted;
};

frame_finder *frame_finder_open(llr_reader *from, const sync_marker *marker, size_t length,
                                bool in_nats) {
    frame_finder *finder = ALLOCATE(frame_finder, 1);
    *finder = (frame_finder){.from = from,
                             .in_nats = in_nats,
                             .value_bytes = in_nats ? sizeof(double) : sizeof(softbit_llr),
                             .marker_length = marker->length,
                             .length = length,
                             .period = marker->length + length};
    for (size_t i = 0; i < marker->length; i++)
        finder->signs[i] = get_bit(marker->bytes, i) ? -1.F : 1.F;
    finder->capacity = 6 * (finder->period + BATCH);
    finder->values = allocate(finder->capacity, finder->value_bytes);
    return finder;
}

void frame_finder_close(frame_finder *finder) {
    free(finder->values);
    free(finder);
}

static void *value_at(const frame_finder *finder, uint64_t position) {
    return finder->values + (size_t)(position - finder->first) * finder->value_bytes;
}

/* Reads on to `end`, which is within three frames of `earliest`. False if the stream is shorter. */
static bool reach(frame_finder *finder, uint64_t end) {
    if (end - finder->first > finder->capacity) {
        memmove(finder->values, value_at(finder, finder->earliest),
                (size_t)(finder->end - finder->earliest) * finder->value_bytes);
        finder->first = finder->earliest;
    }
    while (finder->end < end && !finder->ended) {
        const size_t room = finder->capacity - (size_t)(finder->end - finder->first);
        const size_t most = llr_blocks_at_hand(finder->from, 1, room);
        void *to = value_at(finder, finder->end);
        const size_t count = finder->in_nats ? llr_read_nats(finder->from, to, 1, most)
                                             : llr_read(finder->from, to, 1, most);
        finder->end += count;
        finder->ended = count == 0;
    }
    return finder->end >= end;
}

/* The signed scores of up to BATCH places, whose markers have been read. */
static void score_places(const frame_finder *finder, float *scores, uint64_t first, size_t count) {
    float values[BATCH + LONGEST_MARKER] = {0};
    const void *stored = value_at(finder, first);
    for (size_t i = 0; i < count + finder->marker_length - 1; i++)
        values[i] = finder->in_nats ? (float)((const double *)stored)[i]
                                    : (float)((const softbit_llr *)stored)[i];
    float sums[BATCH] = {0}, squares[BATCH] = {0};
    for (size_t bit = 0; bit < finder->marker_length; bit++)
        for (size_t i = 0; i < count; i++) {
            sums[i] += finder->signs[bit] * values[i + bit];
            squares[i] += values[i + bit] * values[i + bit];
        }
    for (size_t i = 0; i < count; i++)
        scores[i] = squares[i] > 0 ? sums[i] / sqrtf(squares[i]) : 0;
}

/* 0 past the end of the stream. */
static float score_at(frame_finder *finder, uint64_t position) {
    float score = 0;
    if (reach(finder, position + finder->marker_length))
        score_places(finder, &score, position, 1);
    return score;
}

typedef struct {
    uint64_t position;
    float score, evidence;
} candidate;

/* The next marker is consulted only in doubt, so that a live stream's frames are not held back. It
 * can settle a doubt, but not outweigh a better marker nearby. */
static candidate weigh(frame_finder *finder, uint64_t position, float score, float beforehand) {
    candidate place = {position, score, score * score + beforehand};
    if (place.evidence >= WORTH_A_LOOK && place.evidence < BEYOND_CHANCE) {
        const float next = score_at(finder, position + finder->period);
        place.evidence += fminf(fmaxf(next * next - NEXT_MARKER, 0), EXPECTED);
    }
    return place;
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
        float scores[BATCH];
        score_places(finder, scores, first, count);
        for (size_t i = 0; i < count; i++) {
            if (scores[i] * scores[i] < WORTH_A_LOOK || fabsf(scores[i]) <= fabsf(best.score))
                continue;
            const candidate place = weigh(finder, first + i, scores[i], 0);
            if (place.evidence >= WORTH_DECODING) {
                best = place;
                finder->earliest = first;
            }
        }
    }
}

static void copy_codeword(const frame_finder *finder, void *codeword, uint64_t position) {
    memcpy(codeword, value_at(finder, position), finder->length * finder->value_bytes);
    if (finder->inverted)
        negate_llrs(codeword, NULL, finder->length, finder->in_nats);
}

bool find_frame(frame_finder *finder, void *codeword, found_frame *frame) {
    candidate place = {0};
    if (finder->expected && reach(finder, finder->expected + finder->period))
        place = weigh(finder, finder->expected, score_at(finder, finder->expected), EXPECTED);
    if (place.evidence < IN_LOCK)
        place = search(finder);
    if (place.evidence == 0)
        return false;

    if (place.score * place.score >= WORTH_A_LOOK)
        finder->inverted = place.score < 0;
    *frame = (found_frame){.position = place.position,
                           .score = fabsf(place.score),
                           .inverted = finder->inverted,
                           .tentative = place.evidence < BEYOND_CHANCE};
    copy_codeword(finder, codeword, place.position + finder->marker_length);
    /* A frame may be cut short, or false, so the next one may start within it. */
    finder->earliest = place.position + finder->marker_length;
    finder->expected = frame->tentative ? 0 : place.position + finder->period;
    return true;
}
